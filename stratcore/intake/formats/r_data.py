"""R's rds and rda files. They are parsed as data, and no code in them is run."""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from rdata.parser import CharFlags, RObject, RObjectType, parse_data

from stratcore.errors import InputError
from stratcore.intake import limits
from stratcore.intake.dataset import MemoryDataset, ReadOptions, named_sheet, unique_names
from stratcore.intake.formats import encoding
from stratcore.intake.formats.frames import from_frame
from stratcore.wording.numbers import listing

_NUMBERS = (RObjectType.INT, RObjectType.REAL)
_VECTORS = (*_NUMBERS, RObjectType.LGL, RObjectType.STR)


def _pairs(node: RObject | None) -> Iterator[tuple[str, RObject]]:
    """The named items of a pair list."""
    while node is not None and node.info.type == RObjectType.LIST:
        item, rest = node.value
        if node.tag:
            symbol = node.tag.referenced_object or node.tag
            yield symbol.value.value.decode("utf-8", "replace"), item
        node = rest


def _attribute(node: RObject, name: str) -> RObject | None:
    return dict(_pairs(node.attributes)).get(name)


def _floats(node: RObject) -> Any:
    numbers = np.ma.filled(np.ma.asarray(node.value).astype(float), np.nan)
    return np.where(np.isnan(numbers), np.nan, numbers)  # R's NA is a NaN that makes arithmetic warn


