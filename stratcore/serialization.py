"""A result as JSON-ready values and as tidy records."""

import math
from dataclasses import fields, is_dataclass, replace
from functools import cache
from typing import Any

from stratcore.errors import InputError
from stratcore.stats.inference import Interval, Measure, is_ratio
from stratcore.verdict import Judged
from stratcore.version import VERSION
from stratcore.wording.findings import findings

_COUNT_KEYS = ("odds_ratio", "risk_", "breslow_day", "tarone", "woolf", "newcombe")
_RATE_KEYS = ("rate_", "exposed_gamma", "unexposed_gamma")


@cache
def _keys(kind: type, omit: tuple[str, ...]) -> list[str]:
    return [field.name for field in fields(kind) if field.repr and not field.name.startswith(omit)]


def _number(value: float | None) -> float | str | None:
    return value if value is None or math.isfinite(value) else None if math.isnan(value) else str(value)


def plain(value: Any, omit: tuple[str, ...] = ()) -> Any:
    """Dataclasses as dictionaries, without their hidden fields and the keys that start with any of `omit`."""
    if isinstance(value, float):
        return _number(value)
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Interval):
        figures = {"estimate": _number(value.estimate), "lower": _number(value.lower), "upper": _number(value.upper)}
        return figures | {"note": value.note} if value.note else figures
    if is_dataclass(value):
        kind: type = type(value)
        return {key: plain(getattr(value, key), omit) for key in _keys(kind, omit)}
    if isinstance(value, tuple | list):
        return [plain(item, omit) for item in value]
    return _number(float(value))


def _verdict(result: Judged) -> dict[str, Any]:
    verdict = result.verdict
    return {
        **{key: plain(getattr(verdict, key)) for key in ("report", "measure", "method", "estimate", "n", "obstacle")},
        "p": verdict.association and verdict.association.p,
        "change": verdict.change and verdict.change.share,
    }


def to_dict(result: Judged, by_stratum: bool = True) -> dict[str, Any]:
    omit = _COUNT_KEYS if result.tables.rates else _RATE_KEYS
    source = result.tables.source
    parts = (
        "mantel_haenszel",
        "tests",
        "standardized",
        "smr",
        "exact",
        "score",
        "confounding",
        "modification",
        "impact",
    )
    more = ("sparsity", "matched", "crude", *(("strata", "joint_effects", "influence") if by_stratum else ()))
    return {
        "version": VERSION,
        "names": plain(result.tables.names),
        "options": plain(result.options),
        "measure": result.measure,
        "n": result.n,
        "source": source and {"rows": source.rows, "used": source.used, "excluded": source.excluded} | plain(source),
        "verdict": _verdict(result),
        "findings": plain(findings(result)),
        **{part: plain(getattr(result, part), omit) for part in (*parts, *more)},
    }


def _estimates(result: Judged) -> list[dict[str, Any]]:
    groups: list[tuple[str, str | None, Any]] = [("stratum", stratum.label, stratum) for stratum in result.strata]
    groups += [("crude", None, result.crude), ("mantel_haenszel", None, result.mantel_haenszel)]
    if result.standardized:
        groups += [(f"standardized_{name}", None, each) for name, each in vars(result.standardized).items()]

    def interval(group: Any, measure: Measure) -> Interval:
        corrected = getattr(group, "corrected", False) and is_ratio(measure)
        return replace(getattr(group, measure), note=group.note) if corrected else getattr(group, measure)

    rows = [(kind, label, m, interval(group, m)) for kind, label, group in groups if group for m in result.measures]
    if result.exact:
        ratio = result.measures[0]
        rows += [("exact", None, ratio, result.exact.ratio), ("exact_mid_p", None, ratio, result.exact.mid_p)]
    if result.score:
        rows += [("score", None, m, result.score[m]) for m in result.measures if result.score[m]]
        if newcombe := result.score.newcombe_risk_difference:
            rows.append(("newcombe", None, "risk_difference", newcombe))
    rows.append(("verdict", None, result.measure, result.verdict.estimate))
    return [
        {"kind": kind, "stratum": label, "measure": m} | {key: getattr(x, key) for key in _keys(Interval, ())}
        for kind, label, m, x in rows
    ]


def _strata(result: Judged) -> list[dict[str, Any]]:
    return [
        {"stratum": s.label, "a": s.a, "b": s.b, "c": s.c, "d": s.d}
        | {"chi_square": s.chi_square and s.chi_square.statistic, "p": s.chi_square and s.chi_square.p}
        | {"fisher_p": s.fisher_p, "weight": s.weight, "note": s.note}
        for s in result.strata
    ]


def _tests(result: Judged) -> list[dict[str, Any]]:
    return [{"test": name, **plain(test)} for name, test in vars(result.tests).items() if test]


def to_records(result: Judged, part: str) -> list[dict[str, Any]]:
    builders = {"estimates": _estimates, "strata": _strata, "tests": _tests}
    if part not in builders:
        raise InputError(f"There is no table “{part}”. Choose {', '.join(builders)}.")
    return builders[part](result)
