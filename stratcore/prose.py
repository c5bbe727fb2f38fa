"""Lists in running text, for messages at every layer."""

from collections.abc import Sequence


def _shortened(items: Sequence[str]) -> Sequence[str]:
    """Long items lose their end, or else their middle, unless two would then read the same."""
    for head, tail in ((59, 0), (29, 30)):
        short = [item if len(item) <= 60 else f"{item[:head]}…{item[len(item) - tail :]}" for item in items]
        if len(set(short)) == len(set(items)):
            return short
    return items


def listing(items: Sequence[str], most: int = 6, quote: bool = False, last: str = "and") -> str:
    """ "a, b and c", cut short with "and 12 more"."""
    shown = [f"“{item}”" for item in _shortened(items[:most])] if quote else items[:most]
    if len(items) > most:
        return f"{', '.join(shown)} and {len(items) - most:,} more"
    return "".join(shown) if len(shown) < 2 else f"{', '.join(shown[:-1])} {last} {shown[-1]}"
