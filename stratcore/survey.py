"""What a weighted or clustered sample adds to its counts: weighted totals and their covariance, never a row."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from stratcore.errors import InputError
from stratcore.stats.inference import Floats

if TYPE_CHECKING:
    from stratcore.stats.sampling import Sampling

Entries = tuple[tuple[int, int, float], ...]  # row, column and value of a sparse matrix


@dataclass(frozen=True)
class SurveyDesign:
    """The columns that describe the design, "" where there is none, and its size. Without a column of clusters, each
    person is one. `df` is the clusters less the survey strata, counting only those that carry some weight.

    The `reached` figures count only the clusters and survey strata in which the analysed rows lie.
    """

    weight: str
    cluster: str
    strata: str
    cluster_count: int
    strata_count: int
    df: int
    reached_clusters: int
    reached_df: int


@dataclass(frozen=True, repr=False)
class Survey:
    """`totals` are weighted, in the layout of the counts. The rest is a `Sampling` in plain values, for storing."""

    design: SurveyDesign
    totals: tuple[tuple[float, ...], ...]
    clusters: tuple[tuple[int, ...], ...]
    products: Entries  # on and above the diagonal
    margins: Entries

    @classmethod
    def of(cls, design: SurveyDesign, totals: Floats, sampling: Sampling) -> Survey:
        products = tuple(entry for entry in _entries(sampling.products) if entry[0] <= entry[1])
        clusters = tuple(map(tuple, sampling.clusters.astype(int).tolist()))
        return cls(design, tuple(map(tuple, totals.tolist())), clusters, products, _entries(sampling.margins))

    def check(self, strata: int, width: int) -> None:
        """Refuse totals that do not belong with counts of this shape, as a damaged file could hold."""
        cells = strata * width
        shaped = all(len(rows) == strata and set(map(len, rows)) == {width} for rows in (self.totals, self.clusters))
        if not (
            shaped
            and 0 < self.design.df < self.design.cluster_count
            and 0 < self.design.strata_count < self.design.cluster_count
            and all(0 <= total < math.inf for row in self.totals for total in row)
            and all(0 <= i <= j < cells and 0 <= value < math.inf for i, j, value in self.products)
            and all(0 <= h < self.design.strata_count and 0 <= j < cells for h, j, _ in self.margins)
        ):
            raise InputError("The survey totals do not fit these counts. Count the file again.")

    def sampling(self, counts: Floats) -> Sampling:
        from scipy import sparse

        from stratcore.stats.sampling import Sampling

        def matrix(entries: Entries, height: int) -> Any:
            rows, columns, values = np.array(entries, dtype=float).reshape(-1, 3).T
            return sparse.csr_array((values, (rows.astype(int), columns.astype(int))), shape=(height, counts.size))

        upper = matrix(self.products, counts.size)
        products = sparse.csr_array(upper + sparse.triu(upper, k=1).T)
        margins = matrix(self.margins, 1 + max((entry[0] for entry in self.margins), default=0))
        return Sampling(counts, np.array(self.clusters, dtype=float), products, margins, self.design.df)


def _entries(matrix: Any) -> Entries:
    listed = matrix.tocoo()
    return tuple(sorted(zip(listed.row.tolist(), listed.col.tolist(), listed.data.tolist(), strict=True)))
