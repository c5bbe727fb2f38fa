"""What a report says, in order, whatever its format: results for a reader, the methods, and then the checks."""

from dataclasses import dataclass

from stratapp.charts import paper as plots
from stratapp.charts.figure import MOST_ROWS, Figure
from stratapp.charts.forest import strata_forest
from stratapp.charts.levels import levels_plot
from stratapp.comparison import Comparison
from stratapp.reports.appendix import appendix
from stratapp.reports.document import Block, Report, Text, section
from stratcore import LevelsResult, Result
from stratcore.result import AnyResult
from stratcore.wording import answer, methods, terms
from stratcore.wording.display import Display
from stratcore.wording.levels import answer as levels_answer
from stratcore.wording.levels import methods as levels_methods
from stratcore.wording.levels import tables as levels_tables
from stratcore.wording.paper import attack_rates, characteristics, summary
from stratcore.wording.paper.main_table import main_table, models_sentence, other_rows_sentence
from stratcore.wording.paper.notes import contrasts_of
from stratcore.wording.paper.subgroups import subgroups_sentence, subgroups_table
from stratcore.wording.reader import for_a_reader
from stratcore.wording.results_sentence import journal_sentence
from stratcore.wording.strata_table import strata_table

_MOST_ROWS_BY_LEVEL = 40  # of a table within strata that still stands among the results


@dataclass(frozen=True)
class About:
    """What the user calls an analysis, their notes, and the name of its file."""

    name: str = ""
    notes: str = ""
    file: str = ""


def _results_sentence(result: AnyResult) -> str:
    words = journal_sentence(result) if isinstance(result, Result) else levels_answer.journal_sentence(result)
    return for_a_reader(words)


def _methods(result: AnyResult) -> str:
    return methods.methods(result) if isinstance(result, Result) else levels_methods.methods(result)


def _cautions(result: AnyResult) -> list[Text]:
    texts = [finding.text for finding in result.findings if finding.kind == "warning"]
    texts += [
        f"A table is missing or incomplete. {fault}"
        for fault in (result.tables.paper.faults if result.tables.paper else ())
    ]
    return [Text(for_a_reader(text), "warning") for text in texts]


def main_plot(result: AnyResult) -> Figure:
    return strata_forest(result) if isinstance(result, Result) else levels_plot(result)


def _attack_rates(result: AnyResult) -> list[Block | None]:
    exposures = summary.screened(result)
    table = attack_rates.attack_rate_table(exposures)
    return [Text(attack_rates.attack_rate_sentence(exposures, result.tables.paper), cites=(table,)), table]


def _people(result: AnyResult, flow: Display | None) -> list[Block | None]:
    table = characteristics.characteristics_table(result)
    sentences = (characteristics.flow_sentence(result), characteristics.characteristics_sentence(result))
    return [Text(" ".join(filter(None, sentences)), cites=(table, flow)), table] if table or flow else []


def _within_strata(result: AnyResult) -> tuple[Display | None, bool]:
    """The table, and whether it is short enough, and says enough, to stand among the results."""
    by_score = bool(result.tables.source and result.tables.source.propensity)
    if isinstance(result, LevelsResult):
        table = levels_tables.table_by_stratum(result)
        return table, table is not None and result.verdict.differs and len(table.rows) <= _MOST_ROWS_BY_LEVEL
    table = strata_table(result) if result.stratified else None
    return table, not by_score and bool(result.matched or len(result.tables) <= MOST_ROWS)


def _association(result: AnyResult, strata: Display | None, plot: Figure | None) -> list[Block | None]:
    table = main_table(result)
    if not result.models:
        return [Text(_results_sentence(result), cites=(table, strata, plot)), *_cautions(result), table, strata, plot]
    sets = plots.models_forest(result)
    first: list[Block | None] = [Text(models_sentence(result), cites=(table, sets)), *_cautions(result), table, sets]
    if not result.stratified:  # a crude analysis adds nothing here, and its sentence would pass for the result
        return first
    words = f"{other_rows_sentence(result)} {_results_sentence(result)}".strip()
    return [*first, Text(words, cites=(strata, plot)), strata, plot]


def _subgroups(result: AnyResult) -> list[Block | None]:
    table, plot = subgroups_table(result), plots.subgroups_forest(result)
    return [Text(subgroups_sentence(result), cites=(table, plot)), table, plot]


def _title(result: AnyResult) -> str:
    if summary.screened(result) or result.models or any(each.subgroups for each in contrasts_of(result)):
        return terms.pair(result)
    return answer.question(result)


def analysis_report(result: AnyResult, about: About) -> Report:
    source = (result.models[0] if result.models else result).tables.source
    flow = characteristics.flow_table(result) if source and source.exclusions else None
    strata, leads = _within_strata(result)
    has_plot = isinstance(result, LevelsResult) or (result.stratified and not result.matched)
    plot = main_plot(result) if has_plot else None
    plot_leads = leads or isinstance(result, LevelsResult)
    results = [
        *_attack_rates(result),
        *_people(result, flow),
        *_association(result, strata if leads else None, plot if plot_leads else None),
        *_subgroups(result),
    ]
    assumptions = "" if result.options.design == "trial" else answer.ASSUMPTIONS
    blocks = [
        *(Text(line) for line in about.notes.splitlines() if line.strip()),
        *section("Results", *results),
        *section("Methods", Text(_methods(result)), Text(assumptions)),
        *appendix(result, flow, [None if leads else strata, None if plot_leads else plot]),
    ]
    return Report(about.name or _title(result), blocks, about.file)


def comparison_report(comparison: Comparison) -> Report:
    table, plot, differences = comparison.estimates_table(), comparison.forest(), comparison.differences_table()
    opening = Text(f"We compared {len(comparison.analyses)} analyses.", cites=(table, plot, differences))
    warnings = (Text(text, "warning") for text in comparison.warnings())
    each_one: list[Block] = []
    for each in comparison.analyses:
        texts = Text(_results_sentence(each.result)), *_cautions(each.result), Text(_methods(each.result))
        each_one += section(Text(each.name, "subheading"), *texts)
    blocks = [
        *section("Results", opening, *warnings, table, plot, Text(answer.ASSUMPTIONS)),
        *section(Text("Appendix: each analysis", "appendix"), differences, *each_one),
    ]
    return Report("Comparison of analyses", blocks)
