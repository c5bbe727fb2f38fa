"""The appendix of a report: how the data were read, and the checks behind the results."""

from collections.abc import Sequence
from dataclasses import replace

from stratapp.charts import covariates, explanation
from stratapp.reports.document import Block, Text, section
from stratcore import LevelsResult, Result
from stratcore.wording import depth_tables, main_tables, survey
from stratcore.wording.display import Display
from stratcore.wording.levels import tables as levels_tables
from stratcore.wording.reader import for_a_reader
from stratcore.wording.summary import reading

_SAID_ELSEWHERE = ("missing_data", "restricted")  # as notes, these only repeat the table of rows


def _for_print(block: Block | None, caption: str = "") -> Block | None:
    if isinstance(block, Display):
        notes = list(filter(None, map(for_a_reader, block.notes)))
        return replace(block, notes=notes, caption=caption or block.caption)
    return replace(block, caption=caption) if block and caption and not isinstance(block, Text) else block


def _on_one_scale(table: Display | None, result: Result) -> Display | None:
    """Without the measures that do not lead, for which an upright page has no room."""
    if table is None:
        return None
    others = {main_tables.heading(result, measure) for measure in result.measures if measure != result.measure}
    rows = [
        ["" if str(head) in others else x for head, x in zip(table.columns, row, strict=False)] for row in table.rows
    ]
    return replace(table, rows=rows).trimmed()


def _estimates_and_tests(result: Result | LevelsResult) -> list[Block | None]:
    if isinstance(result, LevelsResult):
        return [levels_tables.tests_table(result), levels_tables.contrasts_table(result) if result.contrasts else None]
    return [
        _for_print(main_tables.estimates_table(result), "The association on each scale"),
        _for_print(
            main_tables.tests_table(result), "Tests of association and of homogeneity" if result.stratified else ""
        ),
        _for_print(depth_tables.homogeneity_table(result), "Effect modification on each scale"),
        _for_print(_on_one_scale(main_tables.standardized_table(result), result), "Directly standardised results"),
        main_tables.smr_table(result),
        _for_print(depth_tables.impact_table(result), "Measures of impact, if the association is causal"),
    ]


def _adjustment(result: Result | LevelsResult) -> list[Block | None]:
    blocks: list[Block | None] = []
    if isinstance(result, Result) and (change := result.verdict.change) and change.cause != "little":
        blocks.append(explanation.steps_chart(result))
    if result.options.diagram:
        from stratapp.charts.diagram import analysis_diagram

        blocks.append(analysis_diagram(result.options.diagram, result.tables.names))
    models: Sequence[Result | LevelsResult] = result.models
    for where, each in [("", result), *((f", in model {i}", x) for i, x in enumerate(models, start=1))]:
        if each.tables.source and (fit := each.tables.source.propensity) and isinstance(each, Result):
            blocks.append(_for_print(covariates.overlap_chart(fit), f"Overlap of the propensity score{where}"))
            blocks.append(_for_print(depth_tables.balance_table(each), f"Balance within propensity strata{where}"))
    return blocks


def appendix(result: Result | LevelsResult, flow: Display | None, of_strata: Sequence[Block | None]) -> list[Block]:
    source = result.tables.source
    read = " ".join([reading(result), *map(for_a_reader, source.notes if source else ())]).strip()
    notes = (each for each in result.findings if each.kind == "note" and each.code not in _SAID_ELSEWHERE)
    findings = [Text(for_a_reader(each.text)) for each in notes]
    crude_only = bool(result.models) and not result.stratified
    return section(
        Text("Appendix: checks", "appendix"),
        *section(Text("Data", "subheading"), Text(read), flow, _for_print(survey.design_table(result))),
        *section(Text("Findings", "subheading"), *([] if crude_only else findings)),
        *section(Text("Strata", "subheading"), *of_strata),
        *section(Text("Estimates and tests", "subheading"), *([] if crude_only else _estimates_and_tests(result))),
        *section(Text("Adjustment", "subheading"), *_adjustment(result)),
    )
