"""Many analyses of one study, side by side: candidate confounders and cut points."""

from dataclasses import dataclass, replace

from stratcore.analysis import run_two_sided
from stratcore.errors import InputError
from stratcore.intake.coding.profile import Profile, suggest_variable
from stratcore.intake.crosstab import cross_tabulate
from stratcore.intake.dataset import MemoryDataset
from stratcore.intake.mapping import Mapping, Variable
from stratcore.options import Options
from stratcore.result import Result
from stratcore.wording.display import Display
from stratcore.wording.main_tables import heading
from stratcore.wording.numbers import DASH, effect, estimate, percent

BAND_COUNTS = (2, 3, 4, 5, 10)


@dataclass(frozen=True)
class Trial:
    """One analysis, with the mapping that opens it in full. `note` says what stopped it, or how it was read."""

    name: str
    mapping: Mapping
    result: Result | None
    note: str = ""


def _try(dataset: MemoryDataset, name: str, mapping: Mapping, options: Options) -> Trial:
    general = replace(options, standard=None, reference=None, diagram=None, exact=False)
    try:
        return Trial(name, mapping, run_two_sided(cross_tabulate(dataset, mapping), general))
    except InputError as error:
        return Trial(name, mapping, None, str(error))


def _alone(mapping: Mapping, by: tuple[Variable, ...]) -> Mapping:
    return replace(mapping, by=by, propensity=None, drop_strata=(), comparable_only=False)


def screen_confounders(
    dataset: MemoryDataset, mapping: Mapping, options: Options, candidates: dict[str, Profile]
) -> list[Trial]:
    """The estimate adjusted for each candidate alone, the largest change first. Its crude estimate shares its rows."""
    chosen = {variable.column: variable for variable in mapping.by}
    trials = []
    for name, about in candidates.items():
        variable = chosen.get(name) or suggest_variable(name, about)
        trials.append(_try(dataset, name, _alone(mapping, (variable,)), options))
    return sorted(trials, key=lambda trial: -_size_of_change(trial.result) if trial.result else 1)


def _size_of_change(result: Result) -> float:
    """Of the headline; or of the ratio, for a difference that may be zero."""
    change = result.verdict.change
    return abs((change.share if change else 0) or result.confounding.change or 0)


def vary_bands(dataset: MemoryDataset, mapping: Mapping, options: Options, column: str) -> list[Trial]:
    """The adjusted estimate as one numeric stratifier is cut ever finer, with the others as they are."""
    trials = []
    for bands in BAND_COUNTS:
        by = tuple(Variable(column, quantiles=bands) if v.column == column else v for v in mapping.by)
        trials.append(_try(dataset, f"{bands} bands", replace(mapping, by=by, drop_strata=()), options))
    return trials


def _table(title: str, columns: tuple[str, ...], rows: dict[str, list[str]], trials: list[Trial], note: str) -> Display:
    body = [[t.name, *rows.get(t.name, [*[DASH] * (len(columns) - 1), t.note])] for t in trials]
    return Display(title, (*columns, "Notes"), body, [note]).trimmed()


def adjusted_table(trials: list[Trial], first_column: str, note: str) -> Display:
    rows, title = {}, "Adjusted"
    for trial in trials:
        if result := trial.result:
            measure, title = result.measure, f"Adjusted: {heading(result).lower().replace('% ci', '% CI')}"
            verdict = result.verdict
            remarks = {
                "not fit to report": verdict.report == "nothing",
                "effect differs between strata": verdict.differs,
                "some strata lack a group": "positivity" in verdict.codes,
                f"{verdict.method} limits": verdict.estimate.for_sparse_data,
            }
            rows[trial.name] = [
                f"{verdict.n:,}",
                f"{len(result.strata):,}",
                effect(result.shown(result.crude).estimate, measure),
                estimate(verdict.estimate, measure),
                percent(verdict.change.share if verdict.change else None, signed=True),
                "; ".join(text for text, applies in remarks.items() if applies),
            ]
    size = "Cases" if any(t.result and t.result.tables.rates for t in trials) else "People"
    return _table(first_column, (first_column, size, "Strata", "Crude", title, "Change"), rows, trials, note)
