"""A small made-up study in each layout of file."""

import csv
import io

from stratcore import tabulate
from stratcore.intake import reading
from stratcore.intake.engines import streamed
from stratcore.intake.formats import arrow, large_text, parquet
from stratcore.intake.reading import read_bytes

EXPECTED = {"Genève": [6, 4, 3, 7], "Zürich": [5, 2, 4, 8]}
COLUMNS = {"exposure": "smoker", "outcome": "ill", "by": "site"}
_CELLS = [
    [site, smoker, ill, count]
    for site, row in EXPECTED.items()
    for (smoker, ill), count in zip([("yes", "yes"), ("yes", "no"), ("no", "yes"), ("no", "no")], row, strict=True)
]
PEOPLE = [["site", "smoker", "ill"], *(cell[:3] for cell in _CELLS for _ in range(cell[3]))]
LAYOUTS = {
    "person": (PEOPLE, COLUMNS),
    "cell": ([["site", "smoker", "ill", "n"], *_CELLS], COLUMNS | {"count": "n"}),
    "stratum": ([["site", "a", "b", "c", "d"], *([site, *row] for site, row in EXPECTED.items())], {}),
}


def as_text(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **{"lineterminator": "\n"} | dialect).writerows(rows)
    return text.getvalue()


def read(content, **arguments):
    return tabulate(read_bytes(content if isinstance(content, bytes) else content.encode()), **arguments)


def treat_as_large(monkeypatch, block=256, tail=64):
    """Small files take the way of large ones, in many blocks."""
    monkeypatch.setattr(reading, "LARGE_TEXT_BYTES", 0)
    monkeypatch.setattr(large_text, "BLOCK_BYTES", block)
    monkeypatch.setattr(large_text, "TAIL_BYTES", tail)
    monkeypatch.setattr(parquet, "BATCH_ROWS", max(block // 10, 7))
    monkeypatch.setattr(streamed, "_MERGE_AT", 50)
    monkeypatch.setattr(arrow, "_MANY_VALUES", 30)
