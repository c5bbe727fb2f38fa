"""`stratify analyze`."""

import csv
import json
import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any, get_args

from stratapp.cli.files import read_text, write_file
from stratcore import InputError, analyze, tabulate
from stratcore.intake.mapping import Period
from stratcore.result import AnyResult

_ORDER_FLAGS = {
    "assumed_order": "If the order of the levels means nothing, add --unordered {part}",
    "alphabetical_order": "To put the levels in order, use --{part}-levels V,V,V",
}


def _split(*texts: str) -> list[str]:
    """Comma-separated items; one that holds a comma goes in double quotes."""
    return [
        item.strip() for text in texts for row in csv.reader(text.splitlines(), skipinitialspace=True) for item in row
    ]


def _by_column(flag: str, settings: list[str]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for setting in settings:
        column, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"{flag} {setting} lacks an equals sign. Write {flag} COLUMN=VALUE.")
        found.setdefault(column, []).append(value)
    return found


def _numbers(flag: str, texts: list[str], kind: type = float) -> list[Any]:
    try:
        return [kind(item) for item in _split(*texts) or [""]]
    except ValueError:
        wanted = (
            "a whole number, or year, month or week"
            if kind is int
            else "numbers, with a decimal point and commas between them"
        )
        raise InputError(f"{flag} needs {wanted}, not “{','.join(texts)}”.") from None


def _bands(text: str) -> int | str:
    """A number of quantile bands, or a period."""
    return text if text in get_args(Period) else _numbers("--bands", [text], int)[-1]


def _source(given: Namespace) -> AbstractContextManager[Any]:
    if bool(given.sql) != bool(given.table) or bool(given.sql) == bool(given.file):
        raise InputError("Give either a FILE, or both --sql URL and --table NAME.")
    if given.file:
        return nullcontext(given.file)
    from stratcore.intake.engines.sql import open_table

    return open_table(given.sql, given.table)


def _mapping_arguments(given: Namespace) -> dict[str, Any]:
    same = ("exposure", "outcome", "by", "exposed", "unexposed", "case", "non_case", "count", "time", "keep_missing")
    same_too = ("comparable_only", "quantiles", "trim", "cells_hold", "sheet", "encoding", "header_row", "decimal")
    same_again = ("events", "total", "non_events", "date_order", "person", "match_case", "accept")
    design = ("weight", "cluster", "survey_strata")
    return {name: getattr(given, name) for name in (*same, *same_too, *same_again, *design)} | {
        "exposure_levels": None if given.exposure_levels is None else _split(given.exposure_levels),
        "outcome_levels": None if given.outcome_levels is None else _split(given.outcome_levels),
        "span": {name: _split(texts[-1]) for name, texts in _by_column("--span", given.span).items()},
        "missing": _by_column("--missing", given.missing),
        "cut": {column: _numbers("--cut", texts) for column, texts in _by_column("--cut", given.cut).items()},
        "bands": {column: _bands(texts[-1]) for column, texts in _by_column("--bands", given.bands).items()},
        "merge": {
            column: {" or ".join(_split(text)): _split(text) for text in texts}
            for column, texts in _by_column("--merge", given.merge).items()
        },
        "only": _by_column("--only", given.only),
        "exclude": _by_column("--exclude", given.exclude),
        "between": {
            column: tuple(end or None for end in _split(texts[-1]))
            for column, texts in _by_column("--between", given.between).items()
        },
        "as_categories": _split(*given.as_categories),
        "propensity": _split(*given.propensity),
        "squared": _split(*given.squared),
        "model": list(map(_split, given.model)),
        "propensity_model": list(map(_split, given.propensity_model)),
        "subgroup": given.subgroup,
        "screen": _split(*given.screen),
        "describe": _split(*given.describe),
        "cells": _split(given.cells or ""),
        "separator": "\t" if given.separator in ("tab", "\\t") else given.separator,
    }


def _report_writers(given: Namespace) -> list[Callable[[AnyResult], bytes]]:
    from stratapp.charts.printing import Look
    from stratapp.reports.content import About
    from stratapp.reports.formats import writer_for

    if given.file and any(path.resolve() == given.file.resolve() for path in given.report):
        raise InputError(f"The report would overwrite the data in “{given.file}”. Give it another name.")
    about = About(file=given.file.name if given.file else "")
    return [writer_for(path.suffix, about, given.plot, Look(given.plot_columns, given.grey)) for path in given.report]


def _warn_of_missing_fonts(given: Namespace, result: AnyResult) -> None:
    from stratapp.reports.formats import plot_of

    drawn_here = any(path.suffix.lower() in (".png", ".pdf", ".docx") for path in given.report)
    if drawn_here and (warning := plot_of(result, given.plot).missing_font()):
        print(f"stratify: {warning}", file=sys.stderr)


def _labels(given: Namespace) -> dict[Any, str]:
    of_columns = {column: texts[-1] for column, texts in _by_column("--label", given.label).items()}
    return {**of_columns, **{(column, value): text for column, value, text in given.level_label}}


def run(given: Namespace) -> None:
    writers = _report_writers(given) if given.report else []
    with _source(given) as source:
        tables = tabulate(source, **_mapping_arguments(given))
    result = analyze(
        tables,
        given.design,
        given.level,
        given.exact,
        measure=given.measure,
        haldane=not given.no_haldane,
        threshold=given.threshold,
        alpha=given.alpha,
        standard=None if given.standard is None else _numbers("--standard", [given.standard]),
        reference=given.reference,
        diagram=read_text(given.dag) if given.dag else None,
        score_limits=given.score_limits,
        smr=given.smr,
        labels=_labels(given),
        common_outcome=given.common_outcome,
        reference_level=given.reference_level,
        exposure_scores=None
        if given.exposure_scores is None
        else _numbers("--exposure-scores", [given.exposure_scores]),
        exposure_ordered=False if "exposure" in given.unordered else None,
        outcome_ordered=False if "outcome" in given.unordered else None,
    )
    for path, writer in zip(given.report, writers, strict=True):
        write_file(path, writer(result))
    if writers:
        _warn_of_missing_fonts(given, result)
    print(json.dumps(result.to_dict(), allow_nan=False) if given.json else result, flush=True)
    for flag in result.verdict.flags:
        if mend := _ORDER_FLAGS.get(flag.code):
            print(f"stratify: {mend.format(part=flag.detail or 'exposure')}", file=sys.stderr)
    for question in tables.source.questions if tables.source else ():
        print(f"stratify: {question.text}\nOn the command line: {question.flags}", file=sys.stderr)
