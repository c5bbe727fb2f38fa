"""Finding the character encoding of a text file."""

import codecs
import re
import unicodedata
from collections.abc import Iterable

from stratcore.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN = ("cp1252", "cp1250", "mac_roman", "cp850")
_OTHER = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "big5", "cp874"]
STRAY_BYTES = "stratcore.cp1252"  # the error handler for UTF-8 with a few bytes of Windows text in it


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(STRAY_BYTES, _as_windows_text)


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, by the byte-order mark or by a NUL in every second byte."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    even, odd = head[:2000:2], head[1:2000:2]
    for name, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > 0.6 * len(high) and low.count(0) < 0.05 * len(low):
            return name
    return None


def _oddities(text: str) -> int:
    """Characters that a word in a Latin alphabet would not hold."""
    odd = 0
    for match in re.finditer(r"[^\x00-\x7f]", text):
        char, before, after = match[0], text[match.start() - 1 : match.start()], text[match.end() : match.end() + 1]
        if char.isalpha() and unicodedata.category(char) != "Lm":
            odd += char.isupper() and (before.islower() or (before.isalpha() and after.islower()))
        elif char not in "’–—\xa0":
            odd += char == "\ufffd" or (before.isalpha() and after.isalpha()) or (char in "³¹£¿¾¥" and after.isalpha())
    return odd


def _code_page(sample: bytes) -> str:
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(len(run) for run in runs if len(run) > 2) > 0.4 * sum(map(len, runs)):
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=_OTHER).best():
            return best.encoding
    return min(_LATIN, key=lambda name: _oddities(sample.decode(name, "replace")))


def detect(blocks: Iterable[bytes], chosen: str | None = None) -> tuple[str, str]:
    """The encoding, and a note where that is a guess. Each block ends with a whole character."""
    if chosen:
        try:
            b"a".decode(chosen, "ignore")
        except (LookupError, ValueError):
            raise InputError(f"The encoding “{chosen}” is unknown. Try utf-8, cp1252 or utf-16.") from None
        return chosen, ""
    sample = b""
    for number, block in enumerate(blocks):
        if number == 0 and (wide := wide_encoding(block)):
            return wide, ""
        try:
            if not block.isascii():
                block.decode("utf-8")
        except UnicodeDecodeError:
            sample = b"\n".join(dict.fromkeys(line for line in block.splitlines() if not line.isascii()))[:50_000]
            break
    if not sample:
        return "utf-8", ""
    text = sample.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", text)) > broken:
        return "utf-8", "The file is UTF-8 with some stray bytes, which are read as Windows-1252."
    name = _code_page(sample)
    return name, f"The file is not UTF-8, and is read as {name}. If letters look wrong, choose another encoding."
