"""A table in a Word document, ruled as journals print them, with columns wide enough that no figure wraps."""

from typing import Any

from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Length, Pt

from stratapp.charts.lettering import ems
from stratapp.reports.document import unbroken
from stratcore.intake.vocabulary import tidy
from stratcore.wording.display import Display, Placed

CELL_STYLE, NOTE_STYLE = "Table Text", "Table Note"
SIZES = (9, 8.5, 8)  # of the type, in points: a table takes the largest that fits
_MARGIN, _INDENT = 4, 8  # points, on each side of a cell and before an indented one
_LONGEST_WORD, _SHORTEST_LINE, _LONGEST_LINE = 12, 9, 24  # ems, in a column of words
_NO_BREAK = "\N{NO-BREAK SPACE}"
_KEPT_WHOLE = 25  # rows of a table that is not split between pages


def _needs(each: Placed, in_head: bool) -> tuple[float, float]:
    """The least room that a cell can do with, and what it would take on one line, in ems."""
    bold = in_head or each.cell.bold
    extra = ems(each.mark) + (1 if each.cell.indent else 0)
    whole = ems(each.cell.text, bold) + extra
    if not (each.is_text or in_head):
        return whole, whole
    word = min(max((ems(word, bold) for word in each.cell.text.split(" ")), default=0) + extra, _LONGEST_WORD)
    least = word if in_head else max(word, min(whole, _SHORTEST_LINE))
    return least, min(whole, _LONGEST_LINE)


def _column_needs(display: Display, size: float) -> tuple[list[float], list[float]]:
    """The same for each column, in points."""
    least, wanted = [0.0] * len(display.columns), [0.0] * len(display.columns)
    for rows, in_head in ((display.head, True), (display.body, False)):
        for each in (each for row in rows for each in row if each.cell.span == 1):
            small, large = (need * size + 2 * _MARGIN + 1 for need in _needs(each, in_head))
            least[each.column], wanted[each.column] = max(least[each.column], small), max(wanted[each.column], large)
    return least, wanted


def fits(display: Display, width: Length, size: float = SIZES[-1]) -> bool:
    return sum(_column_needs(display, size)[0]) <= width.pt


def _widths(display: Display, width: Length, size: float) -> list[Length]:
    """Each column gets the least that it needs, and then a share of the rest for what would still wrap."""
    least, wanted = _column_needs(display, size)
    share = min(max(width.pt - sum(least), 0) / (sum(wanted) - sum(least) or 1), 1)
    widths = [small + share * (large - small) for small, large in zip(least, wanted, strict=True)]
    return [Pt(width.pt * each / sum(widths)) for each in widths]


def element(tag: str, *children: Any, **settings: object) -> Any:
    """A piece of Word's XML, for what python-docx has no name for."""
    made = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in settings.items()})
    made.extend(children)
    return made


def _rule(side: str, eighths: int) -> Any:
    return element(side, val="single", sz=eighths, space=0, color="000000")


def _frame(table: Any) -> None:
    """Rules above and below, and narrow margins. Word wants these in this order."""
    properties = table._tbl.tblPr
    properties.find(qn("w:tblLayout")).addprevious(element("tblBorders", _rule("top", 8), _rule("bottom", 8)))
    margins = (element(side, w=20 * _MARGIN, type="dxa") for side in ("left", "right"))
    properties.find(qn("w:tblLayout")).addnext(element("tblCellMar", *margins))


def _fill(cell: Any, each: Placed, size: float, in_head: bool, style_id: str) -> None:
    paragraph = cell.paragraphs[0]
    paragraph._p.style = style_id  # by name, python-docx would search all styles for each cell
    run = paragraph.add_run(_NO_BREAK.join(map(tidy, each.cell.text.split(_NO_BREAK))))
    run.font.size, run.bold = Pt(size), in_head or each.cell.bold
    if each.mark:
        mark = paragraph.add_run(each.mark)
        mark.font.size, mark.font.superscript = Pt(size), True
    if each.cell.indent:
        paragraph.paragraph_format.left_indent = Pt(_INDENT)
    if not each.is_text:
        paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER if each.cell.span > 1 else WD_ALIGN_PARAGRAPH.RIGHT


def add_note(document: Any, text: str, mark: str = "") -> Any:
    paragraph = document.add_paragraph(style=NOTE_STYLE)
    if mark:
        paragraph.add_run(f"{mark} ").font.superscript = True
    paragraph.add_run(unbroken(tidy(text)))
    return paragraph


def add_table(document: Any, display: Display, width: Length) -> None:
    size = next((size for size in SIZES if fits(display, width, size)), SIZES[-1])
    table = document.add_table(0, len(display.columns))
    table.autofit = False
    _frame(table)
    for column, room in zip(table.columns, _widths(display, width, size), strict=True):
        column.width = room
    notes = [*(("", note) for note in display.notes), *((mark, text) for text, mark in display.footnotes.items())]
    rows, style_id = [*display.head, *display.body], document.styles[CELL_STYLE].style_id
    for number, placed in enumerate(rows, start=1):
        row, in_head = table.add_row(), number <= len(display.head)
        row._tr.get_or_add_trPr().extend(map(element, ("cantSplit", "tblHeader") if in_head else ("cantSplit",)))
        heads_a_group = placed[0].cell.bold
        with_next = bool(notes) if number == len(rows) else in_head or heads_a_group or len(rows) <= _KEPT_WHOLE
        cells = row.cells
        for each in placed:
            cell = cells[each.column]
            if each.cell.span > 1:
                cell = cell.merge(cells[each.column + each.cell.span - 1])
            _fill(cell, each, size, in_head, style_id)
            cell.paragraphs[0].paragraph_format.keep_with_next = with_next
            if number == len(display.head) or (in_head and each.cell.text):
                cell._tc.get_or_add_tcPr().append(element("tcBorders", _rule("bottom", 4)))
            if in_head:
                cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
    for number, (mark, text) in enumerate(notes, start=1):
        add_note(document, text, mark).paragraph_format.keep_with_next = number < len(notes)
    if not notes:
        add_note(document, "")
