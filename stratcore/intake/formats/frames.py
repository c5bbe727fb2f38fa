"""pandas DataFrames, given as such or loaded from the files of Stata, SPSS, SAS and R."""

from typing import Any

import numpy as np
import pandas as pd

from stratcore.intake.columns import Coder, Column, Values, as_text
from stratcore.intake.dataset import MemoryDataset


def _exact(index: Any) -> Any:
    """The values, with 4-byte numbers left as such."""
    return index.to_numpy() if pd.api.types.is_float_dtype(index) else index


def _column(name: str, series: Any, labels: dict[Any, str] | None = None) -> Column:
    if isinstance(series.dtype, pd.CategoricalDtype) and series.dtype.ordered:
        texts = [*map(as_text, _exact(series.cat.categories)), ""]
        return Column(Values(name, texts, ordered=True), series.cat.codes.to_numpy().astype(np.int64) % len(texts))
    try:
        codes, distinct = pd.factorize(series, sort=bool(labels))
    except TypeError:  # lists and the like cannot be hashed
        return Coder().add([as_text(value) for value in series]).column(name)
    codes = codes % (len(distinct) + 1)  # missing values take the code after the last
    codes = codes.astype(np.int32)
    if isinstance(distinct.dtype, pd.CategoricalDtype):
        distinct = distinct.astype(distinct.categories.dtype)
    values = distinct.tolist()
    numeric = pd.api.types.is_float_dtype(distinct) or (
        bool(labels) and all(isinstance(v, int | float) for v in values)
    )
    if not numeric:
        return Column(Values(name, [*((labels or {}).get(value) or as_text(value) for value in values), ""]), codes)
    if str(distinct.dtype).lower().startswith(("float32", "float[")):
        # The shortest decimal is what was typed: 24.9, and not 24.8999996, which would fall in the band below.
        values = np.array(values, np.float32).astype(str).astype(float).tolist()
    stored = np.array([*values, np.nan], dtype=float)
    if not labels:
        return Column(Values(name, None, stored=stored), codes)
    texts = [*(labels.get(value) or as_text(value) for value in values), ""]
    return Column(Values(name, texts, stored=stored, ordered=True), codes)


def from_frame(frame: Any, labels: dict[str, dict[Any, str]] | None = None) -> MemoryDataset:
    """`labels` gives, for some columns, the text that each code stands for."""

    def load(position: int, name: str, most: int | None = None) -> Column:
        return _column(name, frame.iloc[:most, position], (labels or {}).get(frame.columns[position]))

    return MemoryDataset(frame.columns, len(frame), load, load, held=8 * frame.size)
