"""How the limits of an estimate were found, in the words of a methods section."""

from stratcore.stats.inference import Measure
from stratcore.verdict import Judged

_VARIANCES = {
    "odds_ratio": "Robins-Breslow-Greenland",
    "risk_ratio": "Greenland-Robins",
    "risk_difference": "Sato",
    "rate_ratio": "Greenland-Robins",
    "rate_difference": "Greenland-Robins",
}


def limits(result: Judged, measure: Measure) -> str:
    """How the pooled limits of a measure were found and, where they are not the usual ones, why."""
    shown, level = result.shown(result.mantel_haenszel, measure), f"{result.options.level * 100:g}%"
    if shown.method == "mantel_haenszel":
        return f"{level} confidence limits from the {_VARIANCES[measure]} variance"
    if shown.method == "design_based":
        return f"design-based {level} confidence limits"
    if not shown.for_sparse_data:
        return f"Wald {level} confidence limits"
    kind = "exact conditional" if shown.method == "exact" else "Miettinen-Nurminen score"
    why = "Wald's were undefined or out of range"
    if result.sparsity.needs_exact:
        why = "the Mantel-Fleiss criterion was under 5" if result.stratified else "an expected count was under 5"
    return f"{kind} {level} confidence limits because {why}"
