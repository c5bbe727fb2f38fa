"""The charts of an analysis by levels: dose and response, and the shares of an outcome's levels."""

from dataclasses import replace
from itertools import pairwise

import altair as alt

from stratapp.charts import figure, palette
from stratapp.charts.axis import EffectAxis
from stratapp.charts.figure import Figure, Rows, layer_of
from stratapp.charts.forest_plot import forest
from stratapp.charts.forest_text import Frame, Line
from stratapp.charts.lettering import ems, wrapped
from stratcore import LevelsResult
from stratcore.stats.inference import Interval, is_ratio, null_value
from stratcore.wording import terms
from stratcore.wording.levels import tables
from stratcore.wording.levels import terms as levels
from stratcore.wording.main_tables import heading
from stratcore.wording.numbers import confidence, effect, estimate, limits, percent

_HEIGHT = 260
_MOST_ALONG = 8  # levels whose names fit side by side
_NEAREST = 0.11  # as a share of the axis, below which the names of two scores would touch
_SHADES = ((225, 238, 249), (16, 66, 107))  # from the first outcome level to the last


def _intervals(result: LevelsResult) -> list[Interval]:
    """Of each level; the reference has no limits, and a level that is not fit to report no estimate."""
    return [
        Interval(null_value(result.measure))
        if each is None
        else Interval(None)
        if each.verdict.obstacle == "few_comparable"
        else each.verdict.estimate
        for each in tables.by_level(result)
    ]


def _title(result: LevelsResult) -> str:
    return f"Adjusted {terms.measure_name(result)}" if result.stratified else terms.capital(terms.measure_name(result))


def _tests(result: LevelsResult) -> str:
    return f"{terms.capital(levels.test_phrase(result, result.verdict.test))}."


def _adjusted(result: LevelsResult) -> str:
    return f"Estimates are Mantel-Haenszel, adjusted for {terms.stratifiers(result)}." if result.stratified else ""


def levels_forest(result: LevelsResult) -> Figure:
    """For levels in no order, or too many to stand side by side."""
    rows = zip(levels.exposure_levels(result), _intervals(result), tables.count_cells(result), strict=True)
    lines = [Line(label, found, counts=tuple(cell.text for cell in counts)) for label, found, counts in rows]
    own = result.levels.exposure.index(result.reference)
    lines[own] = replace(lines[own], label=f"{lines[own].label} (reference)")
    frame = Frame(levels.exposure_head(result), tuple(tables.count_heads(result)), remarks=(_tests(result),))
    plot = forest("Each level against the reference", lines, result.measure, heading(result), _adjusted(result), frame)
    return replace(plot, caption=tables.caption(result))


def _places(scores: list[float]) -> tuple[list[float], bool]:
    """From 0 to 1, and whether they are in proportion to the scores."""
    places = [(score - scores[0]) / (scores[-1] - scores[0]) for score in scores]
    if min(b - a for a, b in pairwise(places)) >= _NEAREST:
        return places, True
    return [i / (len(scores) - 1) for i in range(len(scores))], False


def _marks(places: list[float], intervals: list[Interval], axis: EffectAxis) -> tuple[Rows, Rows]:
    whiskers: Rows = []
    points: Rows = []
    for x, found in zip(places, intervals, strict=True):
        if found.estimate is None:
            continue
        low, high = (found.estimate if end is None else end for end in (found.lower, found.upper))
        whiskers.append({"x": x, "y": axis.clamp(low), "end": axis.clamp(high)})
        if axis.low <= found.estimate <= axis.high:
            points.append({"x": x, "y": found.estimate, "shape": "square"})
        for off, y, way in ((low < axis.low, axis.low, "down"), (high > axis.high, axis.high, "up")):
            if off:
                points.append({"x": x, "y": y, "shape": f"triangle-{way}"})
    return whiskers, points


