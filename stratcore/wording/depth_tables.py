"""The tables that explain a result: confounding, effect modification, impact and diagnostics."""

import math

from stratcore.figures.confounding import Step
from stratcore.stats.homogeneity import SMALL_SAMPLE
from stratcore.stats.impact import NumberNeeded, prevented_fraction
from stratcore.stats.inference import Interval, quiet
from stratcore.verdict import Judged
from stratcore.verdict.model import Agreement
from stratcore.wording import statements, terms
from stratcore.wording.display import Cell, Display, Row
from stratcore.wording.main_tables import MOST_ROWS, cut_short, reasons
from stratcore.wording.numbers import (
    DASH,
    amount,
    confidence,
    effect,
    estimate,
    figure,
    p_phrase,
    percent,
    percent_interval,
    test_cells,
)
from stratcore.wording.terms import capital, measure_name

_CAUSES = {"positivity": "Strata left out", "confounding": "Confounding", "non_collapsibility": "Non-collapsibility"}
_SMALL_SAMPLE_TEST = (
    "Each stratum adds the lesser of its deviance and its score statistic, so that thin ones can count."
)
_GRADES = {
    "differs": "differs between strata",
    "differs_slightly": "differs, but too little to matter",
    "may_differ": "may differ; too few data to tell",
    "no_evidence": "no clear evidence of a difference",
    "too_small": "the strata are too small to tell",
    "untested": "cannot be tested",
}


def step_name(result: Judged, step: Step) -> str:
    """A step is named for a cause only where the verdict finds that cause."""
    codes = result.verdict.codes
    if step.cause == "confounding" and "confounding" not in codes:
        return "Imbalance" if "imbalance" in codes else "Gap"
    if step.cause == "non_collapsibility" and "non_collapsibility" not in codes:
        return "Further gap"
    return _CAUSES[step.cause]


def step_size(result: Judged, step: Step) -> str:
    """A difference that may be zero has no percentage."""
    return percent(step.change, signed=True) if result.confounding.measure == result.measure else ""


def stops(result: Judged) -> list[tuple[str, float | None]]:
    """The named estimates on the way from crude to Mantel-Haenszel."""
    steps = result.confounding.steps
    if not steps:
        return []
    names = {"positivity": "Crude, comparable strata", "confounding": "Averaged risks (marginal)"}
    middle = [(names[step.cause], step.end) for step in steps[:-1]]
    return [("Crude", steps[0].start), *middle, ("Mantel-Haenszel", steps[-1].end)]


def steps_table(result: Judged) -> Display | None:
    if not result.stratified or result.matched:
        return None
    named, measure = stops(result), result.measure
    rows = [
        [
            step_name(result, step),
            *(f"{name}: {effect(value, measure)}" for name, value in named[i : i + 2]),
            step_size(result, step),
        ]
        for i, step in enumerate(result.confounding.steps)
    ]
    notes = [f"Change is (from − to) / to, in the {measure_name(result)}; it needs two finite figures."]
    if result.options.design == "case-control":
        notes.append("A case-control study gives no risks, so non-collapsibility cannot be split off.")
    return Display("From crude to adjusted", ("Step", "From", "To", "Change"), rows, notes, ("From", "To")).trimmed()


@quiet
def stratum_profile(result: Judged) -> list[tuple[str, float | None, float | None, float | None]]:
    """Each stratum's share exposed, and its risk in the unexposed and the exposed.

    For a case-control study: the share of controls exposed, and cases per control.
    """
    cells = result.tables.cells
    if result.options.design == "case-control":
        columns = cells.b / (cells.b + cells.d), cells.c / cells.d, cells.a / cells.b
    else:
        exposed, unexposed = cells.frequencies()
        columns = cells.exposed / cells.total, unexposed, exposed
    finite = ([x if math.isfinite(x) else None for x in column.tolist()] for column in columns)
    return list(zip(result.tables.shown_labels, *finite, strict=True))


def profile_names(result: Judged) -> tuple[str, str]:
    if result.options.design == "case-control":
        return "Share of controls exposed", "Cases per control"
    return "Share exposed", capital(terms.frequency_name(result))


