"""A report, or one table, as a Word document with real tables, captions and page numbers."""

import io
from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Cm, Length, Pt, RGBColor

from stratapp.charts.figure import Figure
from stratapp.reports.document import Number, Report, Text, unbroken
from stratapp.reports.word_tables import CELL_STYLE, NOTE_STYLE, add_note, add_table, element, fits
from stratcore.intake.vocabulary import tidy
from stratcore.wording.display import Display

_SHORT_SIDE, _LONG_SIDE, _MARGIN = Cm(21), Cm(29.7), Cm(2)
_UPRIGHT, _SIDEWAYS = Length(_SHORT_SIDE - 2 * _MARGIN), Length(_LONG_SIDE - 2 * _MARGIN)
_TALLEST = Cm(21)
_PPI = 300
_STYLES = {  # size, space before and space after, in points, and whether it is bold
    "Normal": (10, 0, 7, False),
    "Title": (17, 0, 4, True),
    "Heading 1": (13, 14, 5, True),
    "Heading 2": (11, 12, 4, True),
    "Caption": (9.5, 12, 4, False),
    "Footer": (8, 0, 0, False),
    CELL_STYLE: (9, 2, 2, False),
    NOTE_STYLE: (8, 3, 0, False),
}


def _set_styles(document: Any) -> None:
    for name in (CELL_STYLE, NOTE_STYLE):
        document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = document.styles["Normal"]
    for name, (size, before, after, bold) in _STYLES.items():
        style = document.styles[name]
        for inherited in style.element.xpath(".//w:rFonts | .//w:pBdr | .//w:contextualSpacing"):
            inherited.getparent().remove(inherited)
        style.font.name, style.font.size, style.font.bold = "Arial", Pt(size), bold
        style.font.color.rgb = RGBColor(0, 0, 0)
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after = Pt(before), Pt(after)
        spacing.line_spacing = 1.15 if name == "Normal" else 1


def _add_field(paragraph: Any, code: str, shown: object, bold: bool = False) -> None:
    """A number that Word keeps up to date."""
    run = paragraph.add_run(str(shown))
    run.bold = bold
    paragraph._p.append(element("fldSimple", run._r, instr=code))


def _turn(page: Any, sideways: bool) -> None:
    page.orientation = WD_ORIENT.LANDSCAPE if sideways else WD_ORIENT.PORTRAIT
    page.page_width, page.page_height = (_LONG_SIDE, _SHORT_SIDE) if sideways else (_SHORT_SIDE, _LONG_SIDE)


def _new_document(title: str) -> Any:
    document = docx.Document()
    page, about = document.sections[0], document.core_properties
    _turn(page, sideways=False)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = _MARGIN
    page.footer_distance = Cm(1)
    about.title, about.author, about.comments, about.last_modified_by = tidy(title)[:255], "", "", ""
    about.created = about.modified = datetime.now(UTC)
    _set_styles(document)
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    footer.add_run("Page ")
    _add_field(footer, "PAGE", 1)
    footer.add_run(" of ")
    _add_field(footer, "NUMPAGES", 1)
    return document


def _add_caption(document: Any, number: Number | None, words: str) -> Any:
    paragraph = document.add_paragraph(style="Caption")
    paragraph.paragraph_format.keep_with_next = True
    if number:
        paragraph.add_run(f"{number.kind} {number.series}").bold = True
        _add_field(paragraph, rf"SEQ {number.kind}{number.series} \* ARABIC", number.position, bold=True)
        paragraph.add_run(". ").bold = True
    paragraph.add_run(tidy(words))
    return paragraph


def is_wide(display: Display) -> bool:
    """Whether an upright page has no room for the table."""
    return not fits(display, _UPRIGHT)


def _add_table(document: Any, display: Display, number: Number | None) -> None:
    _add_caption(document, number, display.caption or display.title)
    add_table(document, display, _SIDEWAYS if is_wide(display) else _UPRIGHT)


def _add_figure(document: Any, figure: Figure, number: Number) -> None:
    _add_caption(document, number, figure.caption or figure.title)
    picture = document.add_picture(io.BytesIO(figure.drawing().png(_PPI)), width=_UPRIGHT)
    if picture.height > _TALLEST:
        picture.width, picture.height = int(picture.width * _TALLEST / picture.height), _TALLEST
    picture._inline.attrib.update({"distL": "0", "distR": "0"})
    picture._inline.docPr.set("descr", tidy(figure.alt))
    holder = document.paragraphs[-1].paragraph_format
    holder.keep_with_next, holder.space_after = True, 0
    add_note(document, f"{figure.note} {figure.missing_font()}")


def _add_text(document: Any, block: Text, words: str, after_exhibit: bool) -> None:
    if block.kind in ("heading", "appendix", "subheading"):
        heading = document.add_heading(tidy(words), 2 if block.kind == "subheading" else 1)
        heading.paragraph_format.page_break_before = block.kind == "appendix"
        return
    paragraph = document.add_paragraph()
    if after_exhibit:
        paragraph.paragraph_format.space_before = Pt(12)
    if block.kind == "warning":
        paragraph.add_run("Caution. ").bold = True
    paragraph.add_run(unbroken(tidy(words)))


def _saved(document: Any) -> bytes:
    document.save(content := io.BytesIO())
    return content.getvalue()


def write_word(report: Report) -> bytes:
    """A table that is too wide for the page gets a page turned sideways."""
    document = _new_document(report.title)
    document.add_heading(tidy(report.title), 0)
    add_note(document, report.byline).paragraph_format.space_after = Pt(8)
    sideways = after_exhibit = False
    for block in report.blocks:
        if (too_wide := isinstance(block, Display) and is_wide(block)) != sideways:
            sideways = too_wide
            _turn(document.add_section(), sideways)
        if isinstance(block, Display):
            _add_table(document, block, report.number(block))
        elif isinstance(block, Figure):
            _add_figure(document, block, report.number(block))
        else:
            _add_text(document, block, report.words(block), after_exhibit)
        after_exhibit = not isinstance(block, Text)
    return _saved(document)


def write_word_table(display: Display) -> bytes:
    document = _new_document(display.title)
    _turn(document.sections[0], sideways=is_wide(display))
    _add_table(document, display, None)
    return _saved(document)
