"""The files of Stata, SPSS and SAS. Value labels name the levels, and values that a file declares missing are so."""

import io
import warnings
from typing import Any

import pandas as pd
import pyreadstat

from stratcore.errors import InputError
from stratcore.intake import limits
from stratcore.intake.dataset import MemoryDataset, ReadOptions
from stratcore.intake.formats import encoding
from stratcore.intake.formats.frames import from_frame

_READERS: dict[str, Any] = {
    "Stata": pyreadstat.read_dta,
    "SPSS": pyreadstat.read_sav,
    "SAS": pyreadstat.read_sas7bdat,
    "SAS transport": pyreadstat.read_xport,
}
_STATA_5 = 105  # the number of its file format


def _read_early_stata(content: bytes) -> MemoryDataset:
    """Up to Stata 5, value labels and missing doubles were stored in other ways, which only pandas knows."""
    with warnings.catch_warnings(), pd.read_stata(io.BytesIO(content), iterator=True) as reader:
        warnings.simplefilter("ignore")
        frame = reader.read(convert_categoricals=False)
        sets = reader.value_labels()
        # pandas has no public way to say which set of labels belongs to which column.
        labels = {name: sets[key] for name, key in zip(frame, reader._lbllist, strict=True) if key in sets}
        dataset = from_frame(frame, labels)
        dataset.describe(reader.variable_labels().values())
    return dataset


def _read(content: bytes, kind: str, code_page: str | None) -> MemoryDataset:
    read = _READERS[kind]
    _, about = read(io.BytesIO(content), metadataonly=True, encoding=code_page)
    limits.check_shape(about.number_rows or 0, about.number_columns or 0)
    frame, about = read(io.BytesIO(content), encoding=code_page)
    for name, stored_as in about.readstat_variable_types.items():
        if stored_as == "float" and pd.api.types.is_float_dtype(frame[name]):
            frame[name] = frame[name].astype("float32")
    dataset = from_frame(frame, about.variable_value_labels)
    dataset.describe(about.column_labels)
    return dataset


def _read_in_some_encoding(content: bytes, kind: str, chosen: str | None) -> MemoryDataset:
    if chosen:
        encoding.detect([], chosen)
    try:
        return _read(content, kind, {"mac_roman": "macintosh"}.get(chosen or "", chosen))
    except (UnicodeError, pyreadstat.ReadstatError) as error:
        if not isinstance(error, UnicodeError) and "encoding" not in str(error):
            raise
        if chosen:
            raise InputError(f"The file's text is not valid {chosen}. Choose another encoding.", "--encoding") from None
    # Old files do not say what their encoding is. Latin-1 has a letter for every byte.
    try:
        dataset, name = _read(content, kind, "WINDOWS-1252"), "cp1252"
    except (UnicodeError, pyreadstat.ReadstatError):
        dataset, name = _read(content, kind, "ISO-8859-1"), "latin-1"
    dataset.notes.append(f"The file's text is read as {name}. If letters look wrong, choose another encoding.")
    return dataset


def read_statistical(content: bytes, kind: str, options: ReadOptions) -> MemoryDataset:
    if kind == "Stata" and content[0] <= _STATA_5 and not content.startswith(b"<"):
        dataset = _read_early_stata(content)
    else:
        dataset = _read_in_some_encoding(content, kind, options.encoding)
    dataset.format = kind
    return dataset
