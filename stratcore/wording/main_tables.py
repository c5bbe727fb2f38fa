"""The tables that every result has: rows, strata, estimates and tests."""

from stratcore.figures.base import BaseFigures
from stratcore.figures.estimates import Effects, Stratum
from stratcore.names import Names
from stratcore.source import Source
from stratcore.stats.inference import Interval, Measure
from stratcore.verdict import Judged
from stratcore.wording import statements, survey
from stratcore.wording.display import Cell, Display, Row
from stratcore.wording.numbers import DASH, amount, confidence, estimate, figure, p_value, percent, test_cells
from stratcore.wording.terms import capital, frequency_name, measure_name, test_name, unit, unusual_limits

MOST_ROWS = 500


def heading(result: BaseFigures, measure: Measure | None = None) -> str:
    name = capital(measure_name(result, measure))
    return f"{name}{unit(measure or result.measure)} ({confidence(result.options.level)})"


def reasons(intervals: list[Interval | None]) -> list[str]:
    """Why figures in a table are missing."""
    notes = dict.fromkeys(x.note for x in intervals if x and x.lower is None and x.note)
    return [f"Where a figure or its limits are missing: {'; '.join(notes)}."] if notes else []


def cut_short(shown: int, total: int) -> list[str]:
    note = f"The first {shown:,} of {total:,} strata. The Excel and JSON exports hold them all."
    return [note] if total > shown else []


def row_counts(source: Source, names: Names) -> list[tuple[str, int]]:
    left_out = ((f"Left out: {names.within(each.text, each.column)}", each.rows) for each in source.exclusions)
    return [("Read", source.rows), *left_out, ("Used", source.used)]


def rows_table(result: BaseFigures) -> Display | None:
    source = result.tables.source
    if source is None:
        return None
    rows = row_counts(source, result.tables.names)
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


def _cell(interval: Interval | None, measure: Measure) -> Cell:
    """An estimate, with a footnote if it is missing or its limits are not the usual ones."""
    if interval is None:
        return Cell("")
    missing = f"{capital(interval.note)}." if interval.lower is None and interval.note else ""
    return Cell(estimate(interval, measure), footnote=missing or unusual_limits(interval))


def _on_each_scale(result: Judged, row: Effects) -> list[Cell]:
    return [_cell(result.shown(row, measure), measure) for measure in result.measures]


def estimates_table(result: Judged) -> Display:
    crude = "Crude, ignoring the matching" if result.matched else "Crude"
    groups: list[tuple[str, Effects]] = [(crude, result.crude), ("Mantel-Haenszel", result.mantel_haenszel)]
    rows: list[Row] = [
        [label, *_on_each_scale(result, group)]
        for label, group in (groups if result.stratified else [("All", result.crude)])
    ]
    if score := result.score:
        rows.append(["Miettinen-Nurminen limits", *(_cell(score[m], m) for m in result.measures)])
        if newcombe := score.newcombe_risk_difference:
            rows.append(["Newcombe limits", *[""] * (len(result.measures) - 1), _cell(newcombe, "risk_difference")])
    if exact := result.exact:
        for label, interval in (("Exact conditional", exact.ratio), ("Exact, mid-P limits", exact.mid_p)):
            rows.append([label, _cell(interval, result.measures[0])])
    return Display("Estimates", ("Estimate", *(heading(result, m) for m in result.measures)), rows)


def stratum_details_table(result: Judged) -> Display | None:
    """Every measure and both tests, in each stratum."""
    if result.matched or not result.stratified:
        return None

    def row(label: str, table: Stratum) -> Row:
        tests = () if result.tables.survey else (*test_cells(table.chi_square)[::2], p_value(table.fisher_p))
        return [label, *_on_each_scale(result, table), *tests]

    rows = [*map(row, result.tables.shown_labels, result.strata[:MOST_ROWS]), row("Crude", result.crude)]
    exact = "Exact p" if result.tables.rates else "Fisher's p"
    columns = ("Stratum", *(heading(result, m) for m in result.measures), "Chi-square", "p", exact)
    notes = cut_short(MOST_ROWS, len(result.strata))
    if any(s.chi_square and s.fisher_p is None for s in (*result.strata, result.crude)):
        notes.insert(0, f"{exact} is left out for tables so large that it equals the chi-square p.")
    return Display("Each stratum", columns, rows, notes).trimmed()


