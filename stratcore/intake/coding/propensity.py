"""Strata of the propensity score (Rosenbaum and Rubin 1984), and the checks that go with them."""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, log_expit

from stratcore.errors import InputError
from stratcore.intake.coding import levels, strata
from stratcore.intake.coding.exclusions import Selection
from stratcore.intake.coding.strata import Factor
from stratcore.intake.columns import Codes
from stratcore.intake.mapping import Propensity, Variable
from stratcore.intake.notation import looks_numeric
from stratcore.source import Balance, PropensityFit
from stratcore.stats.inference import Floats, Mask, defined, quiet
from stratcore.stats.quantiles import quantile_cuts
from stratcore.wording.numbers import listing, plural

MAX_LEVELS = 100
MAX_DESIGN_CELLS = 60_000_000
BINS = 40
BALANCED = 0.1
_CERTAIN = 1e-7
_THIN = 5


@dataclass(frozen=True)
class _Covariate:
    """A number for each row, which for categories is a position in `labels`."""

    name: str
    values: Floats
    labels: list[str] | None


def _covariate(selection: Selection, name: str, model: Propensity) -> _Covariate:
    column, rows = selection.rows.columns[name], selection.tally(name)
    values = column.values
    held = np.flatnonzero((rows > 0) & ~values.missing)
    numeric = levels.is_numeric(values, rows > 0)
    # Numbers with a stray word among them are a fault to report, not a hundred categories.
    mostly = len(held) > 10 and np.mean([looks_numeric(values.raw[i]) for i in held[:200]]) > 0.8
    if name not in model.categories and (numeric or mostly):
        numbers, notes = levels.numbers_of(values, rows > 0)
        selection.notes += notes
        selection.drop_missing(name, values.missing)
        return _Covariate(name, numbers[column.codes], None)
    if name in model.squared:
        raise InputError(f"“{name}” is taken as categories, so it cannot be squared. Square only numbers.")
    found = levels.categories(values, Variable(name), rows)
    if len(found.labels) > MAX_LEVELS:
        raise InputError(
            f"“{name}” has {len(found.labels):,} categories; the limit for a covariate is {MAX_LEVELS}. Leave it out."
        )
    selection.drop_missing(name, values.missing)
    return _Covariate(name, found.of_value[column.codes].astype(float), found.labels)


def _terms(covariates: list[_Covariate], patterns: Floats, squared: tuple[str, ...]) -> list[tuple[str, Floats, bool]]:
    """Name, values and whether it is in the model. A reference level is not, but its balance matters too."""
    terms = []
    for covariate, values in zip(covariates, patterns.T, strict=True):
        if covariate.labels is None:
            terms.append((covariate.name, values, True))
            if covariate.name in squared:
                # Centred, which spans the same model and keeps a year and its square apart.
                terms.append((f"{covariate.name}²", (values - values.mean()) ** 2, True))
            continue
        present = np.unique(values).astype(int)
        for level in present[len(present) == 2 :]:
            name = f"{covariate.name} = {covariate.labels[level]}"
            terms.append((name, (values == level) * 1.0, len(present) == 1 or level != present[0]))
    return terms


def _independent(terms: list[tuple[str, Floats, bool]]) -> tuple[Floats, list[str]]:
    """An orthonormal basis of the model, and the terms that add nothing to the ones before them."""
    size = len(terms[0][1])
    basis, redundant = [np.full(size, size**-0.5)], []
    for name, values, in_model in terms:
        if in_model:
            rest = centred = values - values.mean()
            for vector in basis * 2:  # a second pass removes the rounding errors of the first
                rest = rest - vector * (vector @ rest)
            if np.ptp(values) and np.linalg.norm(rest) > 1e-7 * np.linalg.norm(centred):
                basis.append(rest / np.linalg.norm(rest))
            else:
                redundant.append(name)
    return np.column_stack(basis) * size**0.5, redundant


def _fit(design: Floats, exposed: Floats, unexposed: Floats) -> Floats:
    """The fitted log odds of exposure."""
    from statsmodels.genmod.families import Binomial
    from statsmodels.genmod.generalized_linear_model import GLM

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # separation is judged from the scores, and told in the user's terms
        fitted = GLM(np.column_stack([exposed, unexposed]), design, Binomial()).fit(maxiter=60, tol=1e-11)
    return design @ fitted.params


def _separating(terms: list[tuple[str, Floats, bool]], exposed: Floats, unexposed: Floats) -> list[str]:
    """Terms on which the two groups overlap in one value at most."""
    found = []
    for name, values, _ in terms:
        one, other = values[exposed > 0], values[unexposed > 0]
        if np.ptp(values) and (one.min() >= other.max() or other.min() >= one.max()):
            found.append(name)
    return found


@quiet
def _balance(name: str, values: Floats, groups: tuple[Floats, Floats], stratum: Codes, kept: Mask) -> Balance:
    """Differences in means over the pooled standard deviation before stratifying (Austin 2009).

    Within strata, each stratum that holds both groups is weighted by its size.
    """
    means = [np.average(values, weights=group) for group in groups]
    variances = [np.average((values - mean) ** 2, weights=group) for mean, group in zip(means, groups, strict=True)]
    if len(np.unique(values)) > 2:
        variances = [v * group.sum() / max(group.sum() - 1, 1) for v, group in zip(variances, groups, strict=True)]
    spread = np.sqrt(sum(variances) / 2) or np.nan
    sizes = [np.bincount(stratum, group[kept]) for group in groups]
    within = [np.bincount(stratum, (group * values)[kept]) / size for group, size in zip(groups, sizes, strict=True)]
    both = (sizes[0] > 0) & (sizes[1] > 0)
    weight = (sizes[0] + sizes[1])[both]
    after = (weight * (within[0] - within[1])[both]).sum() / weight.sum()
    return Balance(name, defined((means[0] - means[1]) / spread), defined(after / spread))


