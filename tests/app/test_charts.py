"""Charts are valid Vega-Lite, draw, and say what they leave out."""

import io
import math
import re
from html import unescape

import pytest
from PIL import Image

from stratapp.charts import covariates, explanation
from stratapp.charts.axis import EffectAxis
from stratapp.charts.diagram import diagram_chart
from stratapp.charts.forest import influence_forest, strata_forest
from stratapp.charts.forest_plot import forest
from stratapp.charts.forest_text import Line
from stratapp.charts.printing import Look
from stratapp.examples import simulated
from stratcore import tabulate
from stratcore.causal.diagram import parse_diagram
from stratcore.stats.inference import Interval
from tests.support import DRUG, TESTS, need, result_of


def test_every_kind_of_chart_is_valid_and_draws():
    result = result_of([*DRUG, [3, 0, 0, 4], [0, 0, 5, 5]], haldane=False)
    fit = tabulate(
        TESTS / "reference" / "propensity.csv", "treated", "died", propensity=["age", "site"]
    ).source.propensity
    figures = [strata_forest(result), influence_forest(result), explanation.steps_chart(result)]
    figures += [*explanation.cause_charts(result), explanation.risks_chart(result)]
    figures += [
        covariates.overlap_chart(fit),
        covariates.balance_chart(fit),
        covariates.histogram('"\\', [(0, 1, 5)], [0.5]),
    ]
    for figure in [
        *figures,
        diagram_chart(parse_diagram(simulated.COHORT_DIAGRAM), "night_work", "hypertension", ["age"]),
    ]:
        figure.chart.to_dict(validate=True)
        assert b"NaN" not in figure.svg(), figure.title
        assert len(figure.alt) > len(figure.title) + 20


def test_limits_off_the_axis_become_arrows():
    assert "An arrow marks" in strata_forest(result_of([*DRUG, [1, 1, 1, 1]])).note
    assert "An arrow marks" not in strata_forest(result_of()).note


def test_with_many_strata_the_plot_says_what_it_left_out():
    assert "the other 170 count" in strata_forest(result_of(DRUG * 100)).note


@pytest.mark.parametrize(
    ("ratio", "values", "ticks"),
    [(True, [0.4, 12], [0.5, 1, 2, 5, 10]), (True, [0.01, 1000], [0.01, 0.1, 1, 10, 100, 1000]),
     (True, [0, math.inf, None], [1, 1.5]), (False, [-0.1, 0.3], [-0.1, 0, 0.1, 0.2, 0.3])],
)  # fmt: skip
def test_ticks_are_round(ratio, values, ticks):
    assert EffectAxis.around(ratio, values).ticks() == pytest.approx(ticks)


def texts_of(svg):
    return [unescape(text) for text in re.findall(r"<text[^>]*>([^<]*)", svg.decode())]


def test_the_forest_plot_has_what_a_review_prints():
    """The weights of the odds ratio are bc/N: 7 and 8.75."""
    plot = strata_forest(result_of())
    texts = texts_of(plot.svg())
    assert {"Exposed", "Unexposed", "Weight", "30/100", "20/100", "44.4%", "55.6%", "80/200"} <= set(texts)
    assert {"← Lower odds if exposed", "Higher odds if exposed\xa0→"} <= set(texts)
    assert any(text.startswith("Homogeneity") and "I² = 0%" in text for text in texts)
    corners = next(layer.data.values for layer in plot.chart.layer if layer.data.name == "diamonds")
    assert [corner["x"] for corner in corners] == pytest.approx([1.169346, 1.793651, 2.751267, 1.793651])
    assert "Adjusted: 1.79 (1.17 to 2.75)" in plot.alt


@pytest.mark.parametrize(("columns", "millimetres"), [(1, 85), (2, 180)])
def test_files_are_as_wide_as_a_journals_columns(columns, millimetres):
    drawing = strata_forest(result_of()).drawing(Look(columns, grey=True))
    assert f'width="{millimetres}mm"'.encode() in drawing.svg()
    assert {"30/100", "44.4%"} <= set(texts_of(drawing.svg()))
    picture = Image.open(io.BytesIO(drawing.png(150))).convert("RGB")
    assert picture.width == pytest.approx(millimetres / 25.4 * 150, abs=1)
    assert all(red == green == blue for _, (red, green, blue) in picture.getcolors())
    points = float(re.search(rb"/MediaBox ?\[0 0 ([\d.]+)", drawing.pdf())[1])
    assert points == pytest.approx(millimetres / 25.4 * 72, abs=0.1)


@pytest.mark.parametrize(("one", "other"), [("年龄", "女性"), ("อายุ", "หญิง"), ("उम्र", "स्त्र")])
def test_other_scripts_are_drawn_beside_latin_letters(one, other):
    """Boxes would look alike, whatever they stand for."""
    plots = [strata_forest(result_of(labels=[f"Age {word} 65", "x"])) for word in (one, other)]
    need(not plots[0].missing_font(), "Noto fonts")
    assert plots[0].drawing().png(100) != plots[1].drawing().png(100)


def test_a_missing_font_is_named():
    assert "“\U0010fff0”" in strata_forest(result_of(labels=["a \U0010fff0", "Zürich ≥ 5"])).missing_font()
    assert not strata_forest(result_of(labels=["Ж", "Zürich ≥ 5"])).missing_font()


def test_the_line_of_no_association_breaks_for_words_in_its_way():
    lines = [
        Line("A heading that is long enough to run on over the plot, past the line", None),
        Line("a", Interval(4, 2, 8)),
    ]
    layers = forest("Plot", lines, "risk_ratio", "Risk ratio").spec()["layer"]
    stretches = next(layer["data"]["values"] for layer in layers if layer["data"]["name"] == "null")
    for layout in ("wide", "stacked", "phone"):
        crossed = {row for x in stretches if x["layout"] == layout for row in (0, 1) if x["row"] < row < x["end"]}
        assert crossed == {1}
