"""Where today's code gives a saved analysis a different result from the one stored with it."""

import math
from collections.abc import Iterator
from typing import Any

from db.document import Document
from stratcore import __version__
from stratcore.result import AnyResult
from stratcore.serialization import to_dict
from stratcore.wording.display import Display
from stratcore.wording.numbers import DASH
from stratcore.wording.terms import capital

_PARTS = (
    *("mantel_haenszel", "crude", "tests", "exact", "standardized", "confounding"),
    *("modification", "impact", "strata", "joint_effects", "influence", "levels"),
)
_NAMES = {"mantel_haenszel": "Mantel-Haenszel", "cmh": "Cochran-Mantel-Haenszel", "standardized": "standardised"}
_MOST = 20


def _figure(value: Any) -> float | None:
    return float(value) if (type(value) in (int, float) and abs(value) < 1e308) or value in ("inf", "-inf") else None


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        value = value.get("estimate", value.get("p"))
    return DASH if (figure := _figure(value)) is None else f"{figure:.6g}".replace("inf", "∞")


def _changes(stored: Any, today: Any, path: tuple[str, ...]) -> Iterator[tuple[str, str, str]]:
    """Figures only: wording may change freely, and a figure that was not stored has not changed."""
    if isinstance(stored, dict) and isinstance(today, dict):
        for name in filter(today.__contains__, stored):
            yield from _changes(stored[name], today[name], (*path, _NAMES.get(name, name.replace("_", " "))))
    elif isinstance(stored, list) and isinstance(today, list):
        for number, (old, new) in enumerate(zip(stored, today, strict=False), start=1):
            yield from _changes(old, new, (*path, str(new.get("label", number) if isinstance(new, dict) else number)))
    elif _shown(stored) != _shown(today):
        old, new = _figure(stored), _figure(today)
        if old is None or new is None or not math.isclose(old, new, rel_tol=1e-6, abs_tol=1e-12):
            yield capital(", ".join(path)), _shown(stored), _shown(today)


def _codes(result: dict[str, Any]) -> str:
    findings = result.get("findings")
    codes = {str(each.get("code")) for each in findings if isinstance(each, dict)} if isinstance(findings, list) else ()
    return ", ".join(sorted(codes)).replace("_", " ") or "none"


def drift_table(document: Document, result: AnyResult) -> Display | None:
    stored = document.result
    today = to_dict(result, by_stratum="strata" in stored)
    rows = list(_changes({part: stored[part] for part in _PARTS if part in stored}, today, ()))
    if _codes(stored) != _codes(today):
        rows.insert(0, ("Findings", _codes(stored), _codes(today)))
    columns = ("Figure", f"As saved (release {document.software})", f"Today (release {__version__})")
    notes = [f"The first {_MOST} of {len(rows):,} differences."] * (len(rows) > _MOST)
    return Display("Saved and today's results", columns, rows[:_MOST], notes, columns) if rows else None
