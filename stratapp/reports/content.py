"""What a report says, in order, whatever its format."""

from dataclasses import dataclass

from stratapp.charts import covariates, explanation
from stratapp.charts.forest import strata_forest
from stratapp.comparison import Comparison
from stratapp.reports.document import Block, Report, Text, section
from stratcore import Result, __version__
from stratcore.wording import answer, depth_tables, main_tables
from stratcore.wording.methods import methods
from stratcore.wording.strata_table import strata_table
from stratcore.wording.summary import reading


@dataclass(frozen=True)
class About:
    """What the user calls an analysis, their notes, and the name of its file."""

    name: str = ""
    notes: str = ""
    file: str = ""


def _stratifier_choice(result: Result) -> list[Block | None]:
    blocks: list[Block | None] = []
    if result.options.diagram:
        from stratapp.charts.diagram import analysis_diagram

        blocks.append(analysis_diagram(result.options.diagram, result.tables.names))
    if result.tables.source and (fit := result.tables.source.propensity):
        blocks += [covariates.overlap_chart(fit), covariates.balance_chart(fit), depth_tables.balance_table(result)]
    return blocks


def analysis_report(result: Result, about: About) -> Report:
    blocks = [
        *section("Question", Text(answer.question(result)), *map(Text, about.notes.splitlines())),
        *section(
            "Answer",
            Text(" ".join(answer.answer(result))),
            *(
                Text(finding.text, "warning" if finding.kind == "warning" else "paragraph")
                for finding in result.findings
            ),
            strata_forest(result),
            strata_table(result),
        ),
        *section(
            "Data", Text(about.file and f"File: {about.file}"), Text(reading(result)), main_tables.rows_table(result)
        ),
        *section(
            "Estimates and tests",
            main_tables.estimates_table(result),
            main_tables.tests_table(result),
            main_tables.standardized_table(result),
            depth_tables.homogeneity_table(result),
            depth_tables.impact_table(result),
        ),
        *section("Confounding", explanation.steps_chart(result), *_stratifier_choice(result)),
        *section("Results sentence", Text(answer.journal_sentence(result))),
        *section("Methods", Text(methods(result)), Text(answer.ASSUMPTIONS)),
    ]
    return Report(about.name or "Stratified analysis", blocks)


def comparison_report(comparison: Comparison) -> Report:
    warnings = (Text(text, "warning") for text in comparison.warnings())
    blocks = section(
        "Results", *warnings, comparison.forest(), comparison.estimates_table(), comparison.differences_table()
    )
    for each in comparison.analyses:
        cautions = (Text(finding.text, "warning") for finding in each.result.findings if finding.kind == "warning")
        blocks += section(each.name, Text(answer.journal_sentence(each.result)), *cautions, Text(methods(each.result)))
    return Report(
        "Comparison of analyses",
        [*blocks, Text(f"{answer.ASSUMPTIONS} Computed by Stratified Analysis {__version__}.")],
    )
