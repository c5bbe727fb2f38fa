"""A chart with its title and note, and what all charts share.

Users' text reaches a chart only as data or as a plain title, never inside a Vega expression.
"""

from dataclasses import dataclass
from typing import Any

import altair as alt

from stratapp.charts import fonts
from stratapp.charts.palette import BLUE, GREY, INK, ORANGE
from stratapp.charts.printing import USUAL, Drawing, Look

# Checking each object against the schema takes longer than the analysis. The tests check the finished charts.
alt.utils.schemapi.disable_debug_mode()

GROUPS = alt.Scale(domain=["Exposed", "Unexposed"], range=[ORANGE, BLUE])
MOST_ROWS = 30
TYPE_SIZE = 13  # pixels
_FRAME = ("height", "autosize", "padding", "config", "description", "params")
_NARROW = 560
_MOST_READ_OUT = 12

Rows = list[dict[str, Any]]
Signals = tuple[tuple[str, str], ...]  # names and Vega expressions


@dataclass(frozen=True)
class Figure:
    """`alt` says what the chart shows, for those who cannot see it. In a report, a `caption` stands for the title."""

    title: str
    chart: alt.LayerChart
    note: str = ""
    alt: str = ""
    caption: str = ""

    def spec(self) -> dict[str, Any]:
        """Layer by layer: Altair would copy each several times, in search of selections that none of them has."""
        layers: Any = self.chart.layer
        frame = alt.LayerChart(**{name: self.chart[name] for name in _FRAME}).to_dict(validate=False)
        return frame | {"layer": [layer.to_dict(validate=False, context={"top_level": False}) for layer in layers]}

    def drawing(self, look: Look = USUAL) -> Drawing:
        return Drawing.of(self.spec(), look)

    def svg(self, look: Look = USUAL) -> bytes:
        return self.drawing(look).svg()

    def png(self, look: Look = USUAL) -> bytes:
        return self.drawing(look).png()

    def pdf(self, look: Look = USUAL) -> bytes:
        return self.drawing(look).pdf()

    def missing_font(self) -> str:
        """A warning, where a picture drawn on this computer would show boxes."""
        rows = (row for layer in self.spec()["layer"] for row in layer.get("data", {}).get("values", ()))
        return fonts.missing_font([self.alt, *(x for row in rows for x in row.values() if isinstance(x, str))])


def layer_of(name: str, rows: Rows) -> alt.Chart:
    """Named data stay inside the chart as they are, where Streamlit would convert unnamed ones."""
    return alt.Chart(alt.InlineData(values=rows, name=name))


def on_phone(narrow: object, wide: object) -> alt.ExprRef:
    """Also in one column of a journal."""
    return alt.ExprRef(expr=f"room < {_NARROW} ? {narrow!r} : {wide!r}")


def row_position(count: int, above: float = 0.7) -> alt.Y:
    """Rows by number, so that two with the same label stay apart."""
    scale = alt.Scale(domain=[count - 0.5, -above], nice=False, zero=False)
    return alt.Y(field="row", type="quantitative", axis=None, scale=scale)


def row_labels(rows: Rows, count: int, bold: bool = False) -> alt.Chart:
    """Each `label` left of its row, or above it on a phone."""
    marks = layer_of("bold_labels" if bold else "labels", rows).mark_text(
        align=on_phone("left", "right"),
        dx=on_phone(0, -12),
        dy=on_phone(-13, 0),
        limit=on_phone(185, 260),
        fontWeight="bold" if bold else "normal",
    )
    return marks.encode(x=alt.XValue(0), y=row_position(count), text="label:N")


def row_figures(rows: Rows, count: int, bold: bool = False) -> alt.Chart:
    """Each `figure` right of its row, or above it on a phone."""
    marks = layer_of("bold_figures" if bold else "figures", rows).mark_text(
        align=on_phone("right", "left"),
        dx=on_phone(0, 14),
        dy=on_phone(-13, 0),
        fontWeight="bold" if bold else "normal",
    )
    return marks.encode(x=alt.XValue("width"), y=row_position(count), text="figure:N")


def dashed(name: str, rows: Rows) -> alt.Chart:
    return layer_of(name, rows).mark_rule(color=GREY, strokeDash=[4, 3])


def dashed_lines(name: str, places: list[float], x: alt.X) -> alt.Chart:
    return dashed(name, [{"x": place} for place in places]).encode(x=x)


def rows_height(count: int) -> int:
    return 10 + count * (36 if count <= 12 else 30)


def read_out(rows: Rows) -> str:
    """The `label` and `figure` of the first rows, for a text alternative."""
    said = "; ".join(f"{row['label']}: {row['figure']}" for row in rows[:_MOST_READ_OUT])
    return f"{said}; and {len(rows) - _MOST_READ_OUT} more." if len(rows) > _MOST_READ_OUT else f"{said}."


def compose(
    title: str, layers: list[alt.Chart], height: int, note: str = "", *, shows: str = "", signals: Signals = ()
) -> Figure:
    """`shows` is the text alternative. Expressions can read `room`, the chart's whole width, and `printed`."""
    config = alt.Config(
        view=alt.ViewConfig(stroke=None),
        mark=alt.MarkConfig(tooltip=None, aria=False),
        text=alt.MarkConfig(color=INK, fontSize=TYPE_SIZE),
        axis=alt.AxisConfig(
            labelPadding=4,
            titlePadding=8,
            labelFontSize=12,
            titleFontSize=13,
            titleFontWeight="normal",
            titleLimit=340,
            aria=False,
        ),
        axisX=alt.AxisConfig(
            grid=False,
            domain=True,
            ticks=True,
            labelOverlap="greedy",
            labelSeparation=6,
            labelPadding=4,
            titlePadding=8,
        ),
        legend=alt.LegendConfig(orient="top", title=None, labelFontSize=12, aria=False, symbolOpacity=1),
    )
    fit = alt.AutoSizeParams(type="fit-x", contains="padding")
    signals = (("room", "containerSize()[0] || windowSize()[0]"), ("printed", "false"), *signals)
    text = f"{title}. {shows or note}".strip()
    chart = alt.LayerChart(
        height=height,
        autosize=fit,
        padding={"top": 4, "bottom": 2, "left": 1, "right": 1},
        config=config,
        description=text,
        params=[alt.VariableParameter(name=name, expr=expression) for name, expression in signals],
    )
    chart.layer = [*layers]  # afterwards, for the reason given in Figure.spec
    return Figure(title, chart, note, text)
