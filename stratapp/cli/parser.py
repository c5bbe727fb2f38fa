"""The options of `stratify`."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from stratcore import __version__


def _add_analyze(commands: Any) -> None:
    parser = commands.add_parser("analyze", help="analyse a file or a database table", allow_abbrev=False)
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a table of counts needs no more than this")

    group = parser.add_argument_group("columns")
    group.add_argument("--exposure", metavar="COL")
    group.add_argument("--outcome", metavar="COL")
    group.add_argument("--by", action="append", default=[], metavar="COL", help="a stratifier; repeat to cross several")
    group.add_argument("--count", metavar="COL", help="people in each row; with --time and no --outcome, cases")
    group.add_argument("--time", metavar="COL", help="person-time")
    group.add_argument(
        "--events", metavar="COL", help="where a row is an exposure group: its cases, such as 12 or 12/50"
    )
    group.add_argument("--total", metavar="COL", help="with --events: the group's size")
    group.add_argument("--non-events", metavar="COL", help="with --events: the group's non-cases")
    group.add_argument(
        "--span", action="append", default=[], metavar="NAME=FROM,TO[,days]",
        help="a new column: the years, or days, between two dates; can be repeated",
    )  # fmt: skip
    group.add_argument("--cells", metavar="A,B,C,D", help="the columns of a table of counts, if their names do not say")
    group.add_argument("--cells-hold", choices=("non-cases", "totals", "time"), help="what B and D are")

    group = parser.add_argument_group("values (each can be repeated)")
    for flag, value, text in (
        ("--exposed", "V", "a value that means exposed"),
        ("--unexposed", "V", "with both sides named, other values are left out and counted"),
        ("--case", "V", "a value that means a case"),
        ("--non-case", "V", "a value that means a non-case"),
        ("--cut", "COL=45,55", "cut points; each starts its band"),
        ("--bands", "COL=4", "quantile bands; for dates, COL=year, month or week"),
        ("--missing", "COL=V", "take a code such as 999 as missing"),
        ("--merge", "COL=V,V", "make one level of several"),
        ("--as-categories", "COL,COL", "take each number as a level"),
        ("--only", "COL=V", "keep only rows with this value"),
        ("--exclude", "COL=V", "leave out rows with this value; COL= for a missing one"),
        ("--between", "COL=18,65", "keep only rows in this range, ends included; one end may be empty"),
    ):
        group.add_argument(flag, action="append", default=[], metavar=value, help=text)
    group.add_argument("--keep-missing", action="store_true", help="make missing stratifier values a level")
    group.add_argument("--comparable-only", action="store_true", help="leave out strata with one exposure group")

    group = parser.add_argument_group("several levels, in place of two sides")
    group.add_argument("--exposure-levels", metavar="REF,V,V", help='values or bands in order, or "all"')
    group.add_argument("--exposure-scores", metavar="0,5,20", help="for the test for trend (0, 1, 2...)")
    group.add_argument("--reference-level", metavar="V", help="the level that the others are set against (the first)")
    group.add_argument("--outcome-levels", metavar="V,V,V", help='values or bands in order, or "all"')
    group.add_argument(
        "--unordered", action="append", default=[], choices=("exposure", "outcome"),
        help="its levels have no order, so no test may assume one; can be repeated",
    )  # fmt: skip

    group = parser.add_argument_group("surveys and clusters")
    group.add_argument("--weight", metavar="COL", help="sampling weights")
    group.add_argument("--cluster", metavar="COL", help="primary sampling units, or people who have several rows")
    group.add_argument("--survey-strata", metavar="COL", help="the strata in which those were drawn")

    group = parser.add_argument_group("answers to questions about the data")
    group.add_argument("--date-order", choices=("dmy", "mdy"), help="whether the day or the month comes first")
    group.add_argument("--person", metavar="COL", help="count rows with the same identifier once")
    group.add_argument(
        "--match-case", action="append", default=[], metavar="COL", help="letter case and closing zeros count"
    )
    group.add_argument("--accept", action="append", default=[], metavar="COL", help="ask nothing about this column")

    group = parser.add_argument_group("propensity strata")
    group.add_argument("--propensity", action="append", default=[], metavar="COL,COL", help="the covariates")
    group.add_argument("--squared", action="append", default=[], metavar="COL,COL", help="covariates to square too")
    group.add_argument("--quantiles", type=int, default=5, metavar="N", help="number of groups (5)")
    group.add_argument("--trim", action="store_true", help="keep only scores that both groups reach")

    group = parser.add_argument_group("tables for a paper (each can be repeated)")
    for flag, value, text in (
        ("--model", "COL,COL", "an adjustment set for the main table; all sets use the same rows"),
        ("--propensity-model", "COL,COL", "the same, as strata of a propensity score; these come after the others"),
        ("--subgroup", "COL", "estimates within its levels, and a test of interaction"),
        ("--screen", "COL,COL", "exposures for a table of attack rates"),
        ("--describe", "COL,COL", "characteristics of each exposure group"),
        ("--label", "COL=NAME", "the name to show for a column"),
    ):
        group.add_argument(flag, action="append", default=[], metavar=value, help=text)
    group.add_argument(
        "--level-label", action="append", default=[], nargs=3, metavar=("COL", "V", "NAME"),
        help="the name to show for one of its values or bands",
    )  # fmt: skip

    group = parser.add_argument_group("analysis")
    group.add_argument("--design", choices=("cohort", "trial", "cross-sectional", "case-control"), default="cohort")
    group.add_argument("--measure", choices=("or", "rr", "rd"), help="the headline (or; rr for a trial or person-time)")
    group.add_argument("--level", type=float, default=0.95, help="confidence level (0.95)")
    group.add_argument("--exact", action="store_true", help="add the exact common ratio and Zelen's test")
    group.add_argument("--score-limits", action="store_true", help="add Miettinen-Nurminen and Newcombe limits")
    group.add_argument("--smr", action="store_true", help="add the standardised mortality ratio of person-time")
    group.add_argument("--common-outcome", action="store_true", help="a case-control E-value for a common outcome")
    group.add_argument("--no-haldane", action="store_true", help="add nothing to strata with a zero cell")
    group.add_argument("--threshold", type=float, default=0.1, help="change, or gap between strata, that matters (0.1)")
    group.add_argument("--alpha", type=float, default=0.05, help="significance level for effect modification (0.05)")
    group.add_argument("--standard", metavar="N,N", help="a standard population: one size for each stratum")
    group.add_argument("--reference", metavar="LABEL", help="the reference stratum for joint effects")
    group.add_argument("--dag", type=Path, metavar="FILE", help="a causal diagram to check the stratifiers against")

    group = parser.add_argument_group("reading")
    group.add_argument("--sheet", metavar="NAME", help="a sheet, a file in a zip archive or a table in an R file")
    group.add_argument("--encoding", metavar="NAME")
    group.add_argument("--separator", metavar="CHAR", help='one character, or "tab"')
    group.add_argument("--decimal", metavar="CHAR", help="the decimal mark: . or ,")
    group.add_argument("--header-row", type=int, metavar="N", help="the row of column names; 0 for none")
    group.add_argument("--sql", metavar="URL", help="count in a database, in place of FILE")
    group.add_argument("--table", metavar="NAME", help="the table or view, with --sql")

    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true")
    group.add_argument(
        "--report", action="append", default=[], type=Path, metavar="OUT",
        help="write .html, .docx, .xlsx, .csv (counts), .svg, .png or .pdf (a plot), .py or .R; can be repeated",
    )  # fmt: skip
    plots = ("strata", "models", "subgroups", "attack-rates")
    group.add_argument("--plot", choices=plots, default="strata", help="what a picture shows (strata)")
    group.add_argument("--plot-columns", type=int, choices=(1, 2), default=2, help="its width: 85 or 180 mm (2)")
    group.add_argument("--grey", action="store_true", help="draw it without colour")


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="stratify", description="Stratified Analysis. With no command, starts the app.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=__version__)
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (127.0.0.1)")
    parser.add_argument("--port", type=int, help="port to listen on (the first free one from 8501)")
    commands = parser.add_subparsers(dest="command")
    _add_analyze(commands)
    dag = commands.add_parser("dag", help="check a causal diagram", allow_abbrev=False)
    dag.add_argument("file", type=Path, metavar="FILE", help="arrows, one a line, or dagitty text")
    dag.add_argument("--exposure", metavar="X", help="needed unless the diagram marks it")
    dag.add_argument("--outcome", metavar="Y", help="needed unless the diagram marks it")
    dag.add_argument("--adjust", action="extend", nargs="+", default=[], metavar="V", help="variables held fixed")
    dag.add_argument(
        "--unmeasured", action="extend", nargs="+", default=[], metavar="V", help="variables that cannot be"
    )
    dag.add_argument("--json", action="store_true")
    return parser
