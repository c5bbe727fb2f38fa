"""Charts of covariates: a column's histogram, and the overlap and balance of a propensity score."""

from collections.abc import Sequence

import altair as alt

from stratapp.charts import figure
from stratapp.charts.figure import Figure, layer_of
from stratcore.intake.coding.propensity import BALANCED
from stratcore.source import PropensityFit

_MOST_TERMS = 40


def histogram(name: str, bins: Sequence[tuple[float, float, int]], cuts: Sequence[float]) -> Figure:
    bars = [{"x": start, "end": end, "rows": rows} for start, end, rows in bins]
    x = alt.X("x:Q", scale=alt.Scale(zero=False, nice=False), axis=alt.Axis(title=name, format="~f"))
    y = alt.Y("rows:Q", axis=alt.Axis(title="Rows", tickCount=3, tickMinStep=1))
    layers = [
        layer_of("bars", bars).mark_rect(color=figure.BLUE, opacity=0.75).encode(x=x, x2="end", y=y, y2=alt.Y2Datum(0)),
        layer_of("cuts", [{"x": cut} for cut in cuts]).mark_rule(color=figure.ORANGE, strokeWidth=2).encode(x=x),
    ]
    return figure.compose("Histogram", layers if cuts else layers[:1], 80)


def overlap_chart(fit: PropensityFit) -> Figure:
    start, width = fit.span[0], (fit.span[1] - fit.span[0]) / len(fit.exposed_scores)
    bars = [
        {"x": start + i * width, "end": start + (i + 1) * width, "people": sign * people, "group": group}
        for group, sign, counts in (("Exposed", 1, fit.exposed_scores), ("Unexposed", -1, fit.unexposed_scores))
        for i, people in enumerate(counts)
    ]
    layer = (
        layer_of("bars", bars)
        .mark_rect()
        .encode(
            x=alt.X("x:Q", scale=alt.Scale(zero=False), axis=alt.Axis(title="Propensity score", tickCount=10)),
            x2="end",
            y=alt.Y("people:Q", axis=alt.Axis(title="People", labelExpr="format(abs(datum.value), ',')")),
            y2=alt.Y2Datum(0),
            color=alt.Color("group:N", scale=figure.GROUPS),
        )
    )
    note = (
        "Exposed above the line and unexposed below, before any trimming. Only where both occur can they be compared."
    )
    return figure.compose("Overlap of the propensity score", [layer], 220, note)


def balance_chart(fit: PropensityFit) -> Figure:
    terms = sorted(fit.balance, key=lambda each: -max(abs(each.before or 0), abs(each.after or 0)))[:_MOST_TERMS]
    rows = [{"row": row, "label": each.term} for row, each in enumerate(terms)]
    stages = ["Before", "Within strata"]
    points = [
        {"row": row, "x": x, "stage": stage}
        for row, each in enumerate(terms)
        for stage, x in zip(stages, (each.before, each.after), strict=True)
        if x is not None
    ]
    x = alt.X("x:Q", axis=alt.Axis(title="Standardised difference, exposed − unexposed", tickCount=7))
    layers = [
        layer_of("zero", [{"x": 0}]).mark_rule(color=figure.GREY).encode(x=x),
        figure.dashed_lines("limits", [-BALANCED, BALANCED], x),
        layer_of("points", points)
        .mark_point(filled=True, opacity=1, size=100)
        .encode(
            x=x,
            y=figure.row_position(len(rows)),
            color=alt.Color("stage:N", scale=alt.Scale(domain=stages, range=[figure.ORANGE, figure.GREEN])),
            shape=alt.Shape("stage:N", scale=alt.Scale(domain=stages, range=["circle", "diamond"])),
        ),
        figure.row_labels(rows, len(rows)),
    ]
    note = f"Between the dashed lines, at ±{BALANCED}, a covariate is usually called balanced."
    if len(fit.balance) > len(terms):
        note += f" Shown are the {len(terms)} least balanced of {len(fit.balance):,} terms."
    return figure.compose("Balance before and within strata", layers, figure.rows_height(len(rows)), note)
