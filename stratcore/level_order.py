"""What the labels of some levels tell of their order."""

import re
from collections.abc import Sequence

_AMOUNT = re.compile(r"(?:[<>≤≥]=?|under|over)? ?-?\.?\d", re.IGNORECASE)
_HIGHEST_CODE = 12
_BASELINE = "none|never|no|nil|absent|placebo|control|unexposed|non ?smoker|usual care|standard care"
_SCALES = [
    [re.compile(f"(?:{step})(?: dose| smoker| drinker| exposure)?") for step in scale]
    for scale in (
        (_BASELINE, "very low|minimal", "low|light|mild|some", "mid|medium|moderate", "high|heavy|severe|marked"),
        ("much worse", "worse", "same|unchanged|no change", "better|improved", "much better|much improved"),
        ("very poor", "poor", "fair", "good", "very good", "excellent"),
        ("never", "rarely", "sometimes|occasionally", "often", "always|daily"),
    )
]


def _words(label: str) -> str:
    return re.sub(r"[\s_-]+", " ", label.casefold())


def _steps(labels: Sequence[str]) -> list[int] | None:
    """Each label's step on a well-known scale, if all have one of their own."""
    for scale in _SCALES:
        steps = [i for label in labels for i, step in enumerate(scale) if step.fullmatch(_words(label))]
        if len(set(steps)) == len(labels):
            return steps
    return None


def is_alphabetical(labels: Sequence[str]) -> bool:
    """Whether these are words, in no order but that of their spelling, perhaps after a baseline such as placebo."""
    words = [_words(label) for label in labels]
    rest = words[1:] if re.fullmatch(_BASELINE, words[0]) else words
    return rest == sorted(rest) and not any(map(str.isdigit, "".join(rest))) and not look_ordered(labels)


def look_ordered(labels: Sequence[str]) -> bool:
    """Whether these are amounts, or the steps of a scale in turn. 1, 2, 3 may as well be the codes of regions."""
    if steps := _steps(labels):
        return steps in (sorted(steps), sorted(steps, reverse=True))
    if not all(_AMOUNT.match(label) for label in labels):
        return False
    return not all(label.isdecimal() and int(label) <= _HIGHEST_CODE for label in labels)


def likely_order(labels: Sequence[str]) -> list[str]:
    """A known scale from its lowest step. Otherwise as given, though a baseline leads what was merely sorted."""
    if steps := _steps(labels):
        return [label for _, label in sorted(zip(steps, labels, strict=True))]
    if (words := [_words(label) for label in labels]) == sorted(words):
        return sorted(labels, key=lambda label: not re.fullmatch(_BASELINE, _words(label)))
    return list(labels)
