"""The attack-rate table of an outbreak, and its sentences."""

import math
from collections.abc import Sequence

from stratcore.paper_counts import PaperCounts
from stratcore.verdict import Judged
from stratcore.wording import statements
from stratcore.wording.display import Cell, Display, Row
from stratcore.wording.groups import Counting, exposure_name, is_yes_or_no
from stratcore.wording.main_tables import heading
from stratcore.wording.numbers import DASH, listing, p_value, percent, plural
from stratcore.wording.paper.notes import interval_cell
from stratcore.wording.terms import capital, measure_name


def ranked(exposures: Sequence[Judged]) -> list[Judged]:
    """The highest ratio first."""

    def ratio(result: Judged) -> float:
        estimate = result.verdict.estimate.estimate
        return -math.inf if estimate is None else estimate

    return sorted(exposures, key=ratio, reverse=True)


def raised(exposures: Sequence[Judged]) -> list[Judged]:
    """Those whose interval lies above 1, the one with the highest lower limit first."""
    lowest = {id(each): each.verdict.estimate.lower or 0 for each in exposures}
    return sorted((each for each in exposures if lowest[id(each)] > 1), key=lambda each: -lowest[id(each)])


def exposure_label(result: Judged) -> str:
    names = result.tables.names
    sides = "" if is_yes_or_no(names) else f" ({names.shown.exposed} against {names.shown.unexposed})"
    return exposure_name(names) + sides


def _share_of_cases(result: Judged) -> float | None:
    crude = result.crude
    return crude.a / (crude.a + crude.c) if crude.a + crude.c else None


def _unanswered(result: Judged) -> str:
    source, names = result.tables.source, result.tables.names
    unclear = (each for each in (source.exclusions if source else ()) if each.reason != "restricted")
    lost = [each for each in unclear if each.column in (names.exposure, names.outcome)]
    which = " on the exposure or the outcome" if any(each.column == names.outcome for each in lost) else ""
    return f"Excludes {plural(sum(each.rows for each in lost), 'row')} without a clear answer{which}." if lost else ""


def title(result: Judged) -> str:
    if result.options.design == "case-control":
        return "Exposures of cases and controls"
    return "Rates" if result.tables.rates else "Attack rates"


def caption(result: Judged) -> str:
    return title(result) + ("" if result.options.design == "case-control" else " by exposure")


def count_heads(result: Judged, with_share: bool = True) -> tuple[str, tuple[str, str]]:
    counting = Counting.of(result.tables, result.options.design)
    what = capital(f"{counting.fraction} ({counting.share})" if with_share else counting.fraction)
    return what, ("Cases", "Controls") if counting.case_control else ("Exposed", "Unexposed")


def note(result: Judged) -> str:
    names = result.tables.names.shown
    case = f"The outcome is {names.outcome}" + ("" if names.case in ("", "Yes") else f": {names.case}")
    weighted = " Counts are unweighted; estimates allow for the survey design." if result.tables.survey else ""
    return f"{case}. Estimates are crude, each from all who answered for that exposure.{weighted}"


def attack_rate_table(exposures: Sequence[Judged]) -> Display | None:
    if not exposures:
        return None
    first = exposures[0]
    counting = Counting.of(first.tables, first.options.design)

    def row(result: Judged) -> Row:
        test, share = result.verdict.association, _share_of_cases(result)
        return [
            Cell(exposure_label(result), footnote=_unanswered(result)),
            *counting.cells(result.tables),
            interval_cell(result, result.verdict.estimate),
            Cell(p_value(test.p) if test else DASH, {"p": test.p if test else None}),
            "" if counting.case_control else Cell(percent(share), {"share": share}),
        ]

    over, groups = count_heads(first)
    columns = ("Exposure", *groups, heading(first), "p", "Share of cases exposed")
    rows, spanners = list(map(row, ranked(exposures))), ("", Cell(over, span=2))
    return Display(title(first), columns, rows, [note(first)], spanners=spanners, caption=caption(first)).trimmed()


def attack_rate_sentence(exposures: Sequence[Judged], counts: PaperCounts | None) -> str:
    """`counts` tell of exposures that were chosen but could not be counted. The source may be among those."""
    if not exposures:
        return ""
    lacking = counts.uncounted_exposures if counts else 0
    caution = f"The comparison is incomplete: {plural(lacking, 'exposure')} could not be counted. " if lacking else ""
    return caution + _suspects(exposures)


def _suspects(exposures: Sequence[Judged]) -> str:
    name, suspects = measure_name(exposures[0]), raised(exposures)
    among = f"Of the {len(exposures)} exposures examined, " if len(exposures) > 1 else ""
    if not suspects:
        return capital(f"{among}no exposure had a{'n' if name[0] == 'o' else ''} {name} whose interval lay above 1.")
    top, others = suspects[0], [each.tables.names.shown.exposure for each in suspects[1:]]
    first, second = statements.compared_groups(top)
    groups = f"{first} of the cases were exposed, against {second} of the controls"
    if top.options.design != "case-control":
        what = "rate" if top.tables.rates else "attack rate"
        groups = f"the {what} was {first} in the exposed and {second} in the unexposed"
    ratio, own = statements.with_limits(top, top.verdict.estimate, top.measure), top.tables.names.shown.exposure
    lead = f"{among}{own} was the most clearly" if others else f"{among}{'only ' if among else ''}{own} was clearly"
    text = f"{capital(lead)} associated with a higher risk: {groups}, and the {name} was {ratio}."
    if top.options.design != "case-control":
        text += f" Of {plural(top.crude.a + top.crude.c, 'case')}, {top.crude.a:,} had been exposed."
    return f"{text} The interval also lay above 1 for {listing(others, 10)}." if others else text


def attack_rate_methods(exposures: Sequence[Judged]) -> list[str]:
    if not exposures:
        return []
    tests = "design-based limits and tests"
    if not exposures[0].tables.survey:
        small = "score" if exposures[0].measure == "risk_ratio" else "exact"
        tests = f"Wald limits and Pearson's chi-square test, or {small} limits and tests where counts were small"
    which = f"each of {len(exposures)} exposures" if len(exposures) > 1 else exposures[0].tables.names.shown.exposure
    return [
        f"We estimated the crude {measure_name(exposures[0])} of {which} among those who answered for it, with {tests}"
        + (", and made no correction for the number of exposures." if len(exposures) > 1 else ".")
    ]
