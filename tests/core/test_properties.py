"""What must hold for any counts."""

import json
import math
import re
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stratapp.reports.content import About, analysis_report
from stratapp.reports.document import Text
from stratcore.wording import depth_tables, main_tables
from stratcore.wording.display import Display
from tests.support import result_of

COUNT = st.one_of(st.integers(0, 3), st.integers(0, 60), st.sampled_from([1000, 10**6, 10**12]))
STRATA = st.lists(st.lists(COUNT, min_size=4, max_size=4), min_size=1, max_size=6)
MODEST = st.lists(st.lists(st.integers(0, 40), min_size=4, max_size=4), min_size=1, max_size=6)
OPTIONS = st.sampled_from(
    [{}, {"measure": "rr"}, {"measure": "rd"}, {"design": "case-control"}, {"haldane": False}, {"rates": True},
     {"rates": True, "measure": "rd", "haldane": False}]
)  # fmt: skip


def figures(part):
    """Every number in a part of the JSON, with NaN for what is undefined."""
    if isinstance(part, dict):
        return [x for key, value in part.items() if key != "note" for x in figures(value)]
    return [math.nan if part is None else float(part)]


def same(one, other):
    return figures(one) == pytest.approx(figures(other), rel=1e-7, abs=1e-7, nan_ok=True)


@settings(max_examples=60)  # each has two exact analyses
@given(MODEST, st.randoms())
def test_the_order_of_strata_changes_nothing(strata, random):
    one, other = (result_of(rows, exact=True).to_dict() for rows in (strata, random.sample(strata, len(strata))))
    for part in ("mantel_haenszel", "tests", "standardized", "exact"):
        assert same(one[part], other[part])
    assert {f["code"] for f in one["findings"]} == {f["code"] for f in other["findings"]}


@given(MODEST)
def test_swapping_the_groups_inverts_ratios_and_negates_differences(strata):
    def mirror(value, measure):
        if value is None or measure == "risk_difference":
            return value and -value
        return 1 / value if value else math.inf

    one, other = result_of(strata), result_of([row[2:] + row[:2] for row in strata])
    for mine, theirs in zip(*((r.crude, r.mantel_haenszel, *r.strata) for r in (one, other)), strict=True):
        for measure in one.measures:
            x, y = mine[measure], theirs[measure]
            for value, mirrored in ((x.estimate, y.estimate), (x.lower, y.upper), (x.upper, y.lower)):
                assert same(mirror(value, measure), mirrored)


def report_blocks(strata, options):
    if options.get("rates"):
        strata = [[a * bool(b), b, c * bool(d), d] for a, b, c, d in strata]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result = result_of(strata, exact=None, **options)
        json.dumps(result.to_dict(), allow_nan=False)
        blocks = analysis_report(result, About()).blocks
        blocks += [main_tables.stratum_details_table(result), depth_tables.joint_effects_table(result)]
        blocks += [depth_tables.steps_table(result), depth_tables.sparsity_table(result)]
    return filter(None, blocks)


@given(STRATA, OPTIONS)
def test_no_counts_crash_warn_or_show_raw_values(strata, options):
    for block in report_blocks(strata, options):
        if isinstance(block, Text | Display):
            shown = block.text if isinstance(block, Text) else block.as_text()
            assert not re.search(r"\b(nan|None|inf)\b|\.\d{12}", shown), shown


@settings(max_examples=25)  # a chart is slow to build
@given(STRATA, OPTIONS)
def test_charts_hold_only_finite_numbers(strata, options):
    for block in report_blocks(strata, options):
        if not isinstance(block, Text | Display):
            assert json.dumps(block.spec(), allow_nan=False)
