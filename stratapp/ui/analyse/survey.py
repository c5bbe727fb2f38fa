"""Choosing a sample's weights, clusters and survey strata."""

import re
from dataclasses import replace

import streamlit as st

from stratapp.ui import show, widgets
from stratapp.ui.analyse import stratifiers, suggestions
from stratapp.work.editing import Work
from stratapp.work.file_columns import FileColumns
from stratcore.intake.mapping import Mapping, Variable
from stratcore.intake.vocabulary import words_of

# For each part: its label, what it is, and the names that such columns have in well-known surveys.
_PARTS = {
    "weight": (
        "Sampling weight",
        "How many people each row stands for. Rows that only repeat are a count, under “Each row is”.",
        r"wt ?(?:mec|int|saf|dr).*|.*\b(?:p?weights?|wgt|wt|pw|w|llcpwt)\b.*|h?v ?005",
    ),
    "cluster": (
        "Cluster",
        "The primary sampling unit, the unit that was randomised, or the person where each has several rows.",
        r".*(?:psu|cluster|household|village|school).*|h?v ?021",
    ),
    "survey_strata": (
        "Survey strata",
        "The strata within which the clusters were drawn. To adjust for a column, stratify by it.",
        r".*(?:strat|sdmvstra|ststr).*|h?v ?022",
    ),
}
_SAMPLING_UNIT = re.compile(r"psu|v ?021")


def _likely(columns: FileColumns, part: str) -> list[str]:
    return [name for name in columns.names() if re.fullmatch(_PARTS[part][2], words_of(name))]


def offer(work: Work, columns: FileColumns, mapping: Mapping) -> None:
    """A button, where the names show a survey. A weight alone is as likely to be of a body."""
    weights, clusters, strata = ([x for x in _likely(columns, part) if x not in mapping.roles] for part in _PARTS)
    units = [name for name in clusters if _SAMPLING_UNIT.search(words_of(name))]
    if mapping.design_columns or not (mapping.exposure and len(weights) == len(units) == 1 and len(strata) == 1):
        return
    parts = {"weight": weights[0], "cluster": units[0], "survey_strata": Variable(strata[0])}
    label = show.plain(f"Use the survey design: “{weights[0]}”, “{units[0]}” and “{strata[0]}”")
    st.button(
        label, icon=":material/lightbulb:", width="stretch", on_click=suggestions.choose, args=(work,), kwargs=parts
    )


def _column(columns: FileColumns, part: str, earlier: str | None) -> str | None:
    (label, why, _), likely = _PARTS[part], _likely(columns, part)
    looks = {"format_func": lambda name: columns.title(name) if name else "None", "help": why}
    return widgets.one_of(label, ["", *columns.names(likely)], earlier or "", f"survey {part}", **looks) or None


def choose(columns: FileColumns, mapping: Mapping) -> Mapping:
    before = mapping.survey_strata
    weight, cluster = _column(columns, "weight", mapping.weight), _column(columns, "cluster", mapping.cluster)
    name, strata = _column(columns, "survey_strata", before.column if before else None), None
    with st.container():
        if name:
            strata, about = before if before and before.column == name else Variable(name), columns.profile(name)
            if about.labels:
                with widgets.section("Merge survey strata", bool(strata.merges)):
                    st.caption("Where one has a single cluster, type the same new name beside it and a like one.")
                    strata = stratifiers.merges(about, strata, "survey")
        if weight or cluster or name:
            show.text("Use the whole survey's file. To study part of it, restrict the population here.", "small")
    return replace(mapping, weight=weight, cluster=cluster, survey_strata=strata)
