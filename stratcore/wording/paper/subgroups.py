"""Subgroups: the table, and its sentences."""

from stratcore.figures.subgroups import SubgroupLevel, Subgroups
from stratcore.stats.subgroups import COCHRAN
from stratcore.verdict import Judged
from stratcore.wording import statements
from stratcore.wording.display import Cell, Display, Row
from stratcore.wording.groups import Counting, group_names
from stratcore.wording.main_tables import heading
from stratcore.wording.numbers import DASH, listing, p_phrase, p_value, percent, plural
from stratcore.wording.paper.notes import adjusted_for, interval_cell, verdict_cell
from stratcore.wording.strata_table import association
from stratcore.wording.terms import capital, measure_name

_MOST_CITED = 3
_UNFIT = ("biased", "few_comparable")
_ALL_UNFIT = "The subgroups are adjusted as the overall estimate is, so they are not fit to report either."


def variable_name(each: Subgroups) -> str:
    return each.tables.names.variable(each.variable)


def named_levels(each: Subgroups) -> list[tuple[str, SubgroupLevel]]:
    names = each.tables.names.levels(each.variable, (level.label for level in each.levels))
    return list(zip(names, each.levels, strict=True))


def _untested(each: Subgroups) -> str:
    left = [name for name, level in named_levels(each) if not level.tested]
    return f"leaves out {listing(left, quote=True)}" if each.test and left else ""


def test_note(each: Subgroups) -> str:
    """Where the test is not the usual one, or not of every level."""
    if each.test is None:
        return "No test: fewer than two levels can be compared."
    said = []
    if each.method != COCHRAN and each.tables.survey is None:
        said.append(f"{capital(each.method)} test, as some counts are small.")
    if left := _untested(each):
        said.append(f"The test {left}, where the counts are too few.")
    return " ".join(said)


def _lost(result: Judged, each: Subgroups) -> str:
    own, theirs = result.tables.source, each.tables.source
    if not (own and theirs and theirs.used != own.used):
        return ""
    if theirs.used < own.used:
        return f"Not known in {plural(own.used - theirs.used, 'row')}."
    return f"With {plural(theirs.used - own.used, 'row')} that the overall estimate leaves out."


def _without_comparison(each: Subgroups) -> str:
    """Crossing with the other stratifiers can leave people with nobody to be compared with."""
    people = each.tables.cells.sample
    if len(each.tables) == len(each.levels) or not people.one_group.any():
        return ""
    share = percent(people.total[people.one_group].sum() / people.total.sum())
    whole = "person-time" if people.rates else "people"
    return f"Strata with {share} of the {whole} lack one of the two groups, and add nothing."


def many_tests(result: Judged) -> str:
    """The caution that goes with every table of subgroups."""
    count, alpha = sum(each.test is not None for each in result.subgroups), result.options.alpha
    text = "Differences between subgroups are hypotheses unless they were planned"
    if count < 2:
        return f"{text}."
    return (
        f"{text}: of {count} independent tests of interaction, at least one has p < {alpha:g} by chance alone "
        f"{1 - (1 - alpha) ** count:.0%} of the time. The p-values are not adjusted for their number."
    )


def how_estimated(result: Judged) -> str:
    if result.verdict.obstacle in _UNFIT:
        return _ALL_UNFIT
    if not (by := adjusted_for(result.tables)):
        return "Estimates are not adjusted."
    own = any(each.variable in result.tables.names.by for each in result.subgroups)
    return (
        f"Estimates are Mantel-Haenszel, adjusted for {by}{', other than the subgroup’s own variable' if own else ''}."
    )


def caption(result: Judged, one_of_many: bool) -> str:
    which = " ({} against {})".format(*group_names(result.tables.names)) if one_of_many else ""
    return f"{capital(association(result))}{which}, in subgroups"


