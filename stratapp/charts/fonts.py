"""Labels in any script, in pictures that are drawn on the server.

The renderer takes one font for a text. It draws boxes, or joins letters wrongly, where Hindi or Thai stands beside
Latin letters or digits. So each run of one script becomes a text of its own, in a font for that script.
"""

import io
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from html import escape
from xml.etree import ElementTree

FAMILY = "Liberation Sans, Arial, Helvetica, sans-serif"

_SVG = "http://www.w3.org/2000/svg"
_KEEP_SPACES = "{http://www.w3.org/XML/1998/namespace}space"
_IN_FAMILY = frozenset("–—‘’“”…−≥≤∞←→")  # beside Latin, Greek and Cyrillic
_END_OF_CYRILLIC = "\u052f"
_EAST_ASIAN = "Noto Sans CJK SC, Microsoft YaHei, PingFang SC"
_IN_NO_FONT = "\U0010fffd"
_PROBE_SIZE = 100
_SPACE = 0.28  # ems
_VIRAMA = 9  # the combining class of the mark that joins two consonants
_INKLESS = ("Cc", "Cf", "Cs", "Mn", "Me", "Zs", "Zl", "Zp")
_ANCHORS = {"start": 0.0, "middle": 0.5, "end": 1.0}


def _family_of(character: str) -> str:
    """Where none of these is installed, the renderer takes any font that has the whole run."""
    if character <= _END_OF_CYRILLIC or character in _IN_FAMILY:
        return FAMILY
    script = unicodedata.name(character, "Unknown").split()[0].title()
    if unicodedata.east_asian_width(character) in "WF" and unicodedata.category(character) != "So":
        return _EAST_ASIAN
    return f"Noto Sans {script}, Nirmala UI, Leelawadee UI, DejaVu Sans"


def _runs(text: str) -> list[tuple[str, str]]:
    """Each run and its fonts. Spaces and joiners stay in their run, and so do digits among right-to-left letters."""
    runs: list[tuple[str, str]] = []
    for character in text:
        run, family = runs[-1] if runs else ("", "")
        leftwards = bool(run) and unicodedata.bidirectional(run[0]) in ("R", "AL")
        neutral = character in " \u200c\u200d" or (leftwards and character.isdigit())
        if run and (neutral or _family_of(character) == family):
            runs[-1] = (run + character, family)
        else:
            runs.append((character, _family_of(character)))
    return runs


def _pieces(run: str) -> list[str]:
    """The renderer gives a syllable of an Indian script only the room of its widest part, so each is set alone."""
    if not any(unicodedata.category(c) == "Mc" or unicodedata.combining(c) == _VIRAMA for c in run):
        return [run]
    syllables: list[str] = []
    for before, character in zip(f" {run}", run, strict=False):
        joined = unicodedata.combining(before) == _VIRAMA or before == "\u200d"
        if syllables and (joined or unicodedata.category(character) in ("Mc", "Mn", "Cf")):
            syllables[-1] += character
        else:
            syllables.append(character)
    return syllables


def _probe(text: str, family: str, weight: str = "normal", size: str = "") -> bytes:
    """A PNG of `text`. An SVG that states no size is as wide as the room that the renderer gives its text."""
    import vl_convert

    style = f'font-size="{_PROBE_SIZE}" font-family="{escape(family)}, {FAMILY}" font-weight="{weight}"'
    element = f'<text y="{_PROBE_SIZE}" xml:space="preserve" {style}>{escape(text)}</text>'
    return vl_convert.svg_to_png(f'<svg xmlns="{_SVG}" {size}>{element}</svg>')


def _measured(text: str, family: str, weight: str) -> float:
    """The width of `text` in ems: the room that it is given, or its ink where that reaches further."""
    from PIL import Image

    room = Image.open(io.BytesIO(_probe(text, family, weight))).width if text.strip() else 0
    size = f'width="{room + 4 * _PROBE_SIZE}" height="{2 * _PROBE_SIZE}"'
    ink = Image.open(io.BytesIO(_probe(text, family, weight, size))).getbbox()
    return max(room, ink[2] - 1) / _PROBE_SIZE if ink else _SPACE * len(text)


def _split(text: ElementTree.Element, runs: list[tuple[str, str]]) -> None:
    """Turn a text into a group of texts, which inherit its place and looks."""
    size, weight = float(text.get("font-size", "13").removesuffix("px")), text.get("font-weight", "normal")
    runs = [(piece, family) for run, family in runs for piece in _pieces(run)]
    widths = [size * _measured(run, family, weight) for run, family in runs]
    x = -sum(widths) * _ANCHORS[text.get("text-anchor", "start")]
    text.tag, text.text = f"{{{_SVG}}}g", None
    for (run, family), width in zip(runs, widths, strict=True):
        looks = {"x": f"{x:.2f}", "text-anchor": "start", "font-family": f"{family}, {FAMILY}"}
        ElementTree.SubElement(text, f"{{{_SVG}}}text", looks | {_KEEP_SPACES: "preserve"}).text = run
        x += width


def with_fonts(svg: str) -> str:
    """The same picture, ready for the renderer."""
    root = ElementTree.fromstring(svg)
    for text in list(root.iter(f"{{{_SVG}}}text")):
        runs = _runs(text.text or "")
        if any(family != FAMILY for _, family in runs):
            _split(text, runs)
    return ElementTree.tostring(root, encoding="unicode")


@lru_cache(maxsize=4096)
def _can_draw(character: str) -> bool:
    family = _family_of(character)
    return family == FAMILY or _probe(character, family) != _probe(_IN_NO_FONT, family)


def missing_font(texts: Iterable[str]) -> str:
    """A sentence that names the characters which no installed font has, if there are any."""
    letters = dict.fromkeys(c for text in texts for c in text if unicodedata.category(c) not in _INKLESS)
    lacking = [character for character in letters if not _can_draw(character)]
    if not lacking:
        return ""
    return (
        f"A font is missing: none on the computer that runs this program has “{''.join(lacking[:8])}”, so PNG, PDF "
        "and Word pictures show boxes there. Use the SVG, or install a font for that script, such as Noto Sans."
    )
