"""The table model that the page, Word, HTML, Excel and text all draw from, and its two plainest forms."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from html import escape
from string import ascii_lowercase

_GAP = 2  # spaces between columns of text
_PHONE, _LEAST_WORDS = 46, 12  # characters across a phone, and in a column of words


@dataclass(frozen=True)
class Cell:
    """A cell that is more than its text.

    `numbers` are the unrounded figures behind the text, by name, for a spreadsheet. A `footnote` is lettered and
    printed under the table, once for all the cells that share it. `span` is the number of columns covered.
    """

    text: str
    numbers: Mapping[str, float | None] = field(default_factory=dict)
    footnote: str = ""
    span: int = 1
    bold: bool = False
    indent: bool = False

    def __str__(self) -> str:
        return self.text


Row = Sequence[str | Cell]


@dataclass(frozen=True)
class Placed:
    """A cell as a renderer needs it: its first column, its footnote's letter, and whether it is words or a figure."""

    cell: Cell
    column: int
    mark: str
    is_text: bool


def _as_cell(entry: str | Cell) -> Cell:
    return entry if isinstance(entry, Cell) else Cell(entry)


def _by_column(row: Row) -> Iterator[tuple[int, Cell]]:
    column = 0
    for cell in map(_as_cell, row):
        yield column, cell
        column += cell.span


def _letter(position: int) -> str:
    """a to z, then aa, bb and so on."""
    rounds, place = divmod(position, len(ascii_lowercase))
    return ascii_lowercase[place] * (rounds + 1)


def text_width(text: str) -> int:
    """In characters of a terminal, where Chinese ones take two and combining marks none."""
    if text.isascii():
        return len(text)
    spacing = (c for c in text if unicodedata.category(c) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in spacing)


