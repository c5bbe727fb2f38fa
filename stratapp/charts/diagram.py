"""The drawing of a causal diagram."""

from collections import Counter
from collections.abc import Collection

import altair as alt

from stratapp.charts import figure, palette
from stratapp.charts.figure import Figure, Rows, layer_of
from stratapp.charts.layering import Place, arrange
from stratcore.causal.diagram import Diagram
from stratcore.tables import Names
from stratcore.wording.numbers import listing

_LAYER = 84  # pixels
_CLEAR = 15
_MOST_READ_OUT = 30
_PORT = 0.03  # between the heads of arrows that meet at a variable


def _arrows(routes: list[list[Place]]) -> tuple[Rows, Rows]:
    points, heads = [], []
    for number, route in enumerate(routes):
        rivals = sorted((other[-2][0], i) for i, other in enumerate(routes) if other[-1] == route[-1])
        port = rivals.index((route[-2][0], number)) - (len(rivals) - 1) / 2
        path = [(x, layer * _LAYER) for x, layer in route]
        path[0] = (path[0][0], path[0][1] + _CLEAR)
        path[-1] = (path[-1][0] + port * min(_PORT, 0.14 / len(rivals)), path[-1][1] - _CLEAR - 3)
        points += [{"arrow": number, "x": x, "y": y} for x, y in path]
        (x0, y0), (x, y) = path[-2:]
        heads.append({"x": x, "y": y, "dx": x - x0, "dy": y - y0})
    return points, heads


def diagram_chart(diagram: Diagram, exposure: str | None, outcome: str | None, held: Collection[str] = ()) -> Figure:
    places, routes = arrange(diagram)
    points, heads = _arrows(routes)
    crowd = Counter(layer for _, layer in places.values())
    colours = {exposure: palette.ORANGE, outcome: palette.BLUE}
    nodes = [
        {
            "x": x,
            "y": layer * _LAYER,
            "label": f"[{name}]" if name in held else f"({name})" if name in diagram.unmeasured else name,
            "colour": colours.get(
                name, palette.GREEN if name in held else palette.GREY if name in diagram.unmeasured else palette.INK
            ),
            "share": 0.95 / crowd[layer],
        }
        for name, (x, layer) in places.items()
    ]
    bottom = max(crowd) * _LAYER + _CLEAR
    x = alt.X("x:Q", axis=None, scale=alt.Scale(domain=[0, 1]))
    y = alt.Y("y:Q", axis=None, scale=alt.Scale(domain=[bottom, -_CLEAR], nice=False))
    layers = [
        layer_of("arrows", points)
        .mark_line(color=palette.GREY, strokeWidth=1.5, interpolate="catmull-rom")
        .encode(x=x, y=y, detail="arrow:N", order="y:Q"),
        layer_of("heads", heads)
        .mark_point(shape="triangle-up", filled=True, opacity=1, size=75, color=palette.GREY)
        .encode(x=x, y=y, angle=alt.AngleValue(alt.ExprRef(expr="atan2(datum.dx * width, -datum.dy) * 180 / PI"))),
        layer_of("variables", nodes)
        .mark_text(fontSize=figure.on_phone(12, 15), fontWeight="bold", limit=alt.ExprRef(expr="datum.share * width"))
        .encode(x=x, y=y, text="label:N", color=alt.Color("colour:N", scale=None)),
    ]
    roles = [f"{role}: {name}." for role, name in (("Exposure", exposure), ("Outcome", outcome)) if name]
    keys = ["[Square brackets] mark what is held fixed."] if held else []
    if diagram.unmeasured:
        keys.append("(Round brackets) mark what is unmeasured.")
    arrows = listing([f"{cause} to {effect}" for cause, effect in diagram.arrows], _MOST_READ_OUT)
    shows = " ".join([*roles, f"Arrows run from {arrows}." if arrows else "There are no arrows."])
    return figure.compose("Causal diagram", layers, bottom + _CLEAR, " ".join(roles + keys), shows=shows)


def analysis_diagram(diagram: Diagram, names: Names) -> Figure:
    """The diagram with an analysis's exposure, outcome and stratifiers marked."""
    return diagram_chart(diagram, *diagram.ends(names), {found for name in names.by if (found := diagram.match(name))})