def homogeneity_table(result: Judged) -> Display | None:
    """The test that the verdict used comes first."""
    verdict = result.verdict
    if (used := verdict.agreement) is None:
        return None
    others = [x for x in (verdict.of_risk_ratio, verdict.multiplicative, verdict.additive) if x and x is not used]

    def row(agreement: Agreement) -> Row:
        scale, bold = agreement.scale, agreement is used
        how = _SMALL_SAMPLE_TEST if scale.method == SMALL_SAMPLE else ""
        conclusion = Cell(
            capital(_GRADES[agreement.grade]), {}, statements.untested_strata(result, agreement), bold=bold
        )
        return [
            Cell(capital(measure_name(result, scale.measure)), bold=bold),
            conclusion,
            Cell(capital(scale.method) if scale.test else "", footnote=how),
            *test_cells(scale.test),
            DASH if scale.i_squared is None else f"{scale.i_squared:.0%}",
        ]

    notes = ["The conclusion rests on the first row."] if others else []
    if (ratio := verdict.multiplicative) and ratio.dissent is not None:
        name = measure_name(result, ratio.scale.measure)
        notes.append(f"For the {name}, Zelen's exact test disagrees ({p_phrase(ratio.dissent)}).")
    if result.tables.survey:
        notes.append("I² and Gail and Simon's test are withheld, because they assume independent strata.")
    else:
        notes.append("I² is the share of the variation between strata that goes beyond chance.")
    if test := result.modification.gail_simon:
        found = "evidence" if test.p < result.options.alpha else "no clear evidence"
        notes.append(f"There is {found} that the effect changes direction (Gail-Simon test, {p_phrase(test.p)}).")
    columns = ("Measure", "Finding", "Test", terms.statistic_name(result), "df", "p", "I²")
    rows = [row(each) for each in (used, *others)]
    return Display("Homogeneity between strata", columns, rows, [" ".join(notes)], ("Finding", "Test"))


def _at_most_one(proportion: Interval | None) -> Interval | None:
    return proportion and proportion.through(lambda x: min(x, 1.0))


def joint_effects_table(result: Judged) -> Display | None:
    if not result.joint_effects:
        return None
    shown = result.joint_effects[:MOST_ROWS]
    reference = next(each for each in result.joint_effects if each.reri is None)
    names = dict(zip(result.tables.labels, result.tables.shown_labels, strict=True))
    columns = [
        [e.unexposed, e.exposed, e.reri, _at_most_one(e.attributable_proportion), e.synergy_index] for e in shown
    ]
    rows = [
        [
            names[e.label],
            *("1 (reference)" if x is reference.unexposed else estimate(x, "risk_ratio") if x else "" for x in row),
        ]
        for e, row in zip(shown, columns, strict=True)
    ]
    notes = [
        f"{capital(measure_name(result, result.impact.measure))}s against the unexposed of “{names[reference.label]}”, "
        f"with {confidence(result.options.level)}. RERI and the attributable proportion are 0, and the synergy index "
        "1, when the two effects simply add."
    ]
    if any((x.estimate or 1) < 1 for e in shown for x in (e.unexposed, e.exposed)):
        notes.append(
            "Some groups have a lower risk than the reference. The proportion and the index assume that both factors "
            "raise risk: take the lowest-risk group as the reference and as unexposed."
        )
    if result.options.design == "case-control":
        notes.append(
            "From odds ratios, these hold only if the outcome is rare and controls were not matched on the strata."
        )
    if result.sparsity.with_small_cells:
        notes.append("Some counts are under 5, so these limits are rough.")
    notes += reasons([x for row in columns for x in row if x is not reference.unexposed])
    headings = ("Stratum", "Unexposed", "Exposed", "RERI", "Attributable proportion", "Synergy index")
    return Display("Joint effects", headings, rows, notes + cut_short(MOST_ROWS, len(result.joint_effects)))


def _number_needed(found: NumberNeeded) -> tuple[str, str]:
    def size(value: float) -> str:
        return "∞" if math.isinf(value) else f"{abs(value):,.1f}"

    more = found.estimate > 0
    meaning = f"People exposed for one {'more' if more else 'fewer'} case: if the outcome is unwanted, the number "
    meaning += f"needed to {'harm' if more else 'treat'}."
    if found.at_lower is None or found.at_upper is None:
        return size(found.estimate), meaning
    if found.through_infinity:
        span = f"one more per {size(found.at_upper)}, through ∞, to one fewer per {size(found.at_lower)}"
        return size(found.estimate), f"{meaning} The interval includes no effect, so it runs from {span}."
    low, high = sorted((abs(found.at_lower), abs(found.at_upper)))
    return f"{size(found.estimate)} ({size(low)} to {size(high)})", meaning


