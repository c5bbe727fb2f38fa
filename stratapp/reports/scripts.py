"""Short Python and R scripts that work the main estimates out again from the counts, without this package."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from stratapp.reports.templating import TEMPLATES
from stratcore import InputError, LevelsResult, Result, __version__
from stratcore.figures.levels import TestKey
from stratcore.result import AnyResult
from stratcore.stats.design_based import thick_strata
from stratcore.wording.answer import question
from stratcore.wording.levels.tables import test_title
from stratcore.wording.terms import measure_name

_MOST_SURVEY_CELLS = 4000


def _literal(text: str) -> str:
    """A string literal that Python and R read alike. Users' text appears in a script in no other way."""

    def spell(character: str) -> str:
        if character in '"\\':
            return f"\\{character}"
        impossible = character == "\0" or "\ud800" <= character <= "\udfff"
        return character if character.isprintable() else f"\\U{0xFFFD if impossible else ord(character):08x}"

    return f'"{"".join(map(spell, text))}"'


def _render(template: str, result: Result) -> bytes:
    tables = result.tables
    text = TEMPLATES.get_template(template).render(
        version=__version__,
        question=_literal(question(result)),
        headings=", ".join(tables.headings).lower(),
        strata=[
            (_literal(label), ", ".join(map(repr, row)))
            for label, row in zip(tables.labels, tables.counts, strict=True)
        ],
        measures={measure: measure_name(result, measure) for measure in result.measures},
        rates=tables.rates,
        options=result.options,
        each_stratum=len(tables) > 1 and not result.matched,
        peer=not tables.rates and result.sparsity.informative > 1,
    )
    return text.encode()


def _numbers(values: Iterable[float] | None) -> str:
    return ", ".join(map(repr, values or ()))


def _of_levels(result: LevelsResult) -> dict[str, Any]:
    """A test is its name and the scores of the exposure and the outcome; without scores, levels have no order."""
    exposure, across, down = result.levels.exposure, _numbers(result.scores), _numbers(result.outcome_scores)
    scores: dict[TestKey, tuple[str, str]] = {
        "trend": (across, down),
        "correlation": (across, down),
        "row_mean_scores": ("", down),
        "general_association": ("", "" if result.levels.outcome else down),
    }
    compared = (each.tables.names.exposed for each in result.contrasts)
    return {
        "exposure": map(_literal, exposure),
        "reference": exposure.index(result.reference),
        "contrasts": [(exposure.index(label), _literal(f"{label}, ")) for label in compared],
        "tests": [(test_title(key), *each) for key, each in scores.items() if result.tests[key]],
        "departure": result.tests.departure_from_trend is not None,
        "each_stratum": False,
        "homogeneity": [],
    }


def _of_survey(result: Result) -> dict[str, Any]:
    tested = np.flatnonzero(thick_strata(result.tables.cells)).tolist()
    return {
        "exposure": map(_literal, ("exposed", "unexposed")),
        "reference": 1,
        "contrasts": [(0, _literal(""))],
        "tests": [("Cochran-Mantel-Haenszel", "1, 0", "1, 0")],
        "departure": False,
        "each_stratum": len(result.tables) > 1,
        "homogeneity": [(measure_name(result, m), tested) for m in result.measures if result.homogeneity(m).test],
    }


def _render_general(template: str, result: AnyResult) -> bytes:
    """For levels, a survey's totals, or both."""
    tables = result.tables
    if tables.survey and tables.cube.size > _MOST_SURVEY_CELLS:
        raise InputError(
            f"A script works out a survey's variances cell by cell, and {tables.cube.size:,} cells are too many; the "
            f"limit is {_MOST_SURVEY_CELLS:,}. Use fewer strata."
        )
    outcomes = (tables.levels and tables.levels.outcome) or ("cases", "time" if tables.rates else "non-cases")
    rows = tables.survey.totals if tables.survey else tables.counts
    text = TEMPLATES.get_template(template).render(
        version=__version__,
        question=_literal(question(result)),
        outcome=map(_literal, outcomes),
        strata=[(_literal(label), _numbers(row)) for label, row in zip(tables.labels, rows, strict=True)],
        measures={measure: measure_name(result, measure) for measure in result.measures},
        rates=tables.rates,
        options=result.options,
        survey=tables.survey,
        **(_of_levels(result) if isinstance(result, LevelsResult) else _of_survey(result)),
    )
    return text.encode()


def _write(result: AnyResult, language: str) -> bytes:
    if isinstance(result, LevelsResult) or result.tables.survey:
        return _render_general(f"levels.{language}.jinja", result)
    return _render(f"script.{language}.jinja", result)


def write_python(result: AnyResult) -> bytes:
    return _write(result, "py")


def write_r(result: AnyResult) -> bytes:
    return _write(result, "R")
