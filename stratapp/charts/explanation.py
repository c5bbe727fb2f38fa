"""Charts that explain a result: the way from crude to adjusted, its causes, and risks by stratum."""

import math

import altair as alt

from stratapp.charts import figure, palette
from stratapp.charts.axis import EffectAxis
from stratapp.charts.figure import MOST_ROWS, Figure, layer_of
from stratcore import Result
from stratcore.stats.inference import is_ratio
from stratcore.wording import depth_tables, numbers
from stratcore.wording.terms import capital, measure_name

_CAUSE_COLOURS = {"positivity": palette.GREY, "confounding": palette.ORANGE, "non_collapsibility": palette.BLUE}


def steps_chart(result: Result) -> Figure | None:
    """Each estimate on the way as a point, and between them an arrow for the cause of the step."""
    stops, measure = depth_tables.stops(result), result.measure
    values = [x for _, x in stops if x is not None and math.isfinite(x) and (x > 0 or not is_ratio(measure))]
    if not result.stratified or not stops or len(values) < len(stops):
        return None
    axis, count = EffectAxis.around(is_ratio(measure), values), 2 * len(stops) - 1
    points = [
        {"row": 2 * i, "x": value, "label": f"{name}: {numbers.effect(value, measure)}"}
        for i, (name, value) in enumerate(stops)
    ]
    arrows = [
        {
            "row": 2 * i + 1,
            "x": values[i],
            "end": values[i + 1],
            "label": f"{depth_tables.step_name(result, step)} {depth_tables.step_size(result, step)}".strip(),
            "colour": _CAUSE_COLOURS[step.cause],
            "shape": "stroke"
            if math.isclose(*values[i : i + 2])
            else "triangle-" + ("right" if values[i + 1] > values[i] else "left"),
        }
        for i, step in enumerate(result.confounding.steps)
    ]
    title = capital(measure_name(result))
    x, y, colour = axis.x("x", title), figure.row_position(count), alt.Color("colour:N", scale=None)
    layers = [
        figure.dashed_lines("null", [axis.null], x),
        layer_of("arrows", arrows).mark_rule(strokeWidth=4).encode(x=x, x2="end", y=y, color=colour),
        layer_of("heads", arrows)
        .mark_point(filled=True, opacity=1, size=170)
        .encode(x=axis.x("end", title), y=y, color=colour, shape=alt.Shape("shape:N", scale=None)),
        layer_of("points", points).mark_circle(color=palette.INK, opacity=1, size=90).encode(x=x, y=y),
        figure.row_labels(points, count, bold=True),
        figure.row_labels(arrows, count),
    ]
    note = "Each percentage is (before − after) / after."
    if result.confounding.measure != measure:
        note = "A difference that may be zero has no change as a percentage."
    if result.options.design == "case-control":
        note += " A case-control study gives no risks, so non-collapsibility cannot be split off."
    shows = f"{title} at each step. {'; '.join(str(row['label']) for row in points)}."
    return figure.compose("From crude to adjusted", layers, figure.rows_height(count), note, shows=shows)


def _profile(result: Result) -> tuple[list[tuple[str, float | None, float | None, float | None]], str]:
    """The profile of the largest strata, and a note on any left out."""
    if not result.stratified or result.matched:
        return [], ""
    profile, sizes = depth_tables.stratum_profile(result), result.tables.cells.total
    chosen = sorted((-sizes).argsort(kind="stable")[:MOST_ROWS].tolist())
    note = f"The {MOST_ROWS} largest of {len(profile):,} strata." if len(profile) > MOST_ROWS else ""
    return [profile[i] for i in chosen], note


def _is_share(result: Result) -> bool:
    return not result.tables.rates and result.options.design != "case-control"


def _level_axis(title: str, share: bool) -> alt.X:
    return alt.X(
        "x:Q", scale=alt.Scale(zero=True), axis=alt.Axis(title=title, format="~%" if share else "~g", tickCount=5)
    )


def _bars(title: str, values: list[tuple[str, float | None]], share: bool, colour: str, note: str) -> Figure:
    rows = [
        {"row": row, "label": label, "x": x or 0, "figure": numbers.percent(x) if share else numbers.figure(x)}
        for row, (label, x) in enumerate(values)
    ]
    x, y = _level_axis(title, share), figure.row_position(len(rows))
    layers = [
        layer_of("bars", rows).mark_rule(color=colour, strokeWidth=12).encode(x=x, x2=alt.X2Datum(0), y=y),
        layer_of("figures", rows).mark_text(align="left", dx=5).encode(x=x, y=y, text="figure:N"),
        figure.row_labels(rows, len(rows)),
    ]
    shows = f"A bar for each stratum. {figure.read_out(rows)}"
    return figure.compose(title, layers, figure.rows_height(len(rows)), note, shows=shows)


def cause_charts(result: Result) -> list[Figure]:
    """A confounder is linked both to the exposure and, among the unexposed, to the outcome."""
    (profile, note), (share, level) = _profile(result), depth_tables.profile_names(result)
    if not profile:
        return []
    return [
        _bars(share, [(row[0], row[1]) for row in profile], True, palette.ORANGE, note),
        _bars(
            f"{level} in the unexposed", [(row[0], row[2]) for row in profile], _is_share(result), palette.BLUE, note
        ),
    ]


def risks_chart(result: Result) -> Figure | None:
    (profile, note), level = _profile(result), depth_tables.profile_names(result)[1]
    if not profile:
        return None
    show = numbers.percent if _is_share(result) else numbers.figure
    rows = [
        {"row": row, "label": label, "x": unexposed, "end": exposed, "figure": f"{show(exposed)} vs {show(unexposed)}"}
        for row, (label, _, unexposed, exposed) in enumerate(profile)
    ]
    points = [
        {"row": row["row"], "x": row[key], "group": group}
        for row in rows
        for key, group in (("x", "Unexposed"), ("end", "Exposed"))
        if row[key] is not None
    ]
    gaps = [row for row in rows if None not in (row["x"], row["end"])]
    x, y = _level_axis(level, _is_share(result)), figure.row_position(len(rows))
    shapes = alt.Scale(domain=["Exposed", "Unexposed"], range=["diamond", "circle"])
    layers = [
        layer_of("gaps", gaps).mark_rule(color=palette.GREY, strokeWidth=2).encode(x=x, x2="end", y=y),
        layer_of("points", points)
        .mark_point(filled=True, opacity=1, size=130)
        .encode(x=x, y=y, color=alt.Color("group:N", scale=figure.GROUPS), shape=alt.Shape("group:N", scale=shapes)),
        figure.row_figures(rows, len(rows)),
        figure.row_labels(rows, len(rows)),
    ]
    if result.options.design != "case-control":
        note = f"Gaps of unequal length are modification on the additive scale. {note}".strip()
    shows = f"The exposed against the unexposed. {figure.read_out(rows)}"
    return figure.compose(f"{level} by stratum and exposure", layers, figure.rows_height(len(rows)), note, shows=shows)
