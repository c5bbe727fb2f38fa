"""Numbers as people write them, with a decimal point or comma and any thousands separator."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from stratcore.errors import InputError
from stratcore.stats.inference import Floats


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{thousands} '’])(?:\d{{2,3}}(?P=mark))*\d{{3}}"
    return re.compile(rf"[+-]?(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_OTHER = {".": ",", ",": "."}


class Number(str):
    """The text of a cell that its file marks as a number, so that "1.204" needs no interpreting."""

    __slots__ = ()


@dataclass(frozen=True)
class Notation:
    """`decimal` is the user's word on the decimal mark. Otherwise the values decide, and then the file's separator."""

    decimal: str | None = None
    separator: str = ","


def _reading(text: str, decimal: str) -> float:
    match = _PATTERNS[decimal].fullmatch(text)
    if not match:
        return math.nan
    value = float((text.replace(match["mark"], "") if match["mark"] else text).replace(",", "."))
    return value if math.isfinite(value) else math.nan


def _readings(text: str) -> tuple[float, float]:
    """The value if the decimal mark is a point, and if it is a comma."""
    if isinstance(text, Number) or (text.isascii() and text.isdigit()):
        value = float(text)
        return (value, value) if math.isfinite(value) else (math.nan, math.nan)
    text = " ".join(unicodedata.normalize("NFKC", text).replace("−", "-").split())
    return _reading(text, "."), _reading(text, ",")


def looks_numeric(text: str) -> bool:
    return not all(map(math.isnan, _readings(text)))


def marks_in_evidence(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some value cannot be read without."""
    return _evidence(np.array([_readings(text) for text in texts]).reshape(-1, 2))


def _evidence(readings: Floats) -> set[str]:
    point, comma = ~np.isnan(readings).T
    return {mark for mark, only in ((".", point & ~comma), (",", comma & ~point)) if only.any()}


def _decimal_by_custom(doubtful: list[str], plain: Floats, separator: str, whole: bool) -> str | None:
    """The decimal mark where values such as "1,204" fit both, if custom settles it."""
    marks = {"," if "," in unicodedata.normalize("NFKC", text) else "." for text in doubtful}
    if len(marks) > 1:
        return None
    (mark,) = marks
    customary = "," if separator == ";" else "."
    if not whole:
        return "." if separator == "," or (mark == "." and separator != ";") else None
    if mark != customary:
        return customary
    # Whole numbers beside them show that these are not figures printed to three decimals.
    padded = all(text.strip().endswith("000") for text in doubtful)
    return _OTHER[mark] if separator != "," and (plain >= 100).any() and not padded else None


def read_numbers(texts: Sequence[str], notation: Notation, where: str, whole: bool = False) -> tuple[Floats, str]:
    """The values (NaN for what is no number), and a note if "1,204" had to be interpreted. `whole` is for counts."""
    readings = np.array([_readings(text) for text in texts]).reshape(-1, 2)
    point, comma = readings[:, 0], readings[:, 1]
    if notation.decimal:
        return (point if notation.decimal == "." else comma), ""
    values: Floats = np.where(np.isnan(point), comma, point)
    doubtful = ~np.isnan(readings).any(axis=1) & (point != comma)
    if not doubtful.any():
        return values, ""
    examples = [texts[i] for i in np.flatnonzero(doubtful).tolist()]
    marks = _evidence(readings)
    decimal = marks.pop() if len(marks) == 1 else None
    if decimal is None and not marks:
        decimal = _decimal_by_custom(examples, values[~doubtful], notation.separator, whole)
    first = int(doubtful.argmax())
    small, large = sorted(readings[first])
    if decimal is None:
        raise InputError(
            f"In {where}, “{examples[0].strip()}” could be {small:g} or {large:g}. Write it without a thousands "
            "separator, or say which decimal mark the file uses.",
            "--decimal . or --decimal ,",
        )
    values[doubtful] = (point if decimal == "." else comma)[doubtful]
    obvious = decimal in examples[0] and decimal == "."
    return values, "" if obvious else f"In {where}, “{examples[0].strip()}” is read as {values[first]:g}."


def read_cuts(text: str) -> tuple[float, ...]:
    """Typed cut points. They must rise, which also catches 18,5 meant as one number."""
    parts = [part for part in re.split(r"[,;\s]+", text) if part]
    cuts = tuple(_readings(part)[0] for part in parts)
    if any(map(math.isnan, cuts)) or any(low >= high for low, high in pairwise(cuts)):
        raise InputError(f"The cut points “{text}” must be rising numbers, with commas between, like: 18.5, 25, 30")
    return cuts
