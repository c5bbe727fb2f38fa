"""The tab "Tables for a paper". Its controls appear only while a file's rows are at hand."""

import streamlit as st

from stratapp.charts import paper as plots
from stratapp.ui import show
from stratapp.ui.paper import exhibit, line_list, models, names, plan
from stratapp.upload import Upload
from stratapp.work.data import TypedCounts
from stratapp.work.editing import Work
from stratcore import LevelsResult, Result
from stratcore.wording.levels import tables as levels_tables
from stratcore.wording.paper import characteristics, summary
from stratcore.wording.paper.main_table import main_table
from stratcore.wording.paper.notes import contrasts_of
from stratcore.wording.paper.subgroups import subgroups_sentence, subgroups_table
from stratcore.wording.strata_table import strata_table


def _main(work: Work, result: Result | LevelsResult, upload: Upload | None) -> None:
    if upload:
        models.choose(work, upload, result.tables.names)
    elif work.analysis.origin and not work.upload:
        show.text("To add or change adjustment sets or subgroups, upload the file again.", "small")
    exhibit.table(main_table(result))
    show.figure(plots.models_forest(result), titled=False)
    if isinstance(result, Result) and result.stratified:
        exhibit.table(strata_table(result))
    elif isinstance(result, LevelsResult) and result.verdict.differs:
        exhibit.table(levels_tables.table_by_stratum(result))


def _subgroups(work: Work, result: Result | LevelsResult, upload: Upload | None) -> None:
    if upload:
        plan.part(work, upload, "subgroups", "Subgroups", "Choose columns; each is taken on its own")
        adjusted = {name for model in work.mapping.paper.models for name in model.by}
        plan.bands(work, upload, [name for name in work.mapping.paper.subgroups if name not in adjusted])
    show.text(subgroups_sentence(result))
    show.figure(plots.subgroups_forest(result), titled=False)
    exhibit.table(subgroups_table(result))


def _people(work: Work, result: Result | LevelsResult, upload: Upload | None) -> None:
    if upload:
        plan.part(work, upload, "describe", "Characteristics", "Choose columns to describe in each exposure group")
    exhibit.table(characteristics.characteristics_table(result))
    exhibit.table(characteristics.flow_table(result))


def render(work: Work, result: Result | LevelsResult) -> None:
    upload, paper = work.upload if work.mapping.exposure else None, result.tables.paper
    # Each part has a container, so that one which comes or goes does not disturb the controls below it.
    with st.container():
        if not isinstance(work.data, TypedCounts):
            names.render(work, result.tables)
        exhibit.faults(paper.faults if paper else ())
    if isinstance(result, LevelsResult) and result.levels.outcome:
        exhibit.table(main_table(result))
        exhibit.table(levels_tables.tests_table(result))
    else:
        with st.container():
            if summary.screened(result) or (upload and work.mapping.paper.screen):
                line_list.in_the_tab(work, summary.screened(result), paper)
        for part in (_main, _subgroups):
            with st.container():
                part(work, result, upload)
    with st.container():
        _people(work, result, upload)
        if upload and contrasts_of(result) and not work.mapping.paper.screen:
            line_list.offer_in_the_tab(work, upload)
