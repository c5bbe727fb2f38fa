"""Many analyses of one study, side by side: candidate confounders, outbreak exposures and cut points."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from stratcore.analysis import run_two_sided
from stratcore.errors import InputError
from stratcore.intake.coding.profile import Profile, suggest_variable
from stratcore.intake.crosstab import cross_tabulate
from stratcore.intake.dataset import MemoryDataset
from stratcore.intake.mapping import Binary, Mapping, Variable
from stratcore.options import Options
from stratcore.result import Result
from stratcore.wording.display import Display
from stratcore.wording.main_tables import heading
from stratcore.wording.numbers import DASH, amount, effect, estimate, p_value, percent

BAND_COUNTS = (2, 3, 4, 5, 10)
_MOST_ANSWERS = 8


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


def reads_as_yes_or_no(about: Profile) -> bool:
    return {0, 1} <= set(about.sides)


def could_expose(about: Profile) -> bool:
    """Whether a column holds yes and no, or 1 and 2, perhaps with a few stray values."""
    return about.distinct <= _MOST_ANSWERS and (
        reads_as_yes_or_no(about) or (about.distinct <= 4 and {"1", "2"} <= set(about.labels))
    )


def screen_confounders(
    dataset: MemoryDataset, mapping: Mapping, options: Options, candidates: dict[str, Profile]
) -> list[Trial]:
    """The estimate adjusted for each candidate alone, the largest change first. Its crude estimate shares its rows."""
    chosen = {variable.column: variable for variable in mapping.by}
    trials = []
    for name, about in candidates.items():
        variable = chosen.get(name) or suggest_variable(name, about)
        trials.append(_try(dataset, name, _alone(mapping, (variable,)), options))
    return sorted(trials, key=lambda t: -abs(t.result.confounding.classic_change or 0) if t.result else 1)


def screen_exposures(
    dataset: MemoryDataset,
    mapping: Mapping,
    options: Options,
    candidates: dict[str, Profile],
    coding: tuple[Sequence[str], Sequence[str]] = ((), ()),
) -> list[Trial]:
    """The crude association of each exposure with the outcome, from the counts as given, the strongest first.

    `coding` holds the values that mean exposed and unexposed in the columns that do not read as yes or no.
    """
    options = replace(options, haldane=False, measure=None if options.design == "case-control" else "rr")

    def trial(name: str, about: Profile) -> Trial:
        plain = reads_as_yes_or_no(about)
        yes, no = about.recognised if plain else (tuple(x for x in values if x in about.labels) for values in coding)
        exposure = Binary(Variable(name), yes, no) if yes and no else Binary(Variable(name))
        if mapping.exposure and mapping.exposure.variable.column == name:
            exposure = mapping.exposure
        crude = replace(_alone(mapping, ()), exposure=exposure)
        if not (exposure.positive or exposure.negative or exposure.variable.cuts or plain):
            return Trial(name, crude, None, "say above which values mean exposed, or open it below")
        found = _try(dataset, name, crude, options)
        if found.result is None or (source := found.result.tables.source) is None:
            return found
        names = found.result.tables.names
        remarks = [f"{names.exposed} vs {names.unexposed}"] * (not plain or exposure is mapping.exposure)
        lost = [f"{x.rows:,} {x.text.removeprefix(f'with {name} ')}" for x in source.exclusions if x.column == name]
        remarks += [f"left out: {', '.join(lost)}"] * bool(lost)
        return replace(found, note="; ".join(remarks))

    trials = [trial(name, about) for name, about in candidates.items()]
    return sorted(trials, key=lambda t: -(t.result.crude[t.result.measure].estimate or 0) if t.result else 1)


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
            codes = {finding.code for finding in result.findings}
            remarks = {
                "multiplicative_modification": "effect differs between strata",
                "positivity": "some strata lack a group",
            }
            rows[trial.name] = [
                f"{result.n:,}",
                f"{len(result.strata):,}",
                effect(result.shown(result.crude).estimate, measure),
                estimate(result.verdict.estimate, measure),
                percent(result.confounding.classic_change, signed=True),
                "; ".join(text for code, text in remarks.items() if code in codes),
            ]
    size = "Cases" if any(t.result and t.result.tables.rates for t in trials) else "People"
    return _table(first_column, (first_column, size, "Strata", "Crude", title, "Change"), rows, trials, note)


def attack_rate_table(trials: list[Trial]) -> Display:
    rows, columns = {}, ("Exposed", "Unexposed", "Estimate")
    for trial in trials:
        if result := trial.result:
            t = result.crude
            if result.options.design == "case-control":
                parts, columns = (
                    ((t.a, t.a + t.c), (t.b, t.b + t.d)),
                    ("Cases exposed", "Controls exposed", heading(result)),
                )
            elif result.tables.rates:
                parts, columns = (
                    ((t.a, t.b), (t.c, t.d)),
                    ("Cases / time, exposed", "Cases / time, unexposed", heading(result)),
                )
            else:
                parts = ((t.a, t.a + t.b), (t.c, t.c + t.d))
                columns = ("Attack rate, exposed", "Attack rate, unexposed", heading(result))
            shares = [
                f"{amount(part)}/{amount(whole)}"
                + (f" ({percent(part / whole)})" if whole and not result.tables.rates else "")
                for part, whole in parts
            ]
            explained = percent(t.a / (t.a + t.c) if t.a + t.c else None)
            rows[trial.name] = [
                *shares,
                estimate(t[result.measure], result.measure),
                p_value(t.fisher_p),
                explained,
                "; ".join(filter(None, (trial.note, t.note))),
            ]
    note = "Crude estimates, each on the rows that answer its question."
    note += " A likely vehicle has a high ratio and covers most cases."
    return _table("Attack rates", ("Exposure", *columns, "Exact p", "Share of cases"), rows, trials, note)