def _warn(selection: Selection, model: Propensity, factor: Factor, exposed: Mask, balance: tuple[Balance, ...]) -> None:
    if len(factor.labels) < model.quantiles:
        selection.warnings.append(
            f"Tied propensity scores leave {plural(len(factor.labels), 'stratum', 'strata')}, not {model.quantiles}. "
            "Nobody is lost; more varied covariates would give more."
        )
    sizes = [np.bincount(factor.of_row, selection.people * group, len(factor.labels)) for group in (exposed, ~exposed)]
    if thin := [factor.labels[i] for i in np.flatnonzero(np.minimum(*sizes) < _THIN)]:
        selection.warnings.append(
            f"Fewer than {_THIN} people are exposed, or unexposed, in {listing(thin, quote=True)}. These propensity "
            "strata are thin: use fewer quantiles, or trim to common support."
        )
    if unbalanced := [each.term for each in balance if abs(each.after or 0) > BALANCED]:
        selection.warnings.append(
            f"Within propensity strata, the groups still differ in {listing(unbalanced, quote=True)} by more than "
            f"{BALANCED} standard deviations, so some confounding remains. Add squared terms or more quantiles."
        )


def propensity_strata(
    selection: Selection, model: Propensity, exposed: Mask, others: list[Factor]
) -> tuple[Factor, PropensityFit]:
    """Fit the model to the complete cases, and give each row its group. `others` are further stratifiers."""
    if stray := [name for name in (*model.squared, *model.categories) if name not in model.covariates]:
        raise InputError(f"“{stray[0]}” is not among the propensity covariates. Add it to them first.")
    covariates = [_covariate(selection, name, model) for name in model.covariates]
    fitted = selection.people > 0
    if not (exposed[fitted].any() and (~exposed[fitted]).any()):
        raise InputError(
            "Among rows with every covariate, an exposure group is empty. Drop covariates that are often missing."
        )
    # One fit for each pattern of covariates, so that people who are alike get exactly the same score.
    patterns, pattern = np.unique(np.column_stack([c.values[fitted] for c in covariates]), axis=0, return_inverse=True)
    if len(patterns) * sum(len(c.labels or "xx") for c in covariates) > MAX_DESIGN_CELLS or abs(patterns).max() > 1e50:
        raise InputError("The propensity model is too large to fit. Use fewer or coarser covariates.")
    people, is_exposed = selection.people[fitted], exposed[fitted]
    groups = people * is_exposed, people * ~is_exposed
    totals = [np.bincount(pattern, group).astype(float) for group in groups]
    terms = _terms(covariates, patterns, model.squared)
    design, redundant = _independent(terms)
    if redundant:
        selection.warnings.append(
            f"The propensity model leaves out {listing(redundant, quote=True)}: constant, or collinear with the other "
            "covariates. The scores are the same without."
        )
    log_odds = _fit(design, *totals)
    scores = expit(log_odds).round(10)[pattern]
    certain = np.minimum(scores, 1 - scores) < _CERTAIN
    culprits = listing(_separating(terms, *totals), quote=True) or "the covariates together"
    low = max(scores[is_exposed].min(), scores[~is_exposed].min())
    high = min(scores[is_exposed].max(), scores[~is_exposed].max())
    if low > high:
        raise InputError(
            f"Complete separation: the exposure is predicted perfectly by {culprits}, so no exposed and unexposed "
            "people are alike. Remove covariates that define the exposure or follow from it."
        )
    if certain.any() and not model.trim:
        selection.warnings.append(
            f"Separation: for {plural(people[certain].sum(), 'person', 'people')} the exposure is predicted perfectly "
            f"by {culprits}, so nobody in the other group is like them. "
            "Trim to common support, or merge rare categories."
        )
    ends = (float(scores.min()), float(scores.max())) if np.ptp(scores) > 1e-6 else (0.0, 1.0)
    above, below = (tuple(np.histogram(scores, BINS, ends, weights=each)[0].astype(int).tolist()) for each in groups)
    score_of_row = np.full(len(fitted), low)
    score_of_row[fitted] = scores
    if model.trim:
        selection.drop(
            (score_of_row < low) | (score_of_row > high),
            "restricted",
            "",
            "outside the common support of the propensity score",
        )
    cuts = quantile_cuts(score_of_row, selection.people, model.quantiles)
    group_of_row = np.searchsorted(cuts, score_of_row, side="left")
    spans = (score_of_row[(group_of_row == i) & (selection.people > 0)] for i in range(len(cuts) + 1))
    digits = max(2, 1 - int(np.floor(np.log10(ends[1] - ends[0]))))
    labels = [f"Q{i + 1} ({span.min():.{digits}f} to {span.max():.{digits}f})" for i, span in enumerate(spans)]
    factor = Factor("propensity", labels, group_of_row)
    stratum = strata.cross([*others, factor], selection.kept & fitted)[1]
    balance = tuple(
        _balance(name, values[pattern], groups, stratum, selection.kept[fitted]) for name, values, _ in terms
    )
    _warn(selection, model, factor, exposed, balance)
    forms = {c.name: "linear" if c.labels is None else "categories" for c in covariates}
    forms |= {c.name: "two values" for c, held in zip(covariates, patterns.T, strict=True) if len(set(held)) == 2}
    forms |= dict.fromkeys(model.squared, "linear and squared")
    described = tuple(f"{name} ({form})" for name, form in forms.items())
    likelihood = float(totals[0] @ log_expit(log_odds) + totals[1] @ log_expit(-log_odds))
    return factor, PropensityFit(described, likelihood, model.quantiles, model.trim, balance, above, below, ends)
