"""The drawing of a causal diagram."""

import re
from collections.abc import Callable, Collection
from itertools import accumulate

import altair as alt

from stratapp.charts import figure, palette
from stratapp.charts.figure import Figure, Rows, layer_of
from stratapp.charts.layering import Place, arrange
from stratapp.charts.lettering import ems
from stratcore.causal.diagram import Diagram
from stratcore.tables import Names
from stratcore.wording.numbers import listing

MOST_VARIABLES, MOST_ARROWS = 60, 150  # beyond these, no arrow could be followed by eye
_BETWEEN, _LINE, _CLEAR = 52, 16, 7  # pixels: between layers, of a line of a name, and around a name
_WIDEST = 11.5  # ems, so that two names always fit side by side
_MOST_READ_OUT = 30
_PORT = 0.03  # between the heads of arrows that meet at a variable


def _lines(label: str) -> list[str]:
    """All of a name, broken after spaces and underscores, and inside a word only where that is too long."""
    lines = [""]
    for word in re.split(r"(?<=[ _-])", label):
        for piece in [word] if ems(word, bold=True) <= _WIDEST else word:
            if ems((lines[-1] + piece).strip(), bold=True) > _WIDEST:
                lines.append("")
            lines[-1] += piece
    return [line.strip() for line in lines]


def _arrows(routes: list[list[Place]], middles: list[float], clear: dict[Place, float]) -> tuple[Rows, Rows]:
    """`middles` are the heights of the layers, and `clear` is how far arrows keep from the middle of each name."""
    points, heads = [], []
    for number, route in enumerate(routes):
        rivals = sorted((other[-2][0], i) for i, other in enumerate(routes) if other[-1] == route[-1])
        port = rivals.index((route[-2][0], number)) - (len(rivals) - 1) / 2
        path = [(x, middles[layer]) for x, layer in route]
        path[0] = (path[0][0], path[0][1] + clear[route[0]])
        path[-1] = (path[-1][0] + port * min(_PORT, 0.14 / len(rivals)), path[-1][1] - clear[route[-1]] - 3)
        points += [{"arrow": number, "x": x, "y": y} for x, y in path]
        (x0, y0), (x, y) = path[-2:]
        heads.append({"x": x, "y": y, "dx": x - x0, "dy": y - y0})
    return points, heads


def diagram_chart(
    diagram: Diagram,
    exposure: str | None,
    outcome: str | None,
    held: Collection[str] = (),
    shown: Callable[[str], str] = str,
) -> Figure | None:
    """Names are never shortened. None for a diagram that is too large to draw."""
    if len(diagram.variables) > MOST_VARIABLES or len(diagram.arrows) > MOST_ARROWS:
        return None
    brackets = dict.fromkeys(diagram.unmeasured, "({})") | dict.fromkeys(held, "[{}]")
    colours = dict.fromkeys(diagram.unmeasured, palette.GREY) | dict.fromkeys(held, palette.GREEN)
    colours |= {name: colour for name, colour in ((exposure, palette.ORANGE), (outcome, palette.BLUE)) if name}
    lines = {name: _lines(brackets.get(name, "{}").format(shown(name))) for name in diagram.variables}
    plan = arrange(diagram, {name: max(ems(line, bold=True) for line in lines[name]) for name in lines})
    clear = {place: _LINE * len(lines[name]) / 2 + _CLEAR for name, place in plan.places.items()}
    halves = [max(room for (_, at), room in clear.items() if at == i) for i in sorted({at for _, at in clear})]
    feet = accumulate(2 * half + _BETWEEN for half in halves)
    middles = [foot - _BETWEEN - half for foot, half in zip(feet, halves, strict=True)]
    points, heads = _arrows(plan.routes, middles, clear)
    nodes = [
        {
            "x": x,
            "y": middles[layer] + _LINE * (number - (len(lines[name]) - 1) / 2),
            "label": line,
            "colour": colours.get(name, palette.INK),
        }
        for name, (x, layer) in plan.places.items()
        for number, line in enumerate(lines[name])
    ]
    bottom = round(middles[-1] + halves[-1])
    x = alt.X("x:Q", axis=None, scale=alt.Scale(domain=[0, 1]))
    y = alt.Y("y:Q", axis=None, scale=alt.Scale(domain=[bottom, 0], nice=False))
    layers = [
        layer_of("arrows", points)
        .mark_line(color=palette.GREY, strokeWidth=1.5, interpolate="catmull-rom")
        .encode(x=x, y=y, detail="arrow:N", order="y:Q"),
        layer_of("heads", heads)
        .mark_point(shape="triangle-up", filled=True, opacity=1, size=75, color=palette.GREY)
        .encode(x=x, y=y, angle=alt.AngleValue(alt.ExprRef(expr="atan2(datum.dx * width, -datum.dy) * 180 / PI"))),
        layer_of("variables", nodes)
        .mark_text(fontSize=alt.ExprRef(expr=f"min(15, width / {plan.ems:.2f})"), fontWeight="bold")
        .encode(x=x, y=y, text="label:N", color=alt.Color("colour:N", scale=None)),
    ]
    roles = [f"{role}: {shown(name)}." for role, name in (("Exposure", exposure), ("Outcome", outcome)) if name]
    keys = ["[Square brackets] mark what is held fixed."] if held else []
    if diagram.unmeasured:
        keys.append("(Round brackets) mark what is unmeasured.")
    arrows = listing([f"{shown(cause)} to {shown(effect)}" for cause, effect in diagram.arrows], _MOST_READ_OUT)
    shows = " ".join([*roles, f"Arrows run from {arrows}." if arrows else "There are no arrows."])
    return figure.compose("Causal diagram", layers, bottom, " ".join(roles + keys), shows=shows)


def held_in(diagram: Diagram, names: Names) -> set[str]:
    """An analysis's stratifiers, if the diagram is of that analysis."""
    return {found for name in names.by if (found := diagram.match(name))} if all(diagram.ends(names)) else set()


def analysis_diagram(diagram: Diagram, names: Names) -> Figure | None:
    """The diagram with an analysis's exposure, outcome and stratifiers marked, under their display names."""
    columns = {diagram.match(name): name for name in (names.exposure, names.outcome, *names.by)}
    shown = {name: names.variable(columns.get(name, name)) for name in diagram.variables}
    distinct = len(set(shown.values())) == len(shown)
    return diagram_chart(diagram, *diagram.ends(names), held_in(diagram, names), shown.__getitem__ if distinct else str)