class _Converter:
    """Makes DataFrames, and gathers the labels of their values."""

    def __init__(self, code_page: str | None) -> None:
        self._code_page = code_page or "utf-8"
        self.value_labels: dict[str, dict[Any, str]] = {}
        self.descriptions: dict[str, str] = {}
        self.unread: list[str] = []
        self.counted_by: str | None = None

    def _text(self, node: RObject) -> str | None:
        if node.value is None:
            return None
        if node.info.gp & CharFlags.LATIN1:
            return node.value.decode("cp1252", "replace")
        return node.value.decode("utf-8" if node.info.gp & CharFlags.UTF8 else self._code_page, encoding.STRAY_BYTES)

    def _strings(self, node: RObject | None) -> list[Any]:
        return [self._text(each) for each in node.value] if node and node.info.type == RObjectType.STR else []

    def texts(self, node: RObject, attribute: str) -> list[Any]:
        return self._strings(_attribute(node, attribute))

    def _factor(self, node: RObject) -> Any:
        levels = ["" if level is None else level for level in self.texts(node, "levels")]
        distinct = list(dict.fromkeys(levels))
        position = {level: i for i, level in enumerate(distinct)}
        codes = np.array([-1, *map(position.get, levels)])[np.ma.filled(node.value, 0)]
        # R sorts levels as text unless it is told otherwise, so only another order was meant.
        meant = "ordered" in self.texts(node, "class") or distinct != sorted(distinct, key=str.casefold)
        return pd.Categorical.from_codes(codes, distinct, ordered=meant)

    def _numbers(self, node: RObject) -> Any:
        classes = self.texts(node, "class")
        if "integer64" in classes:
            whole = np.ascontiguousarray(node.value, np.float64).view(np.int64)
            return pd.arrays.IntegerArray(whole, whole == np.iinfo(np.int64).min)
        numbers = _floats(node)
        if "Date" in classes or "POSIXct" in classes:
            seconds = np.floor(numbers) * 86_400 if "Date" in classes else np.round(numbers)
            times = pd.DatetimeIndex(np.where(abs(seconds) < 6e10, seconds, np.nan).astype("datetime64[s]"), tz="UTC")
            for zone in filter(None, self.texts(node, "tzone")[:1]):
                with suppress(LookupError, ValueError):
                    times = times.tz_convert(zone)
            return times.tz_localize(None).array
        if declared := _attribute(node, "na_values"):
            numbers[np.isin(numbers, _floats(declared))] = np.nan
        if declared := _attribute(node, "na_range"):
            low, high = _floats(declared)
            numbers[(low <= numbers) & (numbers <= high)] = np.nan
        return numbers

    def _vector(self, node: RObject) -> Any:
        if node.info.type == RObjectType.STR:
            return np.array(self._strings(node), dtype=object)
        if node.info.type == RObjectType.LGL:
            return pd.arrays.BooleanArray(np.ma.getdata(node.value).astype(bool), np.ma.getmaskarray(node.value))
        return self._factor(node) if "factor" in self.texts(node, "class") else self._numbers(node)

    def _keep_labels(self, name: str, node: RObject) -> None:
        """As the package haven stores those of Stata, SPSS and SAS."""
        self.descriptions[name] = "".join(filter(None, self.texts(node, "label")[:1]))
        labels = _attribute(node, "labels")
        if labels and labels.info.type in _VECTORS and "factor" not in self.texts(node, "class"):
            self.value_labels[name] = dict(zip(self._vector(labels), self.texts(labels, "names"), strict=False))

    def _data_frame(self, node: RObject) -> Any:
        names, vectors = self.texts(node, "names"), list(node.value)
        row_names = _attribute(node, "row.names")
        if row_names and not all(str(name).isdecimal() for name in self._strings(row_names)):
            names, vectors = ["row names", *names], [row_names, *vectors]
        columns = {}
        for name, vector in zip(unique_names(names), vectors, strict=True):
            shape = _attribute(vector, "dim")
            if vector.info.type in _VECTORS and (shape is None or np.prod(shape.value[1:]) == 1):
                columns[name] = self._vector(vector)
                self._keep_labels(name, vector)
            else:
                self.unread.append(name)
        return pd.DataFrame(columns)

    def _array(self, node: RObject, margins: RObject) -> Any:
        """A matrix as it is, and a table of counts with a row for each cell, as R's `as.data.frame` gives them."""
        sizes = getattr(_attribute(node, "dim"), "value", [])
        levels = [self._strings(each) or range(1, size + 1) for each, size in zip(margins.value, sizes, strict=True)]
        values = self._vector(node)
        if len(levels) == 2 and "table" not in self.texts(node, "class"):
            frame = pd.DataFrame(np.asarray(values).reshape(sizes, order="F"), columns=levels[1])
            frame.insert(0, "row names", levels[0], allow_duplicates=True)
            return frame
        names = self.texts(margins, "names") or [""] * len(levels)
        self.counted_by = "Freq"
        cells = [cell[::-1] for cell in product(*reversed(levels))]
        return pd.DataFrame(cells, columns=unique_names(names)).assign(Freq=values)

    def is_table(self, node: RObject) -> bool:
        if node.info.type == RObjectType.VEC:
            return "data.frame" in self.texts(node, "class")
        return node.info.type in _VECTORS and _attribute(node, "dimnames") is not None

    def frame(self, node: RObject) -> Any:
        margins = _attribute(node, "dimnames")
        return self._array(node, margins) if margins else self._data_frame(node)

    def tables(self, name: str, node: RObject) -> dict[str, RObject]:
        """The object itself, or the tables in it if it is a list."""
        if self.is_table(node):
            return {name: node}
        if node.info.type != RObjectType.VEC:
            return {}
        names = self.texts(node, "names") or [""] * len(node.value)
        paths = (f"{name}${each or i}".removeprefix("$") for i, each in enumerate(names, start=1))
        return {path: item for path, item in zip(paths, node.value, strict=True) if self.is_table(item)}


def read_r_data(content: bytes, options: ReadOptions) -> MemoryDataset:
    """The chosen table, or else the first. The content is not compressed."""
    if options.encoding:
        encoding.detect([], options.encoding)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        root = parse_data(content, extension=".rda" if content.startswith(b"RD") else ".rds").object
    converter = _Converter(options.encoding)
    tables: dict[str, RObject] = {}
    for name, node in list(_pairs(root)) or [("", root)]:
        tables |= converter.tables(name, node)
    if not tables:
        raise InputError("This R file holds no data frame or table. Save one with saveRDS(), and use that file.")
    several = len(tables) > 1
    name = named_sheet(options.sheet, list(tables), "table") if options.sheet and several else next(iter(tables))
    frame = converter.frame(tables[name])
    limits.check_shape(*frame.shape)
    dataset = from_frame(frame, converter.value_labels)
    dataset.format, dataset.counted_by = "R", converter.counted_by
    dataset.describe(converter.descriptions.get(column) for column in frame.columns)
    if several:
        dataset.sheets, dataset.detected = list(tables), replace(options, sheet=name)
        dataset.notes.append(f"The table “{name}” is read, of {len(tables)} in the file.")
    if converter.unread:
        dataset.notes.append(f"Columns of lists or matrices are not read: {listing(converter.unread, quote=True)}.")
    return dataset
