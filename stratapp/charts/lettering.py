"""How much room a text takes in Arial, the type of charts and reports."""

import unicodedata

from stratcore.wording.display import text_width

# In ems. Digits, and most small letters, are 0.56.
_WIDTHS = {
    **dict.fromkeys("ijl'", 0.23),
    **dict.fromkeys(" .,:;/!ftI[]", 0.28),
    **dict.fromkeys("()-r", 0.34),
    **dict.fromkeys("cksvxyz", 0.5),
    **dict.fromkeys("<>=+−≥≤", 0.59),
    **dict.fromkeys("w∞", 0.73),
    **dict.fromkeys("mM%W@…", 0.9),
}


def _ems(character: str) -> float:
    if character in _WIDTHS:
        return _WIDTHS[character]
    if unicodedata.category(character) == "Lu":
        return 0.72
    return 0.56 * text_width(character)


def ems(text: str, bold: bool = False) -> float:
    """The width of `text` as a multiple of the size of its type, erring on the wide side."""
    return sum(map(_ems, text)) * (1.1 if bold else 1.0)


def wrapped(text: str, most: float, bold: bool = False) -> list[str]:
    """`text` in lines of at most `most` ems, broken between words. A longer word has a line of its own."""
    lines: list[str] = []
    for word in filter(None, text.split(" ")):
        if lines and ems(f"{lines[-1]} {word}", bold) <= most:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines
