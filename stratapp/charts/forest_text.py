"""The words and figures around a forest plot, set for each of three widths.

wide     label | counts | plot | estimate | last column, on one line
stacked  the same, with the label on a line of its own: one column of a journal, or a narrow pane
phone    the label and the estimate above the plot, and no other column
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from stratapp.charts.figure import TYPE_SIZE, Rows
from stratapp.charts.lettering import ems, wrapped
from stratcore.stats.inference import Interval

Kind = Literal["stratum", "crude", "adjusted"]
Layout = Literal["wide", "stacked", "phone"]

_LAYOUTS: tuple[Layout, ...] = ("wide", "stacked", "phone")
_GAP, _INDENT, _LEADING, _RAISED = 12, 12, 15, -15  # pixels
_LEAST_PLOT = {"wide": 190, "stacked": 100, "phone": 280}
_WIDEST_LABEL, _WIDEST_HEAD = 300, 110
_WIDEST_REMARK = {"wide": 620, "stacked": 410, "phone": 300}
_WIDEST_SIDE = {"wide": 230, "stacked": 170, "phone": 145}
_MOST_HEAD_LINES = 3
_UNDER_TICKS = 33


@dataclass(frozen=True)
class Line:
    """One row of a plot; without an interval, the heading of the rows below it.

    A `summary` is bold, and its limits always fit on the axis. `counts` stand left of the plot, and `last` right of
    the estimate. Where there is no room for that column, a heading has its `aside` in place of an estimate.
    """

    label: str
    interval: Interval | None
    kind: Kind = "stratum"
    weight: float | None = None
    summary: bool = False
    counts: tuple[str, ...] = ()
    last: str = ""
    indent: bool = False
    aside: str = ""


@dataclass(frozen=True)
class Frame:
    """What stands around the rows: column heads, what each side of no association means, and remarks below."""

    label: str = ""
    counts: tuple[str, ...] = ()
    over_counts: str = ""
    last: str = ""
    sides: tuple[str, str] | None = None
    remarks: tuple[str, ...] = ()


def _pixels(text: str, bold: bool = False) -> float:
    return ems(text, bold) * TYPE_SIZE


def _in_lines(text: str, pixels: float, bold: bool = False) -> list[str]:
    return wrapped(text, pixels / TYPE_SIZE, bold)


@dataclass(frozen=True)
class _Column:
    head: list[str]
    cells: list[str]
    width: float


def _column(head: str, cells: list[str], lines: Sequence[Line]) -> _Column:
    width = max(_pixels(cell, line.summary) for cell, line in zip(cells, lines, strict=True))
    parts = _in_lines(head, width + 1, bold=True)
    if len(parts) > _MOST_HEAD_LINES - 1:
        parts = _in_lines(head, max(width, _WIDEST_HEAD), bold=True)
    return _Column(parts, cells, max([width, *(_pixels(part, bold=True) for part in parts)]))


class Lettering:
    """Each text has a `row`, an `edge` of the plot (0 left, 1 right) and its offsets from these in pixels.

    Heads hang from the top of the plot and remarks from its foot, which their `row` of "top" or "foot" says.
    """

    def __init__(self, lines: Sequence[Line], estimates: list[str], heading: str, frame: Frame, null: float) -> None:
        self.lines, self.frame, self.null = lines, frame, null
        self.counts = [
            _column(head, [line.counts[i] if line.counts else "" for line in lines], lines)
            for i, head in enumerate(frame.counts)
        ]
        heading = heading.replace("% CI", "%\N{NO-BREAK SPACE}CI")
        last = [_column(frame.last, [line.last for line in lines], lines)] if any(line.last for line in lines) else []
        wide = narrow = [_column(heading, estimates, lines), *last]
        if any(line.aside for line in lines):
            narrow = [_column(heading, [line.aside or x for line, x in zip(lines, estimates, strict=True)], lines)]
        self.figures: dict[Layout, list[_Column]] = {"wide": wide, "stacked": narrow, "phone": narrow[:1]}
        self.left = sum(column.width + _GAP for column in self.counts)
        self.right = {layout: sum(x.width + _GAP for x in columns) for layout, columns in self.figures.items()}
        labels = [_pixels(frame.label, True), *(self._label_width(line) for line in lines)]
        self.labels = min(max(labels), _WIDEST_LABEL) + _GAP

    def _label_width(self, line: Line) -> float:
        """A heading may run on over the counts, of which it has none."""
        if line.interval is None:
            return _pixels(line.label, bold=True) - self.left
        return _pixels(line.label, line.summary) + (_INDENT if line.indent else 0)

    def choice(self) -> str:
        """A Vega expression for the widest layout that there is room for. Print keeps every column."""
        stacked = self.left + self.right["stacked"] + _LEAST_PLOT["stacked"]
        wide = self.labels + self.left + self.right["wide"] + _LEAST_PLOT["wide"]
        wide = max([wide, *(min(_pixels(remark), _WIDEST_REMARK["wide"]) for remark in self.frame.remarks)])
        widths = ((self._label_width(line), line.interval is None) for line in self.lines)
        whole = all(width <= _WIDEST_LABEL + (_LEAST_PLOT["wide"] if heading else 0) for width, heading in widths)
        narrower = f"printed || room >= {stacked:.0f} ? 'stacked' : 'phone'"
        return f"room >= {wide:.0f} ? 'wide' : {narrower}" if whole else narrower

    def texts(self) -> Rows:
        return [
            text | {"layout": layout}
            for layout in _LAYOUTS
            for text in (*self._labels(layout), *self._columns(layout), *self._foot(layout))
            if text["text"]
        ]

    def null_line(self, top: float) -> Rows:
        """The stretches of the line of no association, in rows. It breaks where it would run through words."""
        found: Rows = []
        for layout in _LAYOUTS:
            start = top
            for row, line in enumerate(self.lines):
                if self._meets_null(row, layout):
                    above, below = (-0.4, 0.4) if line.interval is None else (-0.65, -0.15)
                    found.append({"layout": layout, "row": start, "end": row + above})
                    start = row + below
            found.append({"layout": layout, "row": start, "end": len(self.lines) - 0.5})
        return [each for each in found if each["end"] > each["row"]]

    def _meets_null(self, row: int, layout: Layout) -> bool:
        line, plot = self.lines[row], _LEAST_PLOT[layout]
        label = _pixels(line.label, line.summary or line.interval is None) + (_INDENT if line.indent else 0)
        figure = _pixels(self.figures[layout][0].cells[row], line.summary) if layout == "phone" else 0
        return self._margin(layout) + label > self.null * plot or figure > (1 - self.null) * plot

    def _margin(self, layout: Layout) -> float:
        """Where labels start, from the left edge of the plot."""
        return -{"wide": self.labels + self.left, "stacked": self.left, "phone": 0}[layout]

    def _labels(self, layout: Layout) -> Rows:
        start, found = self._margin(layout), []
        for row, line in enumerate(self.lines):
            heading = line.interval is None
            dx = start + (_INDENT if line.indent else 0)
            dy = 0 if heading or layout == "wide" else _RAISED
            shares_line = layout == "phone" or (heading and layout == "stacked")
            beside = _pixels(self.figures[layout][0].cells[row], line.summary) + _GAP if shares_line else 0
            found.append(_text(line.label, row, 0, dx, dy, bold=heading or line.summary) | {"spare": beside + _INDENT})
        if layout == "wide":
            found += _head([self.frame.label], 0, start, "left")
        return found

    def _columns(self, layout: Layout) -> Rows:
        if layout == "phone":
            return self._set(self.figures[layout][0], 1, 0, _RAISED)
        found, dx = [], -self.left - _GAP
        for column in self.counts:
            dx += column.width + _GAP
            found += self._set(column, 0, dx)
        if self.counts:
            room = self.labels + self.left - _GAP if layout == "wide" else 2 * _WIDEST_HEAD
            over = _in_lines(self.frame.over_counts, max(self.left, min(room, 2 * _WIDEST_HEAD)), bold=True)
            under = [""] * max(len(column.head) for column in self.counts)
            found += _head([*over, *under], 0, *((-self.left, "left") if layout == "stacked" else (-_GAP, "right")))
        dx = 0
        for column in self.figures[layout]:
            dx += column.width + _GAP
            found += self._set(column, 1, dx)
        return found

    def _set(self, column: _Column, edge: int, dx: float, dy: float = 0) -> Rows:
        cells = enumerate(zip(column.cells, self.lines, strict=True))
        found = [
            _text(cell, row, edge, dx, dy if line.interval else 0, "right", line.summary) for row, (cell, line) in cells
        ]
        return found + _head(column.head, edge, dx, "right")

    def _foot(self, layout: Layout) -> Rows:
        found, depth = [], 0
        if self.frame.sides:
            lower, higher = self.frame.sides
            places = [(self.null, -6, "right"), (self.null, 6, "left")]
            if layout == "phone" or (
                layout == "stacked" and not self.counts
            ):  # nothing left of the plot to reach under
                places = [(0, 0, "left"), (1, 0, "right")]
            for words, (edge, dx, align) in zip((f"← {lower}", f"{higher}\N{NO-BREAK SPACE}→"), places, strict=True):
                room: float = _WIDEST_SIDE[layout]
                if layout == "wide" and words.startswith("←"):
                    room = min(room, self.labels + self.left + self.null * _LEAST_PLOT["wide"])
                parts = _in_lines(words, room)
                found += [_text(x, "foot", edge, dx, _UNDER_TICKS + i * _LEADING, align) for i, x in enumerate(parts)]
                depth = max(depth, len(parts))
        remarks = [part for remark in self.frame.remarks for part in _in_lines(remark, _WIDEST_REMARK[layout])]
        start = _UNDER_TICKS + depth * _LEADING + 6
        return found + [_text(x, "foot", 0, self._margin(layout), start + i * _LEADING) for i, x in enumerate(remarks)]


def _text(
    text: str, row: int | str, edge: float, dx: float, dy: float, align: str = "left", bold: bool = False
) -> dict[str, Any]:
    place = {"row": row, "edge": edge, "dx": round(dx), "dy": dy, "align": align}
    return place | {"text": text, "weight": "bold" if bold else "normal", "spare": 0}


def _head(parts: list[str], edge: int, dx: float, align: str) -> Rows:
    raised = enumerate(reversed(parts))
    return [_text(part, "top", edge, dx, -11 - i * _LEADING, align, bold=True) for i, part in raised]
