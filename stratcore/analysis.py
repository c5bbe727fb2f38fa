"""`analyze`: from counts and options to a result."""

from collections.abc import Iterable

from stratcore.causal.diagram import Diagram, parse_diagram
from stratcore.errors import InputError
from stratcore.figures import estimates
from stratcore.options import Design, MeasureChoice, Options
from stratcore.result import Result
from stratcore.stats.inference import Measure
from stratcore.tables import BaseTables


def analyze(
    tables: BaseTables,
    design: Design = "cohort",
    level: float = 0.95,
    exact: bool | None = False,
    *,
    measure: MeasureChoice | None = None,
    haldane: bool = True,
    threshold: float = 0.10,
    alpha: float = 0.05,
    standard: Iterable[float] | None = None,
    reference: str | None = None,
    diagram: str | None = None,
    score_limits: bool = False,
    smr: bool = False,
    common_outcome: bool = False,
) -> Result:
    """Crude, stratum and adjusted estimates, tests, and a verdict on what to report.

    design     "cohort", "trial" (randomised), "cross-sectional" or "case-control", which gives odds ratios only
    level      confidence level of every interval
    exact      whether to add the exact common ratio and Zelen's test; None does so when the data are sparse
    measure    the headline: "or" (default), "rr" or "rd"; a trial or person-time starts on "rr"
    haldane    add 0.5 to a stratum with a zero cell, for its Wald ratios and the Wald homogeneity tests
    threshold  the change in estimate that counts as confounding, and the gap between strata that matters
    alpha      the significance level of the effect-modification findings
    standard   sizes of a standard population, one for each stratum
    reference  label of the reference stratum for joint effects
    diagram    a causal diagram (arrows or dagitty text) to check the stratifiers against
    score_limits    add Miettinen and Nurminen's limits, and Newcombe's of the risk difference
    smr             add the standardised mortality ratio of person-time, with the unexposed as the reference
    common_outcome  in a case-control study, work out the E-value for an outcome that is not rare

    >>> from stratcore import Tables
    >>> result = analyze(Tables.from_counts([[30, 70, 20, 80], [50, 50, 35, 65]]))
    >>> round(result.mantel_haenszel.odds_ratio.estimate, 2)
    1.79
    """
    if not isinstance(tables, BaseTables):
        raise InputError("analyze needs tables. Make them with Tables.from_counts or tabulate.")
    drawn: Diagram | None = None if diagram is None else parse_diagram(diagram)
    sizes = None if standard is None else tuple(standard)
    options = Options(
        design=design,
        measure=measure,
        level=level,
        exact=exact,
        haldane=haldane,
        threshold=threshold,
        alpha=alpha,
        standard=sizes,
        reference=reference,
        diagram=drawn,
        score_limits=score_limits,
        smr=smr,
        common_outcome=common_outcome,
    )
    return run(tables, options)


def available_measures(rates: bool, design: Design) -> dict[MeasureChoice, Measure]:
    """The measures that a kind of study supports, first the one that has exact limits."""
    if rates:
        return {"rr": "rate_ratio", "rd": "rate_difference"}
    if design == "case-control":
        return {"or": "odds_ratio"}
    return {"or": "odds_ratio", "rr": "risk_ratio", "rd": "risk_difference"}


def default_measure(rates: bool, design: Design) -> MeasureChoice:
    return "rr" if rates or design == "trial" else "or"


def run(tables: BaseTables, options: Options) -> Result:
    """`analyze`, for options that are already gathered."""
    tables = tables.labelled(options.labels)
    available = available_measures(tables.rates, options.design)
    if tables.rates and options.design not in ("cohort", "trial"):
        raise InputError(
            f"Person-time comes from a cohort or a trial, not a {options.design} study. Choose one of those."
        )
    if options.smr and not tables.rates:
        raise InputError("A standardised mortality ratio needs person-time. Give each group's time, or leave it out.")
    if options.score_limits and options.design == "case-control":
        raise InputError("A case-control study gives no risks, so no score limits. Ask for exact ones.", "--exact")
    if options.measure is not None and options.measure not in available:
        raise InputError("Person-time gives no odds ratio. Choose the rate ratio or difference.", "--measure rr")
    if options.standard is not None and len(options.standard) != len(tables):
        raise InputError(
            f"The standard population has {len(options.standard)} sizes for {len(tables)} strata. Give one each."
        )
    if options.standard is not None and options.design == "case-control":
        raise InputError("A case-control study gives no risks to standardise. Leave the standard population out.")
    if options.reference is not None and options.reference not in tables.labels:
        raise InputError(f"The reference “{options.reference}” is not a stratum. Choose one of the strata's labels.")
    cells, measures = tables.cells, tuple(available.values())
    headline = available[options.measure or default_measure(tables.rates, options.design)]
    return Result(
        tables,
        options,
        measures,
        headline,
        strata=estimates.describe_strata(cells, tables.labels, measures, headline, options),
        crude=estimates.describe_strata(cells.collapsed(), ("Crude",), measures, headline, options)[0],
        mantel_haenszel=estimates.pooled_effects(cells, measures, options.level),
        tests=estimates.run_tests(cells, measures, options.haldane),
    )
