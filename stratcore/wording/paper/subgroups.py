"""Subgroups: the table, and its sentences."""

from dataclasses import dataclass, replace

from stratcore.figures.subgroups import SubgroupLevel, Subgroups
from stratcore.stats.subgroups import COCHRAN
from stratcore.verdict import Judged
from stratcore.wording import statements
from stratcore.wording.display import Cell, Display, Row
from stratcore.wording.groups import Counting, group_names
from stratcore.wording.levels.tables import p_cell
from stratcore.wording.main_tables import heading
from stratcore.wording.numbers import listing, p_phrase, percent, plural
from stratcore.wording.paper import main_table
from stratcore.wording.paper.notes import AnyResult, adjusted_for, contrasts_of, interval_cell, verdict_cell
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


@dataclass(frozen=True)
class Part:
    """One variable's subgroups for one contrast. Of several contrasts, the `name` says which."""

    name: str
    contrast: Judged
    subgroups: Subgroups


def which_contrast(result: AnyResult, contrast: Judged) -> str:
    return "" if contrast is result else " ({} against {})".format(*group_names(contrast.tables.names))


def parts(result: AnyResult) -> list[Part]:
    """Variable by variable."""
    contrasts = contrasts_of(result)
    return [
        Part(variable_name(each) + which_contrast(result, contrast), contrast, each)
        for of_variable in zip(*(contrast.subgroups for contrast in contrasts), strict=True)
        for contrast, each in zip(contrasts, of_variable, strict=True)
    ]


def count_heads(result: AnyResult, with_share: bool = True) -> tuple[str, tuple[str, str]]:
    counting = Counting.of(result.tables, result.options.design)
    over, groups = counting.heads(contrasts_of(result)[0].tables.names, with_share)
    return over, groups if isinstance(result, Judged) or counting.case_control else ("This level", groups[1])


def notes(result: AnyResult) -> list[str]:
    """What a case is, what the estimates are adjusted for, and the caution that goes with every such table."""
    counting, alpha = Counting.of(result.tables, result.options.design), result.options.alpha
    if not isinstance(result, Judged):  # each heading says who is exposed
        counting = replace(counting, case_control=False)
    count = sum(part.subgroups.test is not None for part in parts(result))
    caution = "Differences between subgroups are hypotheses unless they were planned"
    if count > 1:
        caution += f": of {count} independent tests of interaction, at least one has p < {alpha:g} by chance alone "
        caution += f"{1 - (1 - alpha) ** count:.0%} of the time. The p-values are not adjusted for their number"
    return [*counting.key(result.tables.names), _how_estimated(result), f"{caution}."]


def _how_estimated(result: AnyResult) -> str:
    if result.verdict.obstacle in _UNFIT:
        return _ALL_UNFIT
    if not (by := adjusted_for(result.tables)):
        return "Estimates are not adjusted."
    own = any(part.subgroups.variable in result.tables.names.by for part in parts(result))
    less = ", other than the subgroup’s own variable" if own else ""
    return f"Estimates are Mantel-Haenszel, adjusted for {by}{less}."


def caption(result: AnyResult) -> str:
    return f"{main_table.caption(result)}, in subgroups"


def subgroups_table(result: AnyResult) -> Display | None:
    if not (found := parts(result)):
        return None
    counting, rows = Counting.of(result.tables, result.options.design), list[Row]()
    for part in found:
        each, contrast = part.subgroups, part.contrast
        lost = f"{_lost(contrast, each)} {_without_comparison(each)}".strip()
        p = replace(p_cell(each.test), footnote=test_note(each))
        rows.append([Cell(capital(part.name), footnote=lost, span=4, bold=True), p])
        for name, level in named_levels(each):
            counts = counting.cells(each.tables, level.strata)
            rows.append([Cell(name, indent=True), *counts, interval_cell(contrast, level.estimate)])
    for contrast in contrasts_of(result):
        label = Cell(f"Overall{which_contrast(result, contrast)}", bold=True)
        rows.append([label, *counting.cells(contrast.tables), verdict_cell(contrast, bold=True)])
    over, groups = count_heads(result)
    columns = ("Subgroup", *groups, heading(result), "p for interaction")
    spanners = ("", Cell(over, span=2))
    return Display("Subgroups", columns, rows, [" ".join(notes(result))], spanners=spanners, caption=caption(result))


def _difference(part: Part, p: float) -> str:
    """A level too thin to bear an estimate is left to the table."""
    each, result, text = part.subgroups, part.contrast, f"{part.name} (interaction {p_phrase(p)})"
    if len(each.levels) > _MOST_CITED or any(x.estimate.for_sparse_data or not x.tested for x in each.levels):
        return text
    cited = [
        f"{statements.with_limits(result, level.estimate, result.measure)} for “{variable_name(each)}: {name}”"
        for name, level in named_levels(each)
    ]
    return f"{text}, at {listing(cited)}"


def subgroups_sentence(result: AnyResult) -> str:
    if (found := parts(result)) and result.verdict.obstacle in _UNFIT:
        return _ALL_UNFIT
    name, alpha = measure_name(result), result.options.alpha
    if result.models and not result.stratified:  # or it would pass for one of the adjusted estimates
        name = f"unadjusted {name}"
    tested = [(part, part.subgroups.test.p) for part in found if part.subgroups.test]
    sentences = [f"The {name} differed by {_difference(part, p)}." for part, p in tested if p < alpha]
    if frail := [part.name for part, p in tested if p < alpha <= p * len(tested)]:
        sentences.append(
            f"The evidence for {listing(frail)} does not outlast a Bonferroni correction for {len(tested)} tests."
        )
    if rest := [f"{part.name} ({p_phrase(p)})".replace(") (p ", "; p ") for part, p in tested if p >= alpha]:
        sentences.append(
            f"Tests of interaction gave no clear evidence that the {name} differed by "
            f"{listing(rest, len(rest), last='or')}."
        )
    sentences += [f"The test for {part.name} {left}." for part, _ in tested if (left := _untested(part.subgroups))]
    if failed := [part.name for part in found if not part.subgroups.test]:
        sentences.append(f"The counts allowed no test of interaction for {listing(failed, len(failed), last='or')}.")
    return " ".join(sentences)


def subgroups_methods(result: AnyResult) -> list[str]:
    if not (found := parts(result)):
        return []
    names = list(dict.fromkeys(variable_name(part.subgroups) for part in found))
    adjusted = ", adjusted for the other stratifiers" if result.tables.names.by else ""
    sentences = [
        f"We estimated the {measure_name(result)} within each level of {listing(names, len(names))}{adjusted}."
    ]
    methods: dict[str, list[str]] = {}
    for part in (part for part in found if part.subgroups.test):
        methods.setdefault(part.subgroups.method, []).append(part.name)
    tests = [
        ("Cochran's Q" if method == COCHRAN else f"the {method} test")
        + (f" for {listing(variables, len(variables))}" if len(methods) > 1 else "")
        for method, variables in methods.items()
    ]
    if tests:
        sentences.append(f"We tested interaction on the same scale with {', and '.join(tests)}.")
    score = result.tables.source and result.tables.source.propensity
    covariates = result.tables.names.by[len(result.tables.crossed) - 1 :]
    if score and any(part.subgroups.variable in covariates for part in found):
        sentences.append("For subgroups of one of its covariates, the propensity score was fitted again without it.")
    return sentences
