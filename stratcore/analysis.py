"""`analyze`: from counts and options to a result."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from stratcore.causal.diagram import Diagram, parse_diagram
from stratcore.errors import InputError
from stratcore.figures import PartOf, estimates
from stratcore.figures.levels import matched_sets_of
from stratcore.labels import read_labels
from stratcore.options import Design, MeasureChoice, Options
from stratcore.prose import listing
from stratcore.result import AnyResult, LevelsResult, Result
from stratcore.stats.inference import Measure
from stratcore.tables import BaseTables, Levels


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
    reference_level: str | None = None,
    exposure_scores: Iterable[float] | None = None,
    exposure_ordered: bool | None = None,
    outcome_ordered: bool | None = None,
    labels: Mapping[Any, str] | None = None,
) -> Result | Any:  # `Any` is a `LevelsResult`; naming it would fail the type checks of those who have two sides
    """Crude, stratum and adjusted estimates, tests, and a verdict on what to report.

    design     "cohort", "trial" (randomised), "cross-sectional" or "case-control", which gives odds ratios only
    level      confidence level of every interval
    exact      whether to add the exact common ratio and Zelen's test; None adds the ratio when the data are sparse
    measure    the headline: "or" (default), "rr" or "rd"; a trial or person-time starts on "rr"
    haldane    add 0.5 to a stratum with a zero cell, for its Wald ratios and the Wald homogeneity tests
    threshold  the change in estimate that counts as confounding, and the gap between strata that matters
    alpha      the significance level of the effect-modification findings
    standard   sizes of a standard population, one for each stratum
    reference  label of the reference stratum for joint effects
    diagram    a causal diagram (arrows or dagitty text) to check the stratifiers against
    labels     names to show, as {column: name} and {(column, value): name}
    score_limits    add Miettinen and Nurminen's limits, and Newcombe's of the risk difference
    smr             add the standardised mortality ratio of person-time, with the unexposed as the reference
    common_outcome  in a case-control study, work out the E-value for an outcome that is not rare

    Tables with levels give a `LevelsResult`, and take these too:

    reference_level   the exposure level that the others are set against; by default the first
    exposure_scores   a number for each exposure level, for the test for trend; by default 0, 1, 2...
    exposure_ordered, outcome_ordered   whether the levels have an order; by default, they do if they were listed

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
        reference_level=None if reference_level is None else str(reference_level),
        exposure_scores=None if exposure_scores is None else tuple(exposure_scores),
        exposure_ordered=exposure_ordered,
        outcome_ordered=outcome_ordered,
        labels=read_labels(labels or {}, tables),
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


def _measures(tables: BaseTables, options: Options) -> tuple[tuple[Measure, ...], Measure]:
    """Those that the design supports, and the headline. Refuses options that do not suit the tables."""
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
    return tuple(available.values()), available[options.measure or default_measure(tables.rates, options.design)]


def _general(options: Options) -> Options:
    """For other tables of the same study: without what belongs to the analysis's own strata, or is only a check."""
    return replace(options, standard=None, reference=None, exact=False, score_limits=False, smr=False)


def run_exposures(counted: Iterable[BaseTables], options: Options) -> tuple[Result, ...]:
    """The crude ratio of each exposure in a table of attack rates."""
    options = replace(_general(options), measure="or" if options.design == "case-control" else "rr", diagram=None)
    return tuple(run_two_sided(tables, options) for tables in counted)


def run_two_sided(
    tables: BaseTables, options: Options, part_of: PartOf | None = None, models: tuple[Result, ...] | None = None
) -> Result:
    """`run`, for tables without levels. A contrast is given its `models`, which are contrasts too."""
    tables, paper = tables.labelled(options.labels), tables.paper
    if models is None:
        models = tuple(run_two_sided(each, _general(options)) for each in paper.models) if paper else ()
    cells, (measures, headline) = tables.cells, _measures(tables, options)
    return Result(
        tables,
        options,
        measures,
        headline,
        strata=estimates.describe_strata(cells, tables.labels, measures, headline, options),
        crude=estimates.describe_strata(cells.collapsed(), ("Crude",), measures, headline, options)[0],
        mantel_haenszel=estimates.pooled_effects(cells, measures, options.level),
        tests=estimates.run_tests(cells, measures, options.haldane),
        part_of=part_of,
        models=models,
        attack_rates=run_exposures(paper.attack_rates, options) if paper else (),
    )


def _check_level_options(levels: Levels, options: Options) -> None:
    labels, scores = levels.exposure, options.exposure_scores
    named = listing(labels, len(labels), quote=True)
    if options.reference_level not in (None, *labels):
        raise InputError(f"The reference “{options.reference_level}” is not a level. Choose from {named}.")
    if scores is None:
        return
    given = ", ".join(f"{score:.15g}" for score in scores) or "none"
    if len(scores) != len(labels):
        raise InputError(f"There are {len(labels)} levels, {named}, but the scores are {given}. Give one score each.")
    if len(set(scores)) == 1:
        raise InputError(f"The scores ({given}) are all the same, so they show no trend. Give scores that differ.")
    if options.exposure_ordered is False:
        raise InputError("Scores put the levels in an order, but they are said to have none. Leave out one of the two.")


def _run_levels(tables: BaseTables, levels: Levels, options: Options) -> LevelsResult:
    tables = tables.labelled(options.labels)
    measures, headline = _measures(tables, options)
    _check_level_options(levels, options)
    reference = options.reference_level or levels.exposure[0]
    others = [] if levels.outcome else [label for label in levels.exposure if label != reference]
    matched = matched_sets_of(tables) is not None
    counted = tables.paper.models if tables.paper else ()
    models = tuple(_run_levels(each, levels, _general(options)) for each in counted)

    def contrast(label: str) -> Result:
        part_of = PartOf(tuple(other for other in others if other != label), matched)
        of_models = tuple(model.contrast(label) for model in models)
        return run_two_sided(tables.contrast(label, reference), options, part_of, of_models)

    return LevelsResult(tables, options, measures, headline, reference, tuple(map(contrast, others)), models=models)


def run(tables: BaseTables, options: Options) -> AnyResult:
    """`analyze`, for options that are already gathered."""
    if tables.levels:
        return _run_levels(tables, tables.levels, options)
    if options.exposure_scores is not None or options.reference_level is not None:
        raise InputError(
            "Scores and a reference level belong to an exposure with levels. List its levels, or leave them out.",
            "--exposure-levels REF,V,V",
        )
    return run_two_sided(tables, options)
