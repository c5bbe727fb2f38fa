"""A Spark DataFrame, counted by Spark. Only groups and their counts reach the driver."""

from collections.abc import Sequence
from typing import Any

from pyspark.sql import functions as f
from pyspark.sql.types import FloatType, NumericType

from stratcore.intake.columns import Rows
from stratcore.intake.dataset import Dataset, Request, rows_from_groups, rows_from_records


class SparkTable(Dataset):
    remote = True

    def __init__(self, frame: Any) -> None:
        super().__init__(frame.columns)
        # Numbered, so that no name needs quoting.
        self._frame = frame.toDF(*(f"c{i}" for i in range(len(self.columns))))
        self._types = dict(zip(self.columns, (field.dataType for field in frame.schema), strict=True))

    def _field(self, name: str) -> Any:
        field = f.col(f"c{self.columns.index(name)}")
        # By way of its text, so that a 4-byte 24.9 is not 24.8999996.
        return field.cast("string").cast("double") if isinstance(self._types[name], FloatType) else field

    def fetch(self, request: Request) -> Rows:
        reduced = {name for name in request.reducible if isinstance(self._types[name], NumericType)}
        keys, sums = [], []
        for name in request.columns:
            field = self._field(name)
            if name not in reduced:
                keys.append(field)
                continue
            number = field.cast("double")
            plain = number.between(request.least(name), request.most(name))
            if request.sums.get(name):
                plain &= number % 1 == 0
            band = sum(((number >= cut).cast("int") for cut in request.bands.get(name, ())), f.lit(0))
            keys += [f.when(~plain, field), f.when(plain, band)]
            if request.adds_up(name):
                sums.append(f.sum(f.when(plain, number)))
            if name == request.weight:
                sums.append(f.sum(f.when(plain, number * number)))
        grouped = self._frame.groupBy(*(key.alias(f"k{i}") for i, key in enumerate(keys)))
        return rows_from_groups(request, reduced, grouped.agg(*sums, f.count(f.lit(1))).collect())

    def first_rows(self, names: Sequence[str], most: int) -> Rows:
        return rows_from_records(names, self._frame.select(*map(self._field, names)).take(most))
