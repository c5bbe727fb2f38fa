"""The tables that every result has: rows, strata, estimates and tests."""

from stratcore.figures.base import BaseFigures
from stratcore.source import Source
from stratcore.stats.inference import Interval, Measure
from stratcore.verdict import Judged
from stratcore.wording import survey
from stratcore.wording.display import Display
from stratcore.wording.numbers import DASH, amount, confidence, estimate, p_value, percent, test_cells
from stratcore.wording.terms import capital, frequency_name, measure_name, test_name

MOST_ROWS = 500


def heading(result: BaseFigures, measure: Measure | None = None) -> str:
    return f"{capital(measure_name(result, measure))} ({confidence(result.options.level)})"


def reasons(intervals: list[Interval | None]) -> list[str]:
    """Why figures in a table are missing."""
    notes = dict.fromkeys(x.note for x in intervals if x and x.lower is None and x.note)
    return [f"Where a figure or its limits are missing: {'; '.join(notes)}."] if notes else []


def cut_short(shown: int, total: int) -> list[str]:
    note = f"The first {shown:,} of {total:,} strata. The Excel and JSON exports hold them all."
    return [note] if total > shown else []


def row_counts(source: Source) -> list[tuple[str, int]]:
    return [("Read", source.rows), *((f"Left out: {x.text}", x.rows) for x in source.exclusions), ("Used", source.used)]


def rows_table(result: BaseFigures) -> Display | None:
    source = result.tables.source
    if source is None:
        return None
    rows = row_counts(source)
    shares = [(label, f"{count:,}", percent(count / source.rows if source.rows else None)) for label, count in rows]
    return Display("Rows", ("Rows", "Number", "Share"), shares, source.notes)


def pairs_table(result: Judged) -> Display | None:
    if not (result.matched and (pairs := result.matched.pairs)):
        return None
    rows = [
        ("Case exposed", f"{pairs.both:,}", f"{pairs.case_only:,}"),
        ("Case unexposed", f"{pairs.control_only:,}", f"{pairs.neither:,}"),
    ]
    note = f"The odds ratio is that of the discordant pairs, {pairs.case_only:,} / {pairs.control_only:,}."
    return Display("Matched pairs", ("Pairs", "Control exposed", "Control unexposed"), rows, [note])


def _sets_table(result: Judged) -> Display:
    kinds: dict[tuple[float, ...], int] = {}
    for counts in result.tables.counts:
        kinds[counts] = kinds.get(counts, 0) + 1
    ranked = sorted(kinds.items(), key=lambda item: (-item[1], item[0]))
    rows = [(f"{sets:,}", *map(amount, counts)) for counts, sets in ranked]
    columns = ("Sets", "Exposed cases", "Exposed controls", "Unexposed cases", "Unexposed controls")
    return Display("Matched sets, by pattern", columns, rows)


def matched_table(result: Judged) -> Display:
    return pairs_table(result) or _sets_table(result)


def estimates_table(result: Judged) -> Display:
    groups = [("Crude", result.crude), ("Mantel-Haenszel", result.mantel_haenszel)]
    if not result.stratified:
        groups = [("All", result.crude)]
    rows = [[label, *(estimate(group[m], m) for m in result.measures)] for label, group in groups]
    intervals: list[Interval | None] = [group[m] for _, group in groups for m in result.measures]
    notes = ["The crude table has a zero cell, so 0.5 is added to each count for its ratios."] * result.crude.corrected
    if exact := result.exact:
        for label, interval in (("Exact", exact.ratio), ("Exact, mid-P limits", exact.mid_p)):
            rows.append([label, estimate(interval, result.measures[0]), *[""] * (len(result.measures) - 1)])
            intervals.append(interval)
    columns = ("Estimate", *(heading(result, m) for m in result.measures))
    return Display("Estimates", columns, rows, notes + reasons(intervals))