@dataclass(frozen=True)
class Display:
    """A table as people read it. A cell is plain text or a `Cell`.

    The first column names the rows; `prose` columns hold sentences and may wrap. `spanners` are a row of heads above
    `columns`. A row that ends early is filled with empty cells. In a report, a `caption` stands for the title.
    """

    title: str
    columns: Row
    rows: Sequence[Row]
    notes: Sequence[str] = ()
    prose: Sequence[str] = ("Notes",)
    spanners: Row = ()
    caption: str = ""

    def trimmed(self) -> "Display":
        """Without the columns that are empty in every row."""
        used = {0} | {column for row in self.rows for column, cell in _by_column(row) if cell.text}

        def narrowed(row: Row) -> Row:
            spans = (len(used.intersection(range(column, column + cell.span))) for column, cell in _by_column(row))
            return [
                replace(entry, span=span) if isinstance(entry, Cell) else entry
                for entry, span in zip(row, spans, strict=True)
                if span
            ]

        rows = [narrowed(row) for row in self.rows]
        return replace(self, columns=narrowed(self.columns), rows=rows, spanners=narrowed(self.spanners))

    def is_text(self, position: int) -> bool:
        return position == 0 or str(self.columns[position]) in self.prose

    @cached_property
    def footnotes(self) -> dict[str, str]:
        """The letter of each footnote, in reading order."""
        cells = (entry for row in (self.spanners, self.columns, *self.rows) for entry in row if isinstance(entry, Cell))
        return {text: _letter(i) for i, text in enumerate(dict.fromkeys(c.footnote for c in cells if c.footnote))}

    def _placed(self, row: Row) -> list[Placed]:
        filled = [*row, *[""] * (len(self.columns) - sum(_as_cell(entry).span for entry in row))]
        return [
            Placed(cell, column, self.footnotes.get(cell.footnote, ""), self.is_text(column))
            for column, cell in _by_column(filled)
        ]

    @cached_property
    def head(self) -> list[list[Placed]]:
        return [self._placed(row) for row in (self.spanners, self.columns) if row]

    @cached_property
    def body(self) -> list[list[Placed]]:
        return [self._placed(row) for row in self.rows]

    def as_text(self) -> str:
        rows = [[(each, _marked_text(each)) for each in row] for row in (*self.head, *self.body)]
        widths = [0] * len(self.columns)

        def room(each: Placed) -> int:
            return sum(widths[each.column : each.column + each.cell.span]) + _GAP * (each.cell.span - 1)

        for each, text in sorted((pair for row in rows for pair in row), key=lambda pair: pair[0].cell.span):
            widths[each.column + each.cell.span - 1] += max(text_width(text) - room(each), 0)

        def padded(each: Placed, text: str) -> str:
            spare = room(each) - text_width(text)
            before = 0 if each.is_text else spare // 2 if each.cell.span > 1 else spare
            return " " * before + text + " " * (spare - before)

        lines = [(" " * _GAP).join(padded(*pair) for pair in row) for row in rows]
        lines += [*self.notes, *(f"[{mark}] {text}" for text, mark in self.footnotes.items())]
        return "\n".join([self.title, *(f"  {line}".rstrip() for line in lines)])

    @cached_property
    def full_heads(self) -> list[str]:
        """Each column's head, after the one that spans it."""
        heads = [""] * len(self.columns)
        for each in (each for row in self.head for each in row if each.cell.text):
            for column in range(each.column, each.column + each.cell.span):
                heads[column] = f"{heads[column]}, {each.cell.text}".removeprefix(", ")
        return heads

    def _fits_a_phone(self) -> bool:
        widths = [0] * len(self.columns)
        for each in (each for row in self.body for each in row if each.cell.span == 1):
            width = len(each.cell.text)
            widths[each.column] = max(widths[each.column], min(width, _LEAST_WORDS) if each.is_text else width)
        return sum(widths) + _GAP * len(widths) <= _PHONE

    def as_html(self) -> str:
        """On a phone, a table that would not fit shows each row as a list. For that, its cells carry their heads."""
        stacks = not self._fits_a_phone()
        heads = [""] * len(self.columns)
        if stacks:
            heads[1:] = self.full_heads[1:]
            for each in self.head[-1][1:]:
                heads[each.column] += f" [{each.mark}]" if each.mark else ""

        def rows(placed: list[list[Placed]], tag: str) -> str:
            cells = ("".join(_html_cell(each, tag, heads[each.column]) for each in row) for row in placed)
            return "".join(f"<tr>{row}</tr>" for row in cells)

        parts = f"<thead>{rows(self.head, 'th')}</thead><tbody>{rows(self.body, 'td')}</tbody>"
        table = f'<table class="{"stacks" if stacks else "fits"}" aria-label="{escape(self.title)}">{parts}</table>'
        lettered = (f"<sup>{mark}</sup> {escape(text)}" for text, mark in self.footnotes.items())
        notes = "".join(f'<p class="table-note">{note}</p>' for note in (*map(escape, self.notes), *lettered))
        return f'<div class="display" tabindex="0">{table}</div>{notes}'


def _marked_text(each: Placed) -> str:
    text = f"  {each.cell.text}" if each.cell.indent else each.cell.text
    return f"{text} [{each.mark}]" if each.mark else text


def _html_cell(each: Placed, tag: str, head: str) -> str:
    cell = each.cell
    looks = {"text": each.is_text, "figure": not each.is_text, "bold": cell.bold, "indent": cell.indent}
    classes = " ".join(name for name, applies in looks.items() if applies)
    span = f' colspan="{cell.span}"' if cell.span > 1 else ""
    mark = f"<sup>{each.mark}</sup>" if each.mark else ""
    named = f' data-head="{escape(head)}"' if head and tag == "td" and cell.text else ""
    if tag == "th" and not cell.text:  # a screen reader would announce an empty heading
        tag = "td"
    return f'<{tag} class="{classes}"{span}{named}>{escape(cell.text)}{mark}</{tag}>'
