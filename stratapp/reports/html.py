"""A report as one HTML file that needs nothing else."""

from stratapp.reports.document import Report, in_pieces
from stratapp.reports.templating import TEMPLATES
from stratapp.reports.word import is_wide


def write_html(report: Report) -> bytes:
    page = TEMPLATES.get_template("report.html.jinja").render(report=report, is_wide=is_wide, in_pieces=in_pieces)
    return page.encode(errors="replace")