def dose_response(result: LevelsResult) -> Figure:
    order, measure, every = result.order, result.measure, _intervals(result)
    labels, intervals = levels.in_order(result), [every[i] for i in order]
    places, proportional = _places([(result.scores or ())[i] for i in order])
    ends = [end for found in intervals for end in (found.lower, found.upper)]
    axis = EffectAxis.around(is_ratio(measure), (found.estimate for found in intervals), ends)
    whiskers, points = _marks(places, intervals, axis)
    margin = 0.5 / (len(places) - 1) if len(places) < 6 else 0.08
    x = alt.X("x:Q", scale=alt.Scale(domain=[-margin, 1 + margin], nice=False), axis=None)
    up = axis.x("y", _title(result) + terms.unit(measure))
    y = alt.Y(field="y", type="quantitative", scale=up["scale"], axis=up["axis"])
    room = min(b - a for a, b in pairwise(places)) / (1 + 2 * margin)
    own = result.levels.exposure.index(result.reference)
    names = [wrapped(label, 110 / figure.TYPE_SIZE)[:3] for label in labels]
    texts = [
        {"x": place, "text": line, "dy": 16 + 15 * i}
        for place, lines in zip(places, names, strict=True)
        for i, line in enumerate(lines)
    ]
    figures = [
        {"x": place, "text": "Reference" if i == own else effect(found.estimate, measure)}
        for i, place, found in zip(order, places, intervals, strict=True)
    ]
    bounds: Rows = [
        {"x": x, "text": limits(found, measure)}
        for x, found in zip(places, intervals, strict=True)
        if found.lower is not None
    ]
    needed = figure.TYPE_SIZE * max((ems(each["text"]) for each in bounds), default=0)
    foot, limit = alt.YValue(alt.ExprRef(expr="height")), alt.ExprRef(expr=f"width * {room} - 4")
    name = [{"x": 0.5, "text": levels.exposure_head(result)}]
    layers = [
        layer_of("null", [{"y": axis.null}]).mark_rule(color=palette.GREY, strokeDash=[4, 3]).encode(y=y),
        layer_of("path", [each for each in points if each["shape"] == "square"])
        .mark_line(color=palette.BLUE, strokeWidth=1, opacity=0.5)
        .encode(x=x, y=y),
        layer_of("whiskers", whiskers).mark_rule(color=palette.BLUE, strokeWidth=1.5).encode(x=x, y=y, y2="end"),
        layer_of("points", points)
        .mark_point(filled=True, opacity=1, size=80, color=palette.BLUE)
        .encode(x=x, y=y, shape=alt.Shape("shape:N", scale=None)),
        layer_of("figures", figures).mark_text(dy=-27, limit=limit).encode(x=x, y=alt.YValue(0), text="text:N"),
        layer_of("bounds", bounds)  # only where they fit whole
        .mark_text(dy=-11, fontSize=12, opacity=alt.ExprRef(expr=f"width * {room} < {needed} ? 0 : 1"))
        .encode(x=x, y=alt.YValue(0), text="text:N"),
        layer_of("names", texts)
        .mark_text(dy=alt.ExprRef(expr="datum.dy"), limit=limit)
        .encode(x=x, y=foot, text="text:N"),
        layer_of("name", name)
        .mark_text(dy=24 + 15 * max(map(len, names)), fontWeight="bold", limit=alt.ExprRef(expr="width"))
        .encode(x=x, y=foot, text="text:N"),
    ]
    notes = [
        _adjusted(result),
        f"Bars and ranges are {confidence(result.options.level)}s against {levels.reference(result)}.",
        _tests(result),
    ]
    if result.options.exposure_scores:
        spacing = "spaced by their scores" if proportional else "evenly spaced here, but are scored"
        notes.append(f"The levels are {spacing}{':' if proportional else ''} {levels.scores(result)}.")
    if any(each["shape"] != "square" for each in points):
        notes.append("An arrow marks a limit beyond the axis.")
    said = [
        {"label": label, "figure": estimate(found, measure)} for label, found in zip(labels, intervals, strict=True)
    ]
    shows = f"{heading(result)} by level. {figure.read_out(said)} {_tests(result)}"
    plot = figure.compose("Dose and response", layers, _HEIGHT, " ".join(filter(None, notes)), shows=shows)
    return replace(plot, caption=tables.caption(result))


def _shade(position: int, count: int) -> str:
    mix = position / (count - 1)
    return "#" + "".join(f"{round(light + mix * (dark - light)):02x}" for light, dark in zip(*_SHADES, strict=True))


def shares_chart(result: LevelsResult) -> Figure:
    """A bar for each exposure level; in a case-control study, for each outcome level, as those were sampled."""
    totals, bars, parts = result.tables.cube.sum(axis=0), levels.exposure_levels(result), levels.outcome_levels(result)
    if result.options.design == "case-control":
        totals, bars, parts = totals.T, parts, bars
    pieces: Rows = []
    said: Rows = []
    for row, (label, sizes) in enumerate(zip(bars, totals, strict=True)):
        shares, start = (sizes / (sizes.sum() or 1)).tolist(), 0.0
        for i, share in enumerate(shares):
            ink = "white" if i / (len(parts) - 1) > 0.5 else "black"
            text = f"{share:.0%}" if share >= 0.08 else ""
            place = {"row": row, "x": start, "end": start + share, "middle": start + share / 2}
            pieces.append(place | {"part": parts[i], "text": text, "ink": ink})
            start += share
        listed = ", ".join(f"{part} {percent(share)}" for part, share in zip(parts, shares, strict=True))
        said.append({"row": row, "label": label, "figure": listed})
    axis = alt.Axis(title="Weighted share" if result.tables.weighted else "Share", format="%", tickCount=5)
    x, middle = (alt.X(f"{field}:Q", scale=alt.Scale(domain=[0, 1]), axis=axis) for field in ("x", "middle"))
    y, shades = figure.row_position(len(bars)), [_shade(i, len(parts)) for i in range(len(parts))]
    legend = alt.Legend(symbolType="square", symbolStrokeWidth=0, columns=figure.on_phone(2, 5))
    colour = alt.Color("part:N", scale=alt.Scale(domain=parts, range=shades), legend=legend)
    layers = [
        layer_of("pieces", pieces).mark_bar(height=18, orient="horizontal").encode(x=x, x2="end", y=y, color=colour),
        layer_of("shares", pieces)
        .mark_text(fontSize=12, color=alt.ExprRef(expr="datum.ink"))
        .encode(x=middle, y=y, text="text:N"),
        figure.row_labels(said, len(bars)),
    ]
    note = f"The shares are not adjusted for {terms.stratifiers(result)}; the test is. " if result.stratified else ""
    plot = figure.compose("Shares", layers, 20 + 42 * len(bars), note + _tests(result), shows=figure.read_out(said))
    return replace(plot, caption=tables.shares_table(result).caption)


def levels_plot(result: LevelsResult) -> Figure:
    """The chart that suits these levels."""
    if result.levels.outcome:
        return shares_chart(result)
    if result.verdict.test == "trend" and result.tests.trend and len(result.levels.exposure) <= _MOST_ALONG:
        return dose_response(result)
    return levels_forest(result)
