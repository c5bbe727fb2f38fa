"""What is said of a weighted or clustered sample: its design, its findings, and what it rules out."""

from stratcore.figures import Figures
from stratcore.figures.base import BaseFigures
from stratcore.stats.design_based import FEWEST_CLUSTERS
from stratcore.survey import SurveyDesign
from stratcore.verdict.model import Flag
from stratcore.verdict.survey import FEWEST_DF, thin_groups
from stratcore.wording.display import Display
from stratcore.wording.numbers import listing, plural, test_cells
from stratcore.wording.terms import measure_name

_WHY = "they assume independent people of equal weight"
WITHHELD = (
    "Exact and score methods, Fisher's, Pearson's, Breslow and Day's and Gail and Simon's tests, and the limits of "
    f"joint effects are withheld, because {_WHY}."
)


def _design(result: BaseFigures) -> SurveyDesign:
    assert result.tables.survey
    return result.tables.survey.design


def _parts(result: BaseFigures) -> str:
    design, name = _design(result), result.tables.names.variable
    parts = [f"sampling weights ({name(design.weight)})"] if design.weight else []
    if design.cluster:
        parts.append(f"{design.cluster_count:,} clusters ({name(design.cluster)})")
    if design.strata:
        parts.append(f"{plural(design.strata_count, 'survey stratum', 'survey strata')} ({name(design.strata)})")
    return listing(parts)


def _degrees(design: SurveyDesign) -> str:
    return f"{plural(design.df, 'degree')} of freedom"


def _too_few(result: BaseFigures) -> str:
    design, tables, thin = _design(result), result.tables, thin_groups(result)
    if design.cluster and design.reached_df < min(design.df, FEWEST_DF):
        return (
            f"The rows analysed lie in {design.reached_clusters:,} of the {design.cluster_count:,} clusters, which "
            f"alone would give {plural(design.reached_df, 'degree')} of freedom in place of {design.df:,}"
        )
    if not thin:
        return f"The design has only {_degrees(design)}"
    groups = ["the exposed", "the unexposed"]
    if tables.levels:
        groups = [f"“{label}”" for label in tables.names.levels(tables.names.exposure, tables.levels.exposure)]
    units = "clusters" if design.cluster else "people"
    return f"The figures for {listing([groups[i] for i in thin])} rest mostly on a few {units}"


def finding(result: BaseFigures, flag: Flag) -> str:
    design, options = _design(result), result.options
    if flag.code == "survey_design":
        if result.tables.levels and result.tables.levels.outcome:
            return f"The tests allow for {_parts(result)}, on {_degrees(design)}."
        text = f"Limits and tests allow for {_parts(result)}, on {_degrees(design)}."
        return f"{text} Estimates and shares are weighted, and counts are not." if design.weight else text
    if flag.code == "few_clusters":
        return f"{_too_few(result)}, so the limits may be too narrow and the p-values too small."
    if flag.code == "no_limits":
        return (
            "An estimate has no limits, because a cell is empty or the clusters do not vary, so it says little. "
            "Exact limits do not hold for this design."
        )
    wishes = {"exact estimate": options.exact, "score limits": options.score_limits, "SMR": options.smr}
    asked = listing([f"the {name}" for name, wanted in wishes.items() if wanted])
    return f"This design rules out {asked} that you asked for. {WITHHELD}" if asked else WITHHELD


def sparse_data(result: BaseFigures, flag: Flag) -> str:
    if flag.kind == "warning":
        return (
            "Very few people lie behind some figures, so the limits and p-values are rough. Exact methods would not "
            f"help, because {_WHY}."
        )
    if not result.stratified:
        return "A count is under 5, so the limits are rough."
    return "A count is under 5 in some strata. The pooled estimate holds up, but those strata's own limits are rough."


def methods(result: BaseFigures) -> list[str]:
    if result.tables.survey is None:
        return []
    design, source = _design(result), result.tables.source
    units = "clusters" if design.cluster else "people"
    weighting = ", and report weighted estimates beside unweighted counts" if design.weight else ""
    sentences = [
        f"We allowed for {_parts(result)}{weighting}.",
        f"Variances came from Taylor linearisation, with {units} taken as drawn with replacement; limits use the t "
        f"distribution on {_degrees(design)}, and tests are adjusted Wald F tests.",
    ]
    if source and source.exclusions:
        sentences.append("Rows left out of the analysis stayed in the design, as in a domain analysis.")
    if design.weight and source and source.propensity:
        sentences.append("The propensity model and its quantiles did not use the weights.")
    return sentences


def tests_table(result: Figures) -> Display:
    rows = [("No association: Cochran-Mantel-Haenszel", *test_cells(result.tests.cmh))]
    notes = ["These are adjusted Wald tests, which allow for the design.", WITHHELD]
    if result.stratified:
        for measure in result.measures:
            test = getattr(result.tests, f"{measure}_homogeneity")
            rows.append((f"Same {measure_name(result, measure)}: Wald", *test_cells(test)))
        notes.insert(
            1, f"Homogeneity is tested among the strata with {FEWEST_CLUSTERS} or more clusters in every cell."
        )
    return Display("Design-based tests", ("Test", "F", "df", "p"), rows, [" ".join(notes)])


def design_table(result: BaseFigures) -> Display | None:
    if result.tables.survey is None:
        return None
    design, tables = _design(result), result.tables
    total = tables.cube[:, :, 0].sum() if tables.rates else tables.cube.sum()
    who = "Cases" if tables.rates else "People"
    rows = [
        (f"{who} analysed", f"{result.n:,}", ""),
        *(
            [("Their weighted total", f"{total:,.0f}" if total >= 100 else f"{total:.3g}", design.weight)]
            if design.weight
            else []
        ),
        ("Clusters", f"{design.cluster_count:,}", design.cluster or "none: each person is one"),
        *([("Clusters with rows analysed", f"{design.reached_clusters:,}", "")] if design.cluster else []),
        ("Survey strata", f"{design.strata_count:,}", design.strata or "none"),
        ("Degrees of freedom", f"{design.df:,}", ""),
    ]
    note = "Clusters and survey strata are those of the whole sample, with any rows left out of the analysis."
    return Display("Survey design", ("Part", "Number", "Column"), rows, [note], prose=("Column",))