def _textbook_caveat(result: Judged) -> list[str]:
    """The table's tests take in every stratum, however thin, so it says which one the verdict used."""
    agreement = result.verdict.agreement
    if agreement is None or agreement.scale.test is None:
        return []
    text = f"The conclusion on the {measure_name(result)} rests on one test of homogeneity "
    text += f"({statements.test_phrase(agreement.scale)})."
    if agreement.scale.method not in ("Breslow-Day", "Wald") or agreement.untested:
        text += " The large-sample ones here can mislead with strata this small or uneven."
    return [text]


def tests_table(result: Judged) -> Display:
    tests, columns = result.tests, ("Test", "Chi-square", "df", "p")
    if result.tables.survey:
        return survey.tests_table(result)
    rows: list[Row]
    if not result.stratified:
        rows = [
            ("Pearson chi-square", *test_cells(result.crude.chi_square)),
            ("Exact" if result.tables.rates else "Fisher's exact", "", "", p_value(result.crude.fisher_p)),
        ]
        if result.verdict.method == "score" and not result.tables.rates:
            rows.insert(0, ("Score, which goes with the limits", *test_cells(tests.cmh)))
        return Display("Tests", columns, rows, [] if tests.cmh else [f"There is no test: {result.crude.note}."])
    keys = ["cmh", "cmh_corrected"]
    for measure in () if result.matched else result.measures:
        of_odds = ["breslow_day", "tarone", "woolf", "woolf_inverse_variance"]
        keys += of_odds if measure == "odds_ratio" else [f"{measure}_homogeneity"]
    named = [(test_name(result, key), getattr(tests, key)) for key in keys]
    rows = [(label, *test_cells(test)) for label, test in named]
    if result.exact:
        rows.insert(2, ("No association: exact", "", "", p_value(result.exact.p)))
        if zelen := result.zelen:
            p = Cell(DASH, footnote=f"No test: {zelen.note}.") if zelen.note else Cell(p_value(zelen.p))
            rows.append((f"Same {measure_name(result, result.measures[0])}: Zelen's exact", "", "", p))
    notes = _textbook_caveat(result)
    if any(test is None for _, test in named):
        notes.append(f"{DASH} The test needs more informative strata, or a pooled estimate other than 0 or infinity.")
    return Display("Tests", columns, rows, notes)


def standardized_table(result: Judged) -> Display | None:
    if result.standardized is None or result.standardized.total is None or not result.stratified:
        return None
    labels = {"total": "Everyone", "exposed": "The exposed", "unexposed": "The unexposed", "custom": "Your standard"}
    rows: list[Row] = []
    for population, label in labels.items():
        if each := result.shown_standardized(population):
            lacking = f"Without the {percent(each.left_out)} in strata that lack an exposure group."
            frequencies = (_cell(x, result.measures[-1]) for x in (each.exposed, each.unexposed))
            contrasts = (_cell(getattr(each, m), m) for m in result.measures)
            rows.append([Cell(label, footnote=lacking if each.left_out else ""), *frequencies, *contrasts])
    notes = []
    if result.tables.rates:
        how = "" if result.tables.survey else ", with gamma limits"
        notes.append(f"Rates are per unit of person-time{how}.")
    if result.options.standard and not result.standardized.custom:
        notes.append("Your standard population lies wholly in strata that lack an exposure group, so it has no result.")
    frequency = capital(frequency_name(result))
    columns = ("Standardised to", f"{frequency} if exposed", f"{frequency} if unexposed")
    return Display("Standardised results", (*columns, *(heading(result, m) for m in result.measures)), rows, notes)


def smr_table(result: Judged) -> Display | None:
    if (found := result.smr) is None:
        return None
    ratio = Interval(found.estimate, found.lower, found.upper, "" if found.expected else "no cases are expected")
    columns = ("Group", "Observed cases", "Expected cases", f"SMR ({confidence(result.options.level)})")
    note = "Expected cases apply the rates of the unexposed to the time of the exposed, stratum by stratum. The exact "
    note += "Poisson limits take those rates as known, which suits a large reference population."
    row: Row = ["Exposed", f"{found.observed:,}", figure(found.expected), _cell(ratio, "rate_ratio")]
    return Display("Standardised mortality ratio", columns, [row], [note])
