"""A result as JSON-ready values and as tidy records."""

import math
from dataclasses import fields, is_dataclass, replace
from functools import cache
from itertools import chain, product
from typing import Any

import numpy as np

from stratcore.errors import InputError
from stratcore.figures.base import BaseFigures
from stratcore.stats.inference import Interval, Measure, is_ratio
from stratcore.tables import BaseTables
from stratcore.verdict import Judged
from stratcore.verdict.levels import JudgedLevels
from stratcore.version import VERSION
from stratcore.wording.findings import findings
from stratcore.wording.levels.findings import findings as levels_findings
from stratcore.wording.paper.characteristics import standardised_difference
from stratcore.wording.paper.summary import screened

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


def _survey(tables: BaseTables, by_stratum: bool) -> dict[str, Any] | None:
    """The design, and the weighted totals in the layout of the counts."""
    if tables.survey is None:
        return None
    totals = {"total": tables.cube.sum(axis=0).ravel().tolist()}
    return plain(tables.survey.design) | totals | ({"totals": plain(tables.survey.totals)} if by_stratum else {})


def _about(result: BaseFigures, by_stratum: bool) -> dict[str, Any]:
    source = result.tables.source
    return {
        "version": VERSION,
        "names": plain(result.tables.names),
        "options": plain(result.options),
        "measure": result.measure,
        "n": result.n,
        "source": source and {"rows": source.rows, "used": source.used, "excluded": source.excluded} | plain(source),
        "survey": _survey(result.tables, by_stratum),
    }


def _model(result: Judged, omit: tuple[str, ...]) -> dict[str, Any]:
    source = result.tables.source
    return {
        "by": list(result.tables.names.by),
        "propensity": bool(source and source.propensity),
        "n": result.n,
        "verdict": _verdict(result),
        **{part: plain(getattr(result, part), omit) for part in ("mantel_haenszel", "crude")},
    }


def _attack_rate(result: Judged) -> dict[str, Any]:
    """The ratios are from the counts as given, with Wald limits; the verdict has those that are shown."""
    names, counts = result.tables.names, dict(zip("abcd", result.tables.counts[0], strict=True))
    ratios = plain(result.mantel_haenszel, _COUNT_KEYS if result.tables.rates else _RATE_KEYS)
    sides = {"exposure": names.exposure, "exposed": names.exposed, "unexposed": names.unexposed}
    return sides | counts | ratios | {"verdict": _verdict(result)}


def _characteristics(result: Judged | JudgedLevels) -> list[dict[str, Any]]:
    found = result.tables.paper and result.tables.paper.characteristics
    rows = found.rows if found else ()
    return [plain(row) | {"standardized_difference": plain(standardised_difference(result, row))} for row in rows]


def _two_sides(result: Judged, by_stratum: bool) -> dict[str, Any]:
    omit = _COUNT_KEYS if result.tables.rates else _RATE_KEYS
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
        "verdict": _verdict(result),
        "findings": plain(findings(result)),
        **{part: plain(getattr(result, part), omit) for part in (*parts, *more)},
        "models": [_model(each, omit) for each in result.models],
        "subgroups": plain(result.subgroups, omit),
    }


def _levels(result: JudgedLevels, by_stratum: bool) -> dict[str, Any]:
    tables, verdict = result.tables, result.verdict
    counts, totals = tables.sample.sum(axis=0), tables.cube.sum(axis=0)
    bases = (
        totals[:, 1:] if tables.rates else totals.sum(axis=int(result.options.design != "case-control"), keepdims=True)
    )
    shares = (totals[:, :1] if tables.rates else totals) / np.where(bases > 0, bases, np.nan)
    strata = zip(tables.labels, tables.counts, strict=True)
    decided = ("report", "measure", "n", "obstacle", "test", "pattern", "direction")
    return {
        "measure": verdict.measure,
        "verdict": {key: getattr(verdict, key) for key in decided},
        "findings": plain(levels_findings(result)),
        "exposure_levels": list(result.levels.exposure),
        "exposure_scores": plain(result.scores),
        "outcome_levels": list(result.levels.outcome),
        "reference": result.reference if result.contrasts else None,
        "levels": [{"label": x.tables.names.exposed} | _two_sides(x, by_stratum) for x in result.contrasts],
        "tests": {key: plain(result.tests[key]) for key in result.test_keys},
        "models": [
            {"by": list(each.tables.names.by), "n": each.n} | _levels(each, by_stratum=False) for each in result.models
        ],
        "crude_tests": {key: plain(result.crude_tests[key]) for key in result.test_keys},
        "counts": (counts if tables.rates else counts.astype(int)).tolist(),
        "shares": plain(shares.tolist()),
        **({"strata": [{"label": label, "counts": list(row)} for label, row in strata]} if by_stratum else {}),
    }


def to_dict(result: Judged | JudgedLevels, by_stratum: bool = True) -> dict[str, Any]:
    own = _levels(result, by_stratum) if isinstance(result, JudgedLevels) else _two_sides(result, by_stratum)
    paper = {"attack_rates": list(map(_attack_rate, screened(result))), "characteristics": _characteristics(result)}
    return _about(result, by_stratum) | own | paper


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
    if result.verdict.estimate.for_sparse_data:  # otherwise it is the Mantel-Haenszel row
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


def _tests(result: Judged | JudgedLevels) -> list[dict[str, Any]]:
    return [{"test": name, **plain(test)} for name, test in vars(result.tests).items() if test]


def _level_estimates(result: JudgedLevels) -> list[dict[str, Any]]:
    return [{"level": each.tables.names.exposed} | row for each in result.contrasts for row in _estimates(each)]


def _level_strata(result: JudgedLevels) -> list[dict[str, Any]]:
    """A record for each cell."""
    tables = result.tables
    outcomes = result.levels.outcome or ("cases", "time" if tables.rates else "non-cases")
    cells = product(tables.labels, result.levels.exposure, outcomes)
    figures = zip(chain.from_iterable(tables.counts), tables.cube.ravel().tolist(), strict=True)
    return [
        {"stratum": stratum, "level": level, "outcome": outcome, "count": count}
        | ({"weighted": total} if tables.survey else {})
        for (stratum, level, outcome), (count, total) in zip(cells, figures, strict=True)
    ]


def to_records(result: Judged | JudgedLevels, part: str) -> list[dict[str, Any]]:
    if part not in ("estimates", "strata", "tests"):
        raise InputError(f"There is no table “{part}”. Choose estimates, strata or tests.")
    if part == "tests":
        return _tests(result)
    if isinstance(result, JudgedLevels):
        return _level_estimates(result) if part == "estimates" else _level_strata(result)
    return _estimates(result) if part == "estimates" else _strata(result)
