"""A report as a Word document with real tables."""

import io
from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Cm, Pt

from stratapp.charts.figure import Figure
from stratapp.reports.content import Report, Text
from stratcore.intake.vocabulary import tidy
from stratcore.wording.display import Display

_WIDTH, _TALLEST = Cm(17), Cm(21)
_CHARACTER, _PADDING = Pt(5), Pt(12)  # in a table


def _note(document: Any, text: str) -> None:
    paragraph = document.add_paragraph()
    paragraph.paragraph_format.space_before = paragraph.paragraph_format.space_after = Pt(3)
    paragraph.add_run(tidy(text)).font.size = Pt(8.5)


def _widths(display: Display) -> list[int]:
    """Each column gets room for its longest word, and then a share of the rest for what would still wrap."""
    least, wanted = [], []
    for heading, *cells in zip(display.columns, *display.rows, strict=True):
        longest_word = min(max(map(len, " ".join([heading, *cells]).split()), default=1), 20)
        least.append(longest_word * _CHARACTER + _PADDING)
        wanted.append(max(min(max(map(len, cells), default=0), 50) - longest_word, 0.1) * _CHARACTER)
    share = min(max(_WIDTH - sum(least), 0) / sum(wanted), 1)
    widths = [base + share * more for base, more in zip(least, wanted, strict=True)]
    return [int(_WIDTH * width / sum(widths)) for width in widths]


def _add_table(document: Any, display: Display) -> None:
    document.add_heading(tidy(display.title), 2)
    table = document.add_table(0, len(display.columns), "Light Shading")
    table.autofit = False
    look = table._tbl.tblPr.find(qn("w:tblLook"))  # a head row, and no bands
    look.attrib.clear()
    look.set(qn("w:val"), "0620")
    for column, width in zip(table.columns, _widths(display), strict=True):
        column.width = width
    for number, texts in enumerate([display.columns, *display.rows]):
        row = table.add_row()
        for setting in ("w:cantSplit", "w:tblHeader")[: 1 if number else 2]:
            row._tr.get_or_add_trPr().append(OxmlElement(setting))
        for i, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
            paragraph = cell.paragraphs[0]
            run = paragraph.add_run(tidy(text))
            run.font.size, run.bold = Pt(8), number == 0
            paragraph.paragraph_format.space_before = paragraph.paragraph_format.space_after = Pt(1.5)
            paragraph.alignment = WD_ALIGN_PARAGRAPH.LEFT if display.is_text(i) else WD_ALIGN_PARAGRAPH.RIGHT
            paragraph.paragraph_format.keep_with_next = len(display.rows) < 15 or number == 0
    for note in display.notes:
        _note(document, note)


def _add_figure(document: Any, figure: Figure) -> None:
    document.add_heading(figure.title, 2)
    picture = document.add_picture(io.BytesIO(figure.png()), width=_WIDTH)
    if picture.height > _TALLEST:
        picture.width, picture.height = int(picture.width * _TALLEST / picture.height), _TALLEST
    picture._inline.docPr.set("descr", figure.title)
    _note(document, figure.note)


def _add_text(document: Any, block: Text) -> None:
    if block.kind == "heading":
        document.add_heading(tidy(block.text), 1)
        return
    paragraph = document.add_paragraph()
    if block.kind in ("warning", "note"):
        paragraph.add_run(f"{block.kind.capitalize()}. ").bold = True
    paragraph.add_run(tidy(block.text)).bold = block.kind == "answer"


def write_word(report: Report) -> bytes:
    document = docx.Document()
    page, about = document.sections[0], document.core_properties
    page.page_width, page.page_height, page.left_margin, page.right_margin = Cm(21), Cm(29.7), Cm(2), Cm(2)
    about.title, about.author, about.comments = tidy(report.title)[:255], "", ""
    about.created = about.modified = datetime.now(UTC)
    document.styles["Normal"].font.name, document.styles["Normal"].font.size = "Arial", Pt(10)
    document.add_heading(tidy(report.title), 0)
    for block in report.blocks:
        if isinstance(block, Display):
            _add_table(document, block)
        elif isinstance(block, Figure):
            _add_figure(document, block)
        else:
            _add_text(document, block)
    document.save(content := io.BytesIO())
    return content.getvalue()
