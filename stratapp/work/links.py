"""An analysis as the text of a link: its counts, names and options, and nothing of its file."""

import base64
import zlib

from db.formats import convert, format_2
from stratapp.work.analysis import Analysis
from stratcore import InputError
from stratcore.analysis import run
from stratcore.options import Options
from stratcore.result import AnyResult

MOST_CHARACTERS = 6000  # with its headers, a request then passes the 8 KB that most proxies allow
_MOST_UNPACKED = 1 << 20


def write_link(result: AnyResult, diagram_text: str) -> str:
    tables = result.tables
    link = format_2.Link(
        format=2,
        **convert.tables_to_stored(tables),
        options=convert.to_stored(result.options),
        diagram_text=diagram_text if result.options.diagram else "",
    )
    content = link.model_dump_json(exclude_defaults=True).encode()
    text = base64.urlsafe_b64encode(zlib.compress(content, 9)).decode().rstrip("=")
    if len(text) > MOST_CHARACTERS or len(content) > _MOST_UNPACKED:
        strata = f"{len(tables):,} strata" if len(tables) > 1 else "1 stratum"
        raise InputError(
            f"This analysis is too large for a link: its {strata}, with their names and options, take {len(text):,} "
            f"characters, and a link holds {MOST_CHARACTERS:,}. Use fewer strata, or save it and send the file that "
            "Export on the Saved page makes."
        )
    return text


def read_link(text: str) -> Analysis:
    try:
        unpacker = zlib.decompressobj()
        content = unpacker.decompress(base64.urlsafe_b64decode(text + "==="), _MOST_UNPACKED)
        if not unpacker.eof:  # so its checksum was not checked
            raise ValueError
        link = format_2.Link.model_validate_json(content)
        tables, options = convert.tables_from_stored(link), convert.from_stored(Options, link.options)
        str(run(tables, options))
    except (ValueError, ArithmeticError, LookupError, zlib.error):
        raise InputError(
            "This link is cut short or damaged, or is from a newer release, so nothing was opened. "
            "Copy the whole link again, or ask its sender for it."
        ) from None
    return Analysis.of_counts(tables, options, link.diagram_text)
