"""Charts of covariates: a column's histogram, and the overlap and balance of a propensity score."""

from collections.abc import Sequence

import altair as alt

from stratapp.charts import figure, palette
from stratapp.charts.figure import Figure, layer_of
from stratcore.intake.coding.propensity import BALANCED
from stratcore.names import Names
from stratcore.source import PropensityFit
from stratcore.wording.numbers import listing

_MOST_TERMS = 40
_UNNAMED = Names()


def histogram(name: str, bins: Sequence[tuple[float, float, int]], cuts: Sequence[float]) -> Figure:
    bars = [{"x": start, "end": end, "rows": rows} for start, end, rows in bins]
    x = alt.X("x:Q", scale=alt.Scale(zero=False, nice=False), axis=alt.Axis(title=name, format="~f"))
    y = alt.Y("rows:Q", axis=alt.Axis(title="Rows", tickCount=3, tickMinStep=1))
    layers = [
        layer_of("bars", bars)
        .mark_rect(color=palette.BLUE, opacity=0.75)
        .encode(x=x, x2="end", y=y, y2=alt.Y2Datum(0)),
        layer_of("cuts", [{"x": cut} for cut in cuts]).mark_rule(color=palette.ORANGE, strokeWidth=2).encode(x=x),
    ]
    shows = f"Rows by {name}."
    if bins:
        start, end, _ = max(bins, key=lambda each: each[2])
        shows += f" Values run from {bins[0][0]:g} to {bins[-1][1]:g}, and are commonest from {start:g} to {end:g}."
    if cuts:
        shows += f" Cut at {listing([f'{cut:g}' for cut in cuts])}."
    return figure.compose("Histogram", layers if cuts else layers[:1], 80, shows=shows)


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
    shows = " ".join(
        f"Scores of the {group.lower()} run from {held[0]['x']:.2f} to {held[-1]['end']:.2f}."
        for group in ("Exposed", "Unexposed")
        if (held := [bar for bar in bars if bar["group"] == group and bar["people"]])
    )
    return figure.compose("Overlap of the propensity score", [layer], 220, note, shows=shows)


def balance_chart(fit: PropensityFit, names: Names = _UNNAMED) -> Figure:
    terms = sorted(fit.balance, key=lambda each: -max(abs(each.before or 0), abs(each.after or 0)))[:_MOST_TERMS]
    rows = [{"row": row, "label": names.term(each.term)} for row, each in enumerate(terms)]
    stages = ["Before", "Within strata"]
    points = [
        {"row": row, "x": x, "stage": stage}
        for row, each in enumerate(terms)
        for stage, x in zip(stages, (each.before, each.after), strict=True)
        if x is not None
    ]
    x = alt.X("x:Q", axis=alt.Axis(title="Standardised difference, exposed − unexposed", tickCount=7))
    layers = [
        layer_of("zero", [{"x": 0}]).mark_rule(color=palette.GREY).encode(x=x),
        figure.dashed_lines("limits", [-BALANCED, BALANCED], x),
        layer_of("points", points)
        .mark_point(filled=True, opacity=1, size=100)
        .encode(
            x=x,
            y=figure.row_position(len(rows)),
            color=alt.Color("stage:N", scale=alt.Scale(domain=stages, range=[palette.ORANGE, palette.GREEN])),
            shape=alt.Shape("stage:N", scale=alt.Scale(domain=stages, range=["circle", "diamond"])),
        ),
        figure.row_labels(rows, len(rows)),
    ]
    note = f"Between the dashed lines, at ±{BALANCED}, a covariate is usually called balanced."
    if len(fit.balance) > len(terms):
        note += f" Shown are the {len(terms)} least balanced of {len(fit.balance):,} terms."
    before = sum(abs(each.before or 0) > BALANCED for each in fit.balance)
    after = [names.term(each.term) for each in fit.balance if abs(each.after or 0) > BALANCED]
    shows = f"Terms with a standardised difference above {BALANCED}: {before} of {len(fit.balance)} before"
    shows += f" stratifying, and {listing(after) or 'none'} within strata."
    return figure.compose("Balance before and within strata", layers, figure.rows_height(len(rows)), note, shows=shows)
