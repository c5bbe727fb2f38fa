"""Drawing a forest plot of any list of estimates."""

from collections.abc import Sequence

import altair as alt

from stratapp.charts import figure, palette
from stratapp.charts.axis import EffectAxis
from stratapp.charts.figure import Figure, Rows, layer_of
from stratapp.charts.forest_text import Frame, Lettering, Line
from stratcore.stats.inference import Interval, Measure, is_ratio
from stratcore.wording.numbers import estimate

_COLOURS = {"stratum": palette.BLUE, "crude": palette.ORANGE, "adjusted": palette.GREEN}
_ROW_HEIGHT = "(layout == 'wide' ? (printed ? 21 : 26) : 37)"
_DIAMOND = 7  # pixels from its middle to its top
_ABOVE = 0.8  # rows from the top of the plot to the first
_BARE = Frame()


def _is_diamond(line: Line, found: Interval, axis: EffectAxis) -> bool:
    ends = (found.lower, found.estimate, found.upper)
    return line.kind == "adjusted" and all(x is not None and axis.low <= x <= axis.high for x in ends)


def _marks(lines: Sequence[Line], axis: EffectAxis) -> tuple[Rows, Rows, Rows]:
    """Whiskers, markers with an arrow for each end that is off the axis, and the corners of diamonds."""
    whiskers: Rows = []
    markers: Rows = []
    corners: Rows = []
    heaviest = max((line.weight or 0 for line in lines), default=0)
    for row, line in enumerate(lines):
        if (found := line.interval) is None or found.estimate is None:
            continue
        low, high = (found.estimate if x is None else x for x in (found.lower, found.upper))
        common = {"row": row, "colour": _COLOURS[line.kind]}
        if _is_diamond(line, found, axis):
            around = ((low, 0), (found.estimate, -1), (high, 0), (found.estimate, 1))
            corners += [common | {"x": x, "tip": tip, "order": i} for i, (x, tip) in enumerate(around)]
            continue
        whiskers.append(common | {"x": axis.clamp(low), "end": axis.clamp(high)})
        if axis.low <= found.estimate <= axis.high:
            area = max(170 * line.weight / heaviest, 14) if heaviest and line.weight is not None else 80
            shape = {"stratum": "square", "crude": "circle", "adjusted": "diamond"}[line.kind]
            markers.append(common | {"x": found.estimate, "shape": shape, "size": area})
        for off, x, way in ((low < axis.low, axis.low, "left"), (high > axis.high, axis.high, "right")):
            if off:
                markers.append(common | {"x": x, "shape": f"triangle-{way}", "size": 70})
    return whiskers, markers, corners


def _printed(interval: Interval | None, measure: Measure) -> str:
    if interval is None:
        return ""
    return "Not estimable" if interval.estimate is None else estimate(interval, measure)


def _of_datum(**fields: str) -> dict[str, alt.ExprRef]:
    return {name: alt.ExprRef(expr=f"datum.{field}") for name, field in fields.items()}


def _text_layer(lettering: Lettering) -> alt.Chart:
    looks = _of_datum(dx="dx", dy="dy", align="align", fontWeight="weight")
    y = "datum.row === 'top' ? 0 : datum.row === 'foot' ? height : scale('y', datum.row)"
    return (
        layer_of("texts", lettering.texts())
        .transform_filter("datum.layout == layout")
        .mark_text(limit=alt.ExprRef(expr="room - datum.spare"), **looks)  # type: ignore[arg-type]
        .encode(x=alt.XValue(alt.ExprRef(expr="datum.edge * width")), y=alt.YValue(alt.ExprRef(expr=y)), text="text:N")
    )


def _rule_under_heads(lettering: Lettering) -> alt.Chart:
    start = f"layout == 'wide' ? {-lettering.labels - lettering.left} : layout == 'phone' ? 0 : {-lettering.left}"
    right = lettering.right
    end = f"width + (layout == 'wide' ? {right['wide']} : layout == 'phone' ? 0 : {right['stacked']})"
    rule = layer_of("rule", [{"row": 0}]).mark_rule(color=palette.GREY)
    return rule.encode(x=alt.XValue(alt.ExprRef(expr=start)), x2=alt.X2Value(alt.ExprRef(expr=end)), y=alt.YValue(0))


def forest(
    title: str, lines: Sequence[Line], measure: Measure, heading: str, note: str = "", frame: Frame = _BARE
) -> Figure:
    """`heading` names the estimates. An adjusted line is a diamond that spans its interval."""
    shown = [(line, line.interval) for line in lines if line.interval]
    limits = [(x, line.summary or line.kind == "adjusted") for line, found in shown for x in (found.lower, found.upper)]
    needed = [*(found.estimate for _, found in shown), *(x for x, whole in limits if whole)]
    axis = EffectAxis.around(is_ratio(measure), needed, (x for x, _ in limits))
    whiskers, markers, corners = _marks(lines, axis)
    estimates = [_printed(line.interval, measure) for line in lines]
    lettering = Lettering(lines, estimates, heading, frame, axis.share(axis.null))
    x, y = axis.x("x"), figure.row_position(len(lines), above=_ABOVE)
    colour = alt.Color(field="colour", type="nominal", scale=None)
    layers = [
        figure.dashed("null", [stretch | {"x": axis.null} for stretch in lettering.null_line(-_ABOVE)])
        .transform_filter("datum.layout == layout")
        .encode(x=x, y=y, y2="end"),
        _rule_under_heads(lettering),
        layer_of("whiskers", whiskers).mark_rule(strokeWidth=1.5).encode(x=x, x2="end", y=y, color=colour),
        layer_of("markers", markers)
        .transform_calculate(size="datum.size * (layout == 'stacked' ? 0.45 : 1)")  # or it would hide the interval
        .mark_point(filled=True, opacity=1)
        .encode(x=x, y=y, color=colour, shape=alt.Shape("shape:N", scale=None), size=alt.Size("size:Q", scale=None)),
        layer_of("diamonds", corners)
        .transform_calculate(line="datum.row", row=f"datum.row + datum.tip * {_DIAMOND} / {_ROW_HEIGHT}")
        .mark_line(interpolate="linear-closed", fill=palette.GREEN, stroke=palette.GREEN, strokeWidth=0.5)
        .encode(x=x, y=y, detail="line:N", order="order:Q"),
        _text_layer(lettering),
    ]
    notes = [note, f"The dashed line marks no association{', on a log scale' if axis.ratio else ''}."]
    if any(marker["shape"].startswith("triangle") for marker in markers):
        notes.append("An arrow marks a limit beyond the axis.")
    signals = (("layout", lettering.choice()), ("height", f"{len(lines) + 0.3} * {_ROW_HEIGHT}"))
    shows = " ".join([f"{heading}.", _read_out(lines, estimates), *frame.remarks])
    height = figure.rows_height(len(lines))
    return figure.compose(title, layers, height, " ".join(filter(None, notes)), shows=shows, signals=signals)


def _read_out(lines: Sequence[Line], estimates: list[str]) -> str:
    """Summaries first, so that they are not among what is cut short."""
    said: list[tuple[bool, dict[str, str]]] = []
    heading = ""
    for line, printed in zip(lines, estimates, strict=True):
        if line.interval is None:
            heading = line.label
            if line.aside:
                said.append((False, {"label": heading, "figure": line.aside}))
        else:
            label = f"{heading}, {line.label}" if line.indent else line.label
            said.append((not line.summary, {"label": label, "figure": printed}))
    return figure.read_out([row for _, row in sorted(said, key=lambda pair: pair[0])])
