"""The picture of a causal diagram."""

import random
from itertools import combinations

import pytest

from stratapp.charts.diagram import analysis_diagram, diagram_chart
from stratapp.charts.layering import arrange
from stratcore.causal.diagram import Diagram, parse_diagram
from stratcore.names import Label, Names


def labels(figure):
    return [row["label"] for row in figure.chart.layer[-1].data.values]


@pytest.mark.parametrize("seed", range(20))
def test_arrows_point_down_and_names_never_overlap(seed):
    draw = random.Random(seed)
    widths = {f"v{i}": draw.uniform(1, 11.5) for i in range(draw.randint(2, 30))}
    diagram = Diagram(tuple(widths), tuple(pair for pair in combinations(widths, 2) if draw.random() < 0.12))
    plan = arrange(diagram, widths)
    assert plan.ems <= 32.001
    assert all(plan.places[cause][1] < plan.places[effect][1] for cause, effect in diagram.arrows)
    for (one, (x, layer)), (other, (other_x, other_layer)) in combinations(plan.places.items(), 2):
        assert layer != other_layer or abs(x - other_x) * plan.ems > (widths[one] + widths[other]) / 2


def test_names_are_drawn_whole():
    names = [f"systolic_blood_pressure_at_visit_{i}" for i in range(8)] + ["W" * 40 + end for end in "AB"]
    figure = diagram_chart(parse_diagram("\n".join(f"{name} -> y" for name in names)), None, "y")
    assert all(name in "".join(labels(figure)) for name in names)
    assert "…" not in figure.svg().decode()


def test_a_report_uses_display_names_unless_two_would_be_the_same():
    diagram, names = parse_diagram("age -> qsmk -> death"), Names("qsmk", "death", ("age",))
    named, alike = (analysis_diagram(diagram, names.with_labels((Label("qsmk", to),))) for to in ("Quit", "death"))
    assert (labels(named), labels(alike)) == (["[age]", "Quit", "death"], ["[age]", "qsmk", "death"])
    assert labels(analysis_diagram(diagram, Names("drug", "cure", ("age",))))[0] == "age"


def test_a_diagram_too_large_to_follow_is_not_drawn():
    assert diagram_chart(parse_diagram("\n".join(f"v{i} -> y" for i in range(199))), None, "y") is None
