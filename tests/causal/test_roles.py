"""Roles against their definitions, and which diagrams may judge an analysis."""

import random
from itertools import combinations

import networkx as nx
import pytest

from stratcore import Tables, analyze
from stratcore.causal.backdoor import Question
from stratcore.causal.diagram import Diagram
from stratcore.causal.roles import roles
from stratcore.prose import listing
from tests.causal.test_backdoor import is_open
from tests.support import DRUG, codes

MARKED = "age -> {night_work hypertension}\nsmoker -> {night_work hypertension}\nnight_work -> hypertension"
MARKED += "\nnight_work [exposure]\nhypertension [outcome]"


def test_confounders_are_the_variables_on_open_backdoor_paths():
    draw = random.Random(0)
    for _ in range(200):
        names = draw.sample("abcdefg", 7)
        arrows = tuple(pair for pair in combinations(names, 2) if draw.random() < 0.4)
        x, y = sorted(draw.sample(names, 2), key=names.index)
        question = Question(Diagram(tuple(names), arrows), x, y)
        graph = question.graph
        paths = [path for path in nx.all_simple_paths(graph.to_undirected(), x, y) if graph.has_edge(path[1], x)]
        on_open_paths = {name for path in paths if is_open(graph, path, set()) for name in path[1:-1]}
        found = {each.variable for each in roles(question) if each.role == "confounder"}
        assert found == on_open_paths - nx.descendants(graph, x)


@pytest.mark.parametrize(
    ("names", "reason"),
    [
        ({"exposure": "drug", "outcome": "cure", "by": "age"}, "exposure, “drug”, and its outcome, “cure”, are not in"),
        ({"exposure": "Night work", "outcome": "stroke", "by": "age"}, "analysis's outcome, “stroke”, is not in"),
        ({"exposure": "Night work", "outcome": "hypertension", "by": "site"}, "no variable “site”"),
        ({}, "does not say what it is stratified by"),
    ],
)
def test_a_diagram_never_judges_an_analysis_of_other_variables(names, reason):
    result = analyze(Tables.from_counts(DRUG, **names), diagram=MARKED)
    assert ("unchecked_diagram" in codes(result), result.verdict.report) == (True, "pooled")
    assert reason in result.verdict.diagram.reason


def test_marks_stand_in_for_variables_without_a_name():
    assert "invalid_adjustment" in codes(analyze(Tables.from_counts(DRUG, by="age"), diagram=MARKED))


@pytest.mark.parametrize("form", ["{long}{}", "{}{long}", "{long}{}{long}"])
def test_long_names_stay_apart_in_a_list(form):
    first, second = listing([form.format(i, long="x" * 70) for i in (1, 2)], quote=True).split(" and ")
    assert first != second
