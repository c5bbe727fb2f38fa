"""Choosing a sample's weights, clusters and survey strata."""

import re
from dataclasses import replace

import streamlit as st

from stratapp.ui import show, widgets
from stratapp.ui.analyse import stratifiers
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


def _column(columns: FileColumns, part: str, earlier: str | None) -> str | None:
    label, why, usual = _PARTS[part]
    likely = [name for name in columns.names() if re.fullmatch(usual, words_of(name))]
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
