"""The public names, and results in a notebook."""

import doctest
import subprocess
import sys

import pytest

import stratcore
from stratcore import analysis
from stratcore.wording.numbers import figure, p_value, percent
from tests.support import result_of


def test_public_names():
    assert set(stratcore.__all__) == {
        "InputError",
        "LevelsResult",
        "RateTables",
        "Result",
        "Tables",
        "__version__",
        "analyze",
        "tabulate",
    }


def test_heavy_libraries_load_only_when_used():
    code = "import sys, stratapp.cli.analyze; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert not loaded & {"pandas", "streamlit", "altair", "duckdb", "sqlalchemy", "networkx", "scipy.stats"}


def test_the_example_in_the_docstring():
    assert tuple(doctest.testmod(analysis)) == (0, 3)


def test_tidy_frames():
    result = result_of()
    estimates = result.to_frame().set_index(["kind", "measure"]).sort_index()
    assert estimates.loc[("mantel_haenszel", "odds_ratio"), "estimate"].item() == pytest.approx(28.25 / 15.75)
    assert result.to_frame("strata")["a"].tolist() == [30, 50]
    assert "breslow_day" in result.to_frame("tests")["test"].tolist()


def test_a_notebook_shows_a_table_with_labels_as_text():
    html = result_of(labels=["<script>", "b"])._repr_html_()
    assert "<table" in html
    assert "&lt;script&gt;" in html
    assert "<script>" not in html


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (figure(1.7936), "1.79"),
        (figure(0.00432), "0.0043"),
        (figure(None), "–"),
        (figure(float("inf")), "∞"),
        (p_value(0.0004), "<0.001"),
        (p_value(0.0495), "0.050"),
        (percent(-0.0203, signed=True), "-2.0%"),
    ],
)
def test_rounding(shown, expected):
    assert shown == expected
