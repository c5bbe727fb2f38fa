"""The formats in which a result can be written, by file suffix."""

from collections.abc import Callable
from typing import Literal

from stratapp.charts import paper as plots
from stratapp.charts.figure import Figure
from stratapp.charts.printing import USUAL, Look
from stratapp.reports import scripts, sheets
from stratapp.reports.content import About, analysis_report, main_plot
from stratapp.reports.html import write_html
from stratapp.reports.word import write_word
from stratcore import InputError
from stratcore.result import AnyResult
from stratcore.wording.paper.summary import screened

Plot = Literal["strata", "models", "subgroups", "attack-rates"]
_WRITERS: dict[str, Callable[[AnyResult, About], bytes]] = {
    ".html": lambda result, about: write_html(analysis_report(result, about)),
    ".docx": lambda result, about: write_word(analysis_report(result, about)),
    ".xlsx": sheets.write_excel,
    ".csv": lambda result, _: sheets.write_counts_csv(result),
    ".py": lambda result, _: scripts.write_python(result),
    ".R": lambda result, _: scripts.write_r(result),
}
_PICTURES: dict[str, Callable[[Figure, Look], bytes]] = {".svg": Figure.svg, ".png": Figure.png, ".pdf": Figure.pdf}


def plot_of(result: AnyResult, plot: Plot) -> Figure:
    drawn: Figure | None
    if plot == "strata":
        drawn, flag = main_plot(result), ""
    elif plot == "models":
        drawn, flag = plots.models_forest(result), "--model COL,COL"
    elif plot == "subgroups":
        drawn, flag = plots.subgroups_forest(result), "--subgroup COL"
    else:
        drawn, flag = plots.attack_rate_forest(screened(result)), "--screen COL,COL"
    if drawn is None:
        raise InputError(f"This analysis has no {plot.replace('-', ' ')} to draw. Choose their columns.", flag)
    return drawn


def writer_for(suffix: str, about: About, plot: Plot = "strata", look: Look = USUAL) -> Callable[[AnyResult], bytes]:
    """A picture is of the `plot`, in that `look`."""
    if draw := _PICTURES.get(suffix.lower()):
        return lambda result: draw(plot_of(result, plot), look)
    writer = {known.lower(): each for known, each in _WRITERS.items()}.get(suffix.lower())
    if writer is None:
        known = ", ".join([*_WRITERS, *_PICTURES])
        raise InputError(f"A report cannot be written as “{suffix}”. End its name with one of {known}.")
    return lambda result: writer(result, about)
