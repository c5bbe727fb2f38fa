"""The tables that explain a result: confounding, effect modification, impact and diagnostics."""

import math

from stratcore.stats.homogeneity import Homogeneity
from stratcore.stats.impact import NumberNeeded, prevented_fraction
from stratcore.stats.inference import Interval, quiet
from stratcore.verdict import Judged
from stratcore.wording import terms
from stratcore.wording.display import Display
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

CAUSES = {"positivity": "Strata left out", "confounding": "Confounding", "non_collapsibility": "Non-collapsibility"}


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
            CAUSES[step.cause],
            *(f"{name}: {effect(value, measure)}" for name, value in named[i : i + 2]),
            percent(step.change, True),
        ]
        for i, step in enumerate(result.confounding.steps)
    ]
    notes = [f"Change is (from − to) / to, in the {measure_name(result)}; it needs two finite figures."]
    if result.options.design == "case-control":
        notes.append("A case-control study gives no risks, so non-collapsibility cannot be split off.")
    return Display("From crude to adjusted", ("Step", "From", "To", "Change"), rows, notes, ("From", "To"))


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
    if not result.stratified or result.matched:
        return None
    found = result.modification

    def row(label: str, scale: Homogeneity) -> list[str]:
        verdict = "differs between strata" if scale.rejected(result.options.alpha) else "no evidence of a difference"
        if scale.test is None:
            verdict = "fewer than two strata can be tested"
        if scale.strata_too_thin:
            verdict += f"; {scale.strata_too_thin:,} too thin to test"
        name = f"{label}: {measure_name(result, scale.measure)} ({scale.method})"
        return [name, *test_cells(scale.test), percent(scale.i_squared), verdict]

    rows = [row("Multiplicative", found.multiplicative), *([row("Additive", found.additive)] if found.additive else [])]
    notes = ["I² is the share of the variation between strata that goes beyond chance."]
    if result.tables.survey:
        notes = ["I² and Gail and Simon's test are withheld, because they assume independent strata."]
    if test := found.gail_simon:
        verdict = "Evidence" if test.p < result.options.alpha else "No evidence"
        notes.append(f"{verdict} that the effect changes direction between strata (Gail-Simon {p_phrase(test.p)}).")
    return Display(
        "Effect modification", ("Scale", terms.statistic_name(result), "df", "p", "I²", "Notes"), rows, notes
    )


def joint_effects_table(result: Judged) -> Display | None:
    if not result.joint_effects:
        return None
    shown = result.joint_effects[:MOST_ROWS]
    reference = next(each for each in result.joint_effects if each.reri is None)
    columns = [[e.unexposed, e.exposed, e.reri, e.attributable_proportion, e.synergy_index] for e in shown]
    rows = [
        [
            e.label,
            *("1 (reference)" if x is reference.unexposed else estimate(x, "risk_ratio") if x else "" for x in row),
        ]
        for e, row in zip(shown, columns, strict=True)
    ]
    notes = [
        f"{capital(measure_name(result, result.impact.measure))}s against the unexposed of “{reference.label}”, with "
        f"{confidence(result.options.level)}. RERI and the attributable proportion are 0, and the synergy index 1, "
        "when the two effects simply add."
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
    found = result.impact
    ratio = result.mantel_haenszel[found.measure].estimate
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
        f"From the Mantel-Haenszel {measure_name(result, found.measure)}"
        + (f" and {measure_name(result, 'risk_difference')}" if found.number_needed else "")
        + ". They describe effects only if the association is causal, and assume one effect for all strata."
    ]
    if found.measure == "odds_ratio":
        notes.append("The odds ratio stands in for the risk ratio, which holds only if the outcome is rare.")
    if result.sparsity.with_small_cells and not result.matched:
        notes.append("Some counts are under 5, so these limits are rough.")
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
    return [(result.tables.shown_labels[i], result.influence[i]) for i in sorted(sorted(usable, key=shift)[-most:])]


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

    rows = [[each.term, difference(each.before), difference(each.after)] for each in source.propensity.balance]
    notes = [
        "Standardised differences, exposed minus unexposed; under 0.1 in size is usually called balanced. "
        f"The model's log-likelihood is {source.propensity.log_likelihood:.3f}."
    ]
    return Display("Covariate balance", ("Covariate", "Before", "Within strata"), rows, notes)
