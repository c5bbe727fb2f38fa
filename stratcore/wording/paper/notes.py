"""What the tables of a paper say under or beside an estimate."""

from stratcore.stats.inference import Interval
from stratcore.tables import BaseTables
from stratcore.verdict import Judged
from stratcore.verdict.levels import JudgedLevels
from stratcore.wording import statements, terms
from stratcore.wording.display import Cell
from stratcore.wording.groups import estimate_cell
from stratcore.wording.numbers import listing, plural
from stratcore.wording.strata_table import footnote

AnyResult = Judged | JudgedLevels
_OBSTACLES = {
    "few_comparable": "Not fit to report: most people are in strata that lack one of the two groups.",
    "biased": "Not fit to report: by the causal diagram, this adjustment biases the estimate.",
}


def contrasts_of(result: AnyResult) -> tuple[Judged, ...]:
    """Each exposure level against the reference. Two sides are one such contrast."""
    return result.contrasts if isinstance(result, JudgedLevels) else (result,)


def size(result: AnyResult) -> str:
    return f"follow-up ({plural(result.n, 'case')})" if result.tables.rates else plural(result.n, "person", "people")


def adjusted_for(tables: BaseTables, skip: int = 0, in_full: bool = True) -> str:
    """The stratifiers after the first `skip`; `in_full`, with how many groups each was cut into."""
    names, source = tables.names, tables.source
    if source is None:
        return listing(names.shown.by, len(names.by))

    def named(name: str, levels: int) -> str:
        banded = in_full and any(text.startswith(f"We cut {name} ") for text in source.bands)
        return f"{names.variable(name)} ({levels} groups)" if banded else names.variable(name)

    crossed = len(tables.crossed) - (1 if source.propensity else 0)
    sizes = source.levels or (0,) * crossed
    parts = [named(*pair) for pair in zip(names.by[:crossed], sizes, strict=False)][skip:]
    if source.propensity:
        covariates = names.shown.by[crossed:]
        score = f"a propensity score of {listing(covariates, len(covariates))} ({sizes[-1]} strata)"
        parts.append(score if in_full else "the propensity score")
    return listing(parts, len(parts))


def propensity_terms(tables: BaseTables) -> str:
    """Each covariate of the score, with its form."""
    fit, names = tables.source and tables.source.propensity, tables.names
    covariates = zip(names.by[len(tables.crossed) - 1 :], fit.terms if fit else (), strict=False)
    return listing([names.variable(name) + term.removeprefix(name) for name, term in covariates], len(names.by))


def interval_cell(result: Judged, interval: Interval, bold: bool = False) -> Cell:
    return estimate_cell(interval, result.measure, footnote(result, interval), bold)


def cautions(result: Judged) -> list[str]:
    """What a reader must know before quoting a result's estimate."""
    verdict, cells, said = result.verdict, result.tables.cells, []
    if verdict.obstacle in _OBSTACLES:
        return [_OBSTACLES[verdict.obstacle]]
    if verdict.differs and verdict.agreement:
        name, test = terms.measure_name(result), statements.test_phrase(verdict.agreement.scale)
        said.append(f"An average: the {name} differs between strata of {terms.stratifiers(result)} ({test}).")
    if cells.one_group.any() and not (result.matched or verdict.obstacle):
        said.append(f"Strata with {terms.people(result, cells.one_group)} lack one of the two groups, and add nothing.")
    return said


def verdict_cell(result: Judged, first: str = "", bold: bool = False) -> Cell:
    """A result's own estimate, with all that must be said of it, after `first`."""
    estimate = result.verdict.estimate
    note = " ".join(filter(None, [first, *cautions(result), footnote(result, estimate)]))
    return estimate_cell(estimate, result.measure, note, bold)