def stratum_details_table(result: Judged) -> Display | None:
    """Every measure and both tests, in each stratum."""
    if result.matched or not result.stratified:
        return None
    rows = [
        [
            s.label,
            *(estimate(s[m], m) for m in result.measures),
            *(("", "", "") if result.tables.survey else (*test_cells(s.chi_square)[::2], p_value(s.fisher_p))),
            s.note,
        ]
        for s in (*result.strata[:MOST_ROWS], result.crude)
    ]
    exact = "Exact p" if result.tables.rates else "Fisher's p"
    columns = ("Stratum", *(heading(result, m) for m in result.measures), "Chi-square", "p", exact, "Notes")
    vast = any(s.chi_square and s.fisher_p is None for s in (*result.strata, result.crude))
    notes = [f"{exact} is left out for tables so large that it equals the chi-square p."] * vast
    return Display("Each stratum", columns, rows, notes + cut_short(MOST_ROWS, len(result.strata))).trimmed()


def tests_table(result: Judged) -> Display:
    tests = result.tests
    if result.tables.survey:
        return survey.tests_table(result)
    if not result.stratified:
        rows = [
            ("Pearson chi-square", *test_cells(result.crude.chi_square)),
            ("Exact" if result.tables.rates else "Fisher's exact", "", "", p_value(result.crude.fisher_p)),
        ]
        return Display("Tests", ("Test", "Chi-square", "df", "p"), rows, [capital(result.crude.note)] * (not tests.cmh))
    keys = ["cmh", "cmh_corrected"]
    for measure in () if result.matched else result.measures:
        of_odds = ["breslow_day", "tarone", "woolf", "woolf_inverse_variance"]
        keys += of_odds if measure == "odds_ratio" else [f"{measure}_homogeneity"]
    named = [(test_name(result, key), getattr(tests, key)) for key in keys]
    rows = [(label, *test_cells(test)) for label, test in named]
    if result.exact:
        rows.insert(2, ("No association: exact", "", "", p_value(result.exact.p)))
    notes = []
    if any(test is None for _, test in named):
        notes.append(f"{DASH} The test needs more informative strata, or a pooled estimate other than 0 or infinity.")
    scales = (result.modification.multiplicative, result.modification.additive)
    thin = any(scale and scale.strata_too_thin for scale in scales)
    if not result.matched and (thin or any(scale and scale.method == "score" for scale in scales)):
        notes.append(
            f"The {'homogeneity' if thin else 'Wald'} tests here are unreliable with strata this small or uneven. "
            "Findings rest on the tests under Effect modification, which allow for that."
        )
    return Display("Tests", ("Test", "Chi-square", "df", "p"), rows, notes)


def standardized_table(result: Judged) -> Display | None:
    if result.standardized is None or result.standardized.total is None or not result.stratified:
        return None
    labels = {"total": "Everyone", "exposed": "The exposed", "unexposed": "The unexposed", "custom": "Your standard"}
    found = [(labels[name], each) for name, each in vars(result.standardized).items() if each]
    frequency = capital(frequency_name(result))
    rows = [
        [
            label,
            *(estimate(x, result.measures[-1]) for x in (each.exposed, each.unexposed)),
            *(estimate(getattr(each, m), m) for m in result.measures),
            f"without the {percent(each.left_out)} in strata that lack an exposure group" if each.left_out else "",
        ]
        for label, each in found
    ]
    notes = reasons([getattr(each, m) for _, each in found for m in result.measures])
    if result.options.standard and not result.standardized.custom:
        notes.append("Your standard population lies wholly in strata that lack an exposure group, so it has no result.")
    if result.sparsity.with_small_cells:
        notes.append("Some counts are under 5, so these limits may be too narrow.")
    columns = ("Standardised to", f"{frequency} if exposed", f"{frequency} if unexposed")
    return Display(
        "Standardised results", (*columns, *(heading(result, m) for m in result.measures), "Notes"), rows, notes
    ).trimmed()
