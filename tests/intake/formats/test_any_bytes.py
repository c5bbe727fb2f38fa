"""Whatever a file holds, reading it ends in tables that account for every row, or in an InputError."""

import contextlib

from hypothesis import given, settings
from hypothesis import strategies as st

from stratcore import InputError, analyze
from stratcore.intake.coding.profile import profile
from stratcore.intake.reading import read_bytes
from tests.intake.formats.test_formats import SAVERS
from tests.intake.study import COLUMNS, LAYOUTS, as_text, read

PIECES = ["", " ", ",", ";", "\t", "\n", "\r", '"', "\0", "yes", "no", "1", "0", "-1", "1,5", "1.234", "1e400", "NA"]
PIECES += ["Total", "site", "é", "\ufeff", "sep=;", "#", "9" * 30, "²", "٣"]
EDITS = st.lists(st.tuples(st.integers(0, 400), st.integers(0, 6), st.sampled_from(PIECES)), max_size=6)
ARGUMENTS = st.sampled_from(
    [{}, {"cut": {"site": 1}}, {"bands": {"site": 3}}, {"keep_missing": True}, {"time": "n", "count": None}]
)


def check(content, arguments):
    with contextlib.suppress(InputError):
        dataset = read_bytes(content)
        for name in dataset.columns:
            profile(dataset, name)
        tables = read(content, **arguments)
        result = analyze(tables)
        assert tables.source.used > 0
        if "exposure" in arguments and not {"count", "time"} & set(arguments):
            assert result.n == tables.source.used


@settings(max_examples=600)
@given(st.sampled_from(list(LAYOUTS.values())), EDITS, ARGUMENTS)
def test_damaged_text(layout, edits, extra):
    text = as_text(layout[0])
    for at, length, piece in edits:
        at %= len(text) + 1
        text = text[:at] + piece + text[at + length :]
    check(text.encode(), layout[1] | extra)


@given(st.sampled_from(["xlsx", "ods", "parquet", "utf-16 tabs"]), st.integers(0, 6000), st.binary(max_size=8))
def test_damaged_binary_files(saver, at, noise):
    content = SAVERS[saver](LAYOUTS["person"][0])
    at %= len(content)
    check(content[:at] + noise + content[at + 4 :], COLUMNS)


def test_a_parquet_file_damaged_at_any_place():
    content = SAVERS["parquet"](LAYOUTS["person"][0])
    for at in range(min(len(content), 400)):  # the pages come first
        check(content[:at] + content[at + 4 :], COLUMNS)


@given(st.binary(max_size=200))
def test_noise(content):
    check(content, {})