def subgroups_table(result: Judged, one_of_many: bool = False) -> Display | None:
    """With an exposure of several levels, each contrast's table is `one_of_many`."""
    if not result.subgroups:
        return None
    counting, rows = Counting.of(result.tables, result.options.design), list[Row]()
    for each in result.subgroups:
        p = Cell(
            p_value(each.test.p) if each.test else DASH, {"p": each.test.p if each.test else None}, test_note(each)
        )
        rows.append(
            [
                Cell(
                    capital(variable_name(each)),
                    footnote=f"{_lost(result, each)} {_without_comparison(each)}".strip(),
                    span=4,
                    bold=True,
                ),
                p,
            ]
        )
        rows += [
            [Cell(name, indent=True), *counting.cells(each.tables, level.strata), interval_cell(result, level.estimate)]
            for name, level in named_levels(each)
        ]
    rows.append([Cell("Overall", bold=True), *counting.cells(result.tables), verdict_cell(result, bold=True)])
    over, groups = counting.heads(result.tables.names)
    return Display(
        "Subgroups",
        ("Subgroup", *groups, heading(result), "p for interaction"),
        rows,
        [" ".join([*counting.key(result.tables.names), how_estimated(result), many_tests(result)])],
        spanners=("", Cell(over, span=2)),
        caption=caption(result, one_of_many),
    )


def _difference(result: Judged, each: Subgroups) -> str:
    """A level too thin to bear an estimate is left to the table."""
    test = f"{variable_name(each)} (interaction {p_phrase(each.test.p if each.test else None)})"
    if len(each.levels) > _MOST_CITED or any(x.estimate.for_sparse_data or not x.tested for x in each.levels):
        return test
    cited = [
        f"{statements.with_limits(result, x.estimate, result.measure)} in “{name}”" for name, x in named_levels(each)
    ]
    return f"{test}, at {listing(cited)}"


def subgroups_sentence(result: Judged) -> str:
    if result.subgroups and result.verdict.obstacle in _UNFIT:
        return _ALL_UNFIT
    name, alpha, sentences = measure_name(result), result.options.alpha, []
    if result.models and not result.stratified:  # or it would pass for one of the adjusted estimates
        name = f"unadjusted {name}"
    tested = [(each, each.test.p) for each in result.subgroups if each.test]
    for each in (each for each, p in tested if p < alpha):
        sentences.append(f"The {name} differed by {_difference(result, each)}.")
    if differing := [(each, p) for each, p in tested if p < alpha]:
        frail = [variable_name(each) for each, p in differing if p * len(tested) >= alpha]
        if frail:
            sentences.append(
                f"The evidence for {listing(frail)} does not outlast a Bonferroni correction for {len(tested)} tests."
            )
    if rest := [f"{variable_name(each)} ({p_phrase(p)})" for each, p in tested if p >= alpha]:
        sentences.append(
            f"Tests of interaction gave no clear evidence that the {name} differed by "
            f"{listing(rest, len(rest), last='or')}."
        )
    sentences += [f"The test for {variable_name(each)} {left}." for each, _ in tested if (left := _untested(each))]
    if failed := [variable_name(each) for each in result.subgroups if not each.test]:
        sentences.append(f"The counts allowed no test of interaction for {listing(failed, len(failed), last='or')}.")
    return " ".join(sentences)


def subgroups_methods(result: Judged) -> list[str]:
    if not result.subgroups:
        return []
    names, name = list(map(variable_name, result.subgroups)), measure_name(result)
    adjusted = ", adjusted for the other stratifiers" if result.tables.names.by else ""
    sentences = [f"We estimated the {name} within each level of {listing(names, len(names))}{adjusted}."]
    methods: dict[str, list[str]] = {}
    for each in (each for each in result.subgroups if each.test):
        methods.setdefault(each.method, []).append(variable_name(each))
    tests = [
        ("Cochran's Q" if method == COCHRAN else f"the {method} test")
        + (f" for {listing(variables, len(variables))}" if len(methods) > 1 else "")
        for method, variables in methods.items()
    ]
    if tests:
        sentences.append(f"We tested interaction on the same scale with {listing(tests)}.")
    score = result.tables.source and result.tables.source.propensity
    if score and any(x.variable in result.tables.names.by[len(result.tables.crossed) - 1 :] for x in result.subgroups):
        sentences.append("For subgroups of one of its covariates, the propensity score was fitted again without it.")
    return sentences
