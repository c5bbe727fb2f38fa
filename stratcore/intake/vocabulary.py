"""Tidying text, and the words that have a fixed meaning in a study file."""

import re
import unicodedata
from collections.abc import Sequence

_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\u00ad\u200b\u200e\u200f\u2060\ufeff\ufffe\uffff\ud800-\udfff]"
)
_WHOLE_WITH_POINT = re.compile(r"(-?(?:0|[1-9]\d*))[.,](?:0|00|0{4,})")

BLANK = "(blank)"  # how a user names the missing values
# "None" and "unknown" are not here: they are answers, and the user says what they mean.
MISSING = frozenset(
    ["", ".", "na", "n/a", "n.a", "<na>", "nan", "nat", "null", "\\n", "missing", BLANK, "(missing)"]
    + ["#n/a", "#null!", "#value!", "#div/0!", "#ref!", "#num!", "#name?", "#nv"]
    + [f".{letter}" for letter in "abcdefghijklmnopqrstuvwxyz"]
)
_YES = "1 y yes true oui ja si sí sì sim tak ano áno da да так ναι kyllä igen evet jah taip jā "
_YES += "vrai wahr verdadero vero waar"
_NO = "0 n no false non nein nee nej nei não nao nie ne nu нет не ні όχι ei nem hayır hayir nē faux falsch falso onwaar"
YES = frozenset([*_YES.split(), "case", "cases", "exposed", "checked", "ticked", "ate", "eaten", "drank"])
_DID_NOT = [f"{start} {verb}" for start in ("did not", "didn't", "didn’t") for verb in ("eat", "drink")]
NO = frozenset([*_NO.split(), *_DID_NOT, "control", "controls", "unexposed", "unchecked", "unticked"]) | {
    f"{prefix}{word}"
    for prefix in ("non", "non-", "non ", "non_", "not ", "not_")
    for word in ("case", "cases", "exposed", "checked", "ticked", "eaten")
}
# Single letters mean yes or no only beside their partner: "F" alone may be female.
LETTER_PAIRS = (("t", "f"), ("j", "n"))

_ALLELE_PAIRS = re.compile(r"(?:([a-z])[/|]?\1[ ;,]?)+", re.IGNORECASE)
_MOST_GENOTYPES = 100
_UNKNOWN = re.compile(
    r"unk(nown)?|u|dk|nk|nd|\?+|-+|(do ?n[o'’]?t|not?) ?(know|known|sure|stated|recorded|reported|asked|answer|data)"
    r"|unsure|refused|declined|unspecified|undetermined|inconnu|unbekannt|desconocido"
)
_TOTAL = re.compile(
    r"(grand |sub-? ?)?(totals?|totale|totaal|totalt|gesamt|insgesamt|summe|razem|celkem|итого|всего|合计|合計)\b"
)
_MAY_BE_TOTAL = re.compile(
    rf"\b(?:{_TOTAL.pattern}|(?:all(?! others?\b)|overall|crude|sum|combined|pooled|both|whole|entire|everyone"
    r"|ensemble|alle|tous|todos|suma|summa|ergebnis|gesamtergebnis)\b)"
)


def tidy(text: str) -> str:
    """Text as it is shown: without invisible characters and stray spaces."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def key(text: str, match_case: bool = False) -> str:
    """Text as it is compared: letter case, width, a closing full stop and the ".0" of a whole number do not count."""
    text = tidy(text)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)
    if not match_case:
        text = text.casefold()
    if text.endswith(".") and text[-2:-1].isalpha():
        return text[:-1]
    whole = _WHOLE_WITH_POINT.fullmatch(text) if text.endswith("0") and not match_case else None
    return whole[1] if whole else text


def spells_genotypes(texts: Sequence[str]) -> bool:
    """Whether these are pairs of alleles, such as AA, Aa and aa, in which letter case is the meaning."""
    if len(texts) > _MOST_GENOTYPES:
        return False
    pairs = {text for text in map(tidy, texts) if _ALLELE_PAIRS.fullmatch(text)}
    others = {key(text) for text in texts if tidy(text) not in pairs} - MISSING
    return len(pairs) > len(others) and any(text not in (text.upper(), text.lower()) for text in pairs)


def says_unknown(text: str, codes: bool = True) -> bool:
    """Whether a value is an answer in form only, as "don't know" is, and among `codes` 999."""
    return bool(_UNKNOWN.fullmatch(key(text)) or (codes and re.fullmatch(r"-\d+|9+|9+[78]|77+|88+", key(text))))


def words_of(name: str) -> str:
    """A column's name as plain words: "patientID" and "Patient_id" are both "patient id"."""
    return " ".join(re.sub(r"[\W_]+", " ", key(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))).split())


def says_total(text: str) -> bool:
    """Whether a label is "Total" and nothing else."""
    return bool(_TOTAL.fullmatch(key(text).rstrip(": ")))


def may_be_total(text: str) -> bool:
    """Whether a label could name a total, as "All ages" and "Men, total" could. Only the counts can tell."""
    return bool(_MAY_BE_TOTAL.search(key(text)))


def natural_order(label: str) -> tuple[list[tuple[int, float, str]], int, str]:
    """A sort key by which "<5", "5-9", "10-14" and ">14" are in order."""
    text = key(label)
    edge = re.match(r"(<=?|≤|under |below |less than )|(>=?|≥|over |above |more than )", text)
    side = 0 if not edge else -1 if edge[1] else 1
    parts = re.split(r"((?:^-)?\d+(?:\.\d+)?)", text[edge.end() :].strip() if edge else text)
    plain = (unicodedata.normalize("NFKD", part) for part in parts)
    pieces = [(0, float(part), "") if i % 2 else (1, 0.0, part) for i, part in enumerate(plain) if part]
    return pieces, side, label
