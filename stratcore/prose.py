"""Lists in running text, for messages at every layer."""

from collections.abc import Sequence


def listing(items: Sequence[str], most: int = 6, quote: bool = False, last: str = "and") -> str:
    """ "a, b and c", cut short with "and 12 more"."""
    shown = [f"“{item if len(item) <= 60 else item[:59] + '…'}”" if quote else item for item in items[:most]]
    if len(items) > most:
        return f"{', '.join(shown)} and {len(items) - most:,} more"
    return "".join(shown) if len(shown) < 2 else f"{', '.join(shown[:-1])} {last} {shown[-1]}"
