"""pandas DataFrames, and the typed files that load into them: Stata, SPSS, SAS and Parquet."""

import io
from typing import Any

import numpy as np
import pandas as pd

from stratcore.intake import limits
from stratcore.intake.columns import Coder, Column, Values, as_text
from stratcore.intake.dataset import MemoryDataset, ReadOptions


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
    def load(position: int, name: str) -> Column:
        return _column(name, frame.iloc[:, position], (labels or {}).get(frame.columns[position]))

    return MemoryDataset(frame.columns, len(frame), load)


def read_statistical(content: bytes, kind: str, options: ReadOptions) -> MemoryDataset:
    """Value labels name the levels, and values that the file declares missing are missing."""
    import pyreadstat

    readers: dict[str, Any] = {
        "Stata": pyreadstat.read_dta,
        "SPSS": pyreadstat.read_sav,
        "SAS": pyreadstat.read_sas7bdat,
        "SAS transport": pyreadstat.read_xport,
    }
    _, about = readers[kind](io.BytesIO(content), metadataonly=True, encoding=options.encoding)
    limits.check_shape(about.number_rows or 0, about.number_columns or 0)
    try:
        frame, about = readers[kind](io.BytesIO(content), encoding=options.encoding)
    except UnicodeError:  # old files do not say what their encoding is
        frame, about = readers[kind](io.BytesIO(content), encoding="WINDOWS-1252")
    for name, stored_as in about.readstat_variable_types.items():
        if stored_as == "float" and pd.api.types.is_float_dtype(frame[name]):
            frame[name] = frame[name].astype("float32")
    dataset = from_frame(frame, about.variable_value_labels)
    dataset.format = kind
    dataset.describe(about.column_labels)
    return dataset


def read_parquet(content: bytes) -> MemoryDataset:
    import pyarrow.parquet

    file = pyarrow.parquet.ParquetFile(io.BytesIO(content))
    limits.check_shape(file.metadata.num_rows, file.metadata.num_columns)
    dataset = from_frame(
        file.read().to_pandas(strings_to_categorical=True, integer_object_nulls=True, ignore_metadata=True)
    )
    dataset.format = "Parquet"
    return dataset