def impact_table(result: Judged) -> Display | None:
    found = result.shown_impact
    ratio = result.shown(result.mantel_haenszel, found.measure).estimate
    if ratio is None:
        return None

    def fraction(interval: Interval, whom: str, cases: str) -> list[str]:
        if ratio < 1:
            meaning = f"Share of the cases expected in {whom} without the exposure that it prevents."
            return [f"Prevented fraction in {whom}", percent_interval(prevented_fraction(interval)), meaning]
        return [
            f"Attributable fraction in {whom}",
            percent_interval(interval),
            f"Share of {cases} due to the exposure.",
        ]

    rows = [
        fraction(found.attributable_fraction_exposed, "the exposed", "exposed cases"),
        fraction(found.attributable_fraction_population, "the population", "all cases"),
    ]
    if found.number_needed:
        rows.append(["Number needed to treat or harm", *_number_needed(found.number_needed)])
    if found.e_value:
        meaning = (
            "The risk ratio that a hidden confounder would need, with both exposure and outcome, to explain this away."
        )
        rows.append(["E-value", figure(found.e_value.estimate), meaning])
        limit = "The same, to bring the interval to no effect." if found.e_value.limit else "The ratio has no limits."
        rows.append(["E-value of the nearer limit", figure(found.e_value.limit), limit])
    notes = [
        f"From the {'adjusted ' if result.stratified else ''}{measure_name(result, found.measure)}"
        + (f" and {measure_name(result, 'risk_difference')}" if found.number_needed else "")
        + ". They describe effects only if the association is causal."
    ]
    if found.attributable_fraction_population.covers(0) != found.attributable_fraction_exposed.covers(0):
        notes.append(
            "The limits of the fraction in the population come from another approximation, and fall on the other side "
            "of no effect from those of the ratio, so the result is borderline."
        )
    if result.verdict.report == "nothing":
        notes.append("That estimate is not fit to report, so neither are these.")
    elif result.verdict.differs:
        notes.append("They are averages, and the strata differ.")
    if found.measure == "odds_ratio" and result.options.common_outcome:
        notes.append(
            "As the outcome is common, the E-value comes from the square root of the odds ratio. The fractions take "
            "the odds ratio for the risk ratio, and so are too large."
        )
    elif found.measure == "odds_ratio":
        notes.append("The odds ratio stands in for the risk ratio, which holds only if the outcome is rare.")
    columns = ("Measure", f"Estimate ({confidence(result.options.level)})", "Meaning")
    return Display("Impact and robustness", columns, rows, notes, ("Meaning",))


def most_influential(result: Judged, most: int) -> list[tuple[str, Interval]]:
    """The strata whose removal moves the pooled estimate most, in their own order."""
    pooled = result.mantel_haenszel[result.measure].estimate
    if pooled is None or result.matched or not result.stratified:
        return []

    def shift(i: int) -> float:
        value = result.influence[i].estimate
        return math.inf if value is None else 0.0 if value == pooled else abs(value - pooled)

    usable = result.tables.cells.both_groups.nonzero()[0].tolist()
    return [(result.tables.shown_labels[i], result.shown_without(i)) for i in sorted(sorted(usable, key=shift)[-most:])]


def sparsity_table(result: Judged) -> Display:
    found = result.sparsity
    rows = [
        ("Possible strata", f"{found.possible:,}"),
        ("Occupied strata", f"{found.occupied:,}"),
        ("Informative strata (both exposure groups, both outcomes)", f"{found.informative:,}"),
        (
            f"{'Person-time' if result.tables.rates else 'People'} in informative strata",
            percent(found.share_contributing),
        ),
        ("Strata with a count under 5", f"{found.with_small_cells:,}"),
        ("Mantel-Fleiss criterion (5 or more is enough)", f"{found.mantel_fleiss:,.1f}"),
    ]
    return Display("Sparsity", ("Check", "Value"), rows)


def positivity_table(result: Judged) -> Display | None:
    cells = result.tables.cells.sample
    lacking = cells.one_group.nonzero()[0]
    if not len(lacking) or result.matched:
        return None
    rows = [
        [result.tables.shown_labels[i], amount(cells.exposed[i]), amount(cells.unexposed[i])]
        for i in lacking[:MOST_ROWS]
    ]
    return Display(
        "Strata with one exposure group", ("Stratum", "Exposed", "Unexposed"), rows, cut_short(MOST_ROWS, len(lacking))
    )


def balance_table(result: Judged) -> Display | None:
    source = result.tables.source
    if not (source and source.propensity):
        return None

    def difference(value: float | None) -> str:
        return DASH if value is None else f"{round(value, 3) + 0.0:.3f}"

    term = result.tables.names.term
    rows = [[term(each.term), difference(each.before), difference(each.after)] for each in source.propensity.balance]
    notes = [
        "Standardised differences, exposed minus unexposed; under 0.1 in size is usually called balanced. "
        f"The model's log-likelihood is {source.propensity.log_likelihood:.3f}."
    ]
    return Display("Covariate balance", ("Covariate", "Before", "Within strata"), rows, notes)
