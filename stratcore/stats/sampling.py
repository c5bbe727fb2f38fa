"""How the weighted totals of a survey would vary from sample to sample.

Clusters are taken as drawn with replacement within survey strata, so there is no finite-population correction. A
survey stratum of m clusters with totals t adds m / (m - 1) * sum((t - mean)(t - mean)') to the covariance.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy  # which loads scipy.sparse only when that is first used
from numpy.typing import NDArray

from stratcore.stats.inference import Floats

Positions = NDArray[np.integer]
# A variance this small beside the squares that it was made of is only their rounding error.
_NIL = 1e-11
_MOST_DENSE = 10_000


@dataclass(frozen=True)
class Sampling:
    """The covariance of all cells' totals is `products` - `margins`' `margins`. Both are sparse where it is not.

    `counts` (unweighted) and `clusters` (how many reach a cell) have a row for each stratum, like the totals. The
    matrices number the cells row by row, and `margins` has a row for each survey stratum.
    """

    counts: Floats
    clusters: Floats
    products: scipy.sparse.csr_array
    margins: scipy.sparse.csr_array
    df: int

    @classmethod
    def of_clusters(
        cls,
        counts: Floats,
        totals: scipy.sparse.csr_array,
        copies: Floats,
        stratum: Positions,
        sizes: Floats,
        df: int,
        unevenness: Floats | float = 1.0,
    ) -> Sampling:
        """Each row of `totals` stands for `copies` like clusters in a survey `stratum`, which has `sizes` in all.

        Copies that differ in weight have their mean total there; `unevenness` is their mean square over its square.
        """
        size, rows = sizes[stratum], np.arange(len(stratum))
        products = totals.T @ scipy.sparse.diags_array(copies * unevenness * size / (size - 1)) @ totals
        adding = scipy.sparse.csr_array((copies / np.sqrt(size - 1), (stratum, rows)), shape=(len(sizes), len(rows)))
        clusters = (totals > 0).T @ copies
        return cls(counts, clusters.reshape(counts.shape), products.tocsr(), adding @ totals, df)

    def taking(self, cells: Positions) -> Sampling:
        """Some cells, given by their numbers in the shape that is wanted. The design stays whole, as for a domain."""
        flat = cells.ravel()
        counts, clusters = self.counts.ravel()[cells], self.clusters.ravel()[cells]
        return Sampling(counts, clusters, self.products[flat][:, flat], self.margins[:, flat], self.df)

    @property
    def numbers(self) -> Positions:
        """The number of each cell."""
        return np.arange(self.counts.size).reshape(self.counts.shape)

    def collapsed(self) -> Sampling:
        """All strata as one. How many clusters reach its cells is not known, so that is a lower bound."""
        strata, width = self.counts.shape
        adding = scipy.sparse.kron(np.ones((strata, 1)), scipy.sparse.eye_array(width), format="csr")
        counts, clusters = self.counts.sum(axis=0, keepdims=True), self.clusters.max(axis=0, keepdims=True, initial=0)
        products = scipy.sparse.csr_array(adding.T @ self.products @ adding)
        return Sampling(counts, clusters, products, scipy.sparse.csr_array(self.margins @ adding), self.df)

    def _operands(self, gradients: scipy.sparse.csr_array) -> tuple[Any, Any, Any]:
        """For a few cells, dense arithmetic is several times as fast."""
        found = gradients, self.products, self.margins
        if self.counts.size * max(self.counts.size, self.margins.shape[0]) > _MOST_DENSE:
            return found
        return gradients.toarray(), self.products.toarray(), self.margins.toarray()

    def variances(self, gradients: scipy.sparse.csr_array) -> Floats:
        """Linearised variances of functions of the totals, from a row of derivatives for each."""
        slopes, products, margins = self._operands(gradients)
        found = ((slopes @ products) * slopes).sum(axis=1) - ((slopes @ margins.T) ** 2).sum(axis=1)
        return np.where(found > _NIL * (slopes**2 @ products.diagonal()), found, 0.0)

    def covariance(self, gradients: scipy.sparse.csr_array) -> Floats:
        """The same with the covariances."""
        slopes, products, margins = self._operands(gradients)
        sums = slopes @ margins.T
        found = slopes @ products @ slopes.T - sums @ sums.T
        varies = self.variances(gradients) > 0
        return (found.toarray() if scipy.sparse.issparse(found) else found) * np.outer(varies, varies)
