"""Arrow, block by block, reads what the code for small files reads, however untidy the text."""

import random
from contextlib import nullcontext

import pytest

from stratcore import InputError, tabulate
from stratcore.intake import reading
from stratcore.intake.dataset import ReadOptions, Request
from stratcore.intake.formats import large_text
from stratcore.intake.vocabulary import tidy
from tests.intake.study import treat_as_large
from tests.support import counts

COMMENTS = ["ok", "", "café", '"a{0} b"', '"said ""no"""', '"two\nlines"', '"one{0} two{0}\n\nthree"', "5'10\"", " x"]
ODD_LINES = [
    "",
    "   ",
    "{0}{0}{0}",
    '""{0}""{0} {0}',
    "id{0}x{0}y{0}note",
    "7{0}yes",
    "7{0}yes{0}no{0}ok{0}",
    '7{0} "yes"{0} no{0} "a{0}b"',
    "7{0}yes{0}no{0}a\0b",
    "\ufeff7{0}yes{0}no{0}ok",
    "7{0}yes{0}no{0}ok\r8{0}no{0}no{0}ok",
    "{0}{0}{0}only a note",
]
FAULTS = ['7{0}yes{0}no{0}"', '7{0}"yes{0}no{0}ok', "7{0}yes{0}no{0}ok{0}more"]
ENDINGS = [
    "",
    "\n",
    "\n\n\n",
    "\nTotal{0}{0}{0}900\n",
    "\n\nSource: made up\n",
    '\n"---"\n"Notes:"\nx\n',
    "\n{0}{0}{0}" * 40,
]


def untidy_text(seed):
    draw = random.Random(seed)
    comments = draw.sample(COMMENTS, draw.randint(1, 4))
    row = draw.choice(["%d{0}%s{0}%s{0}%s"] * 3 + ['"%d"{0}"%s"{0}"%s"{0}%s', "%d{0}%s{0}%s{0}%s{0}"])
    lines = [row % (i, *draw.choices(["yes", "no", ""], [5, 5, 1], k=2), draw.choice(comments)) for i in range(400)]
    for line in draw.choices(ODD_LINES, k=draw.randint(0, 4)) + draw.choices(FAULTS, k=draw.choice([0, 0, 0, 1, 2])):
        lines.insert(draw.randint(250, len(lines) - 10), line)
    above = draw.choice([[], [], ["A study", ""], ['"A title\nof two lines"']])
    header = draw.choice(["id{0}x{0}y{0}note"] * 4 + ["id{0}x{0}y{0}"])
    text = ("\n".join([*above, header, *lines]) + draw.choice(ENDINGS)).format(draw.choice(",,;\t|"))
    text = text.replace("\n", draw.choice(["\n", "\n", "\r\n", "\r"]))
    return text.encode(draw.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1252"]), "ignore")


def everything(open_dataset):
    try:
        with open_dataset() as dataset:
            rows = [tuple(map(tidy, row)) for row in dataset.head(dataset.columns, 10_000)]
            groups = dataset.fetch(Request(("x", "y")))
            tally = {}
            for *key, size in zip(*(c.texts() for c in groups.columns.values()), groups.weights, strict=True):
                tally[tuple(map(tidy, key))] = tally.get(tuple(map(tidy, key)), 0) + size
            return dataset.columns, rows, tally, dataset.notes, dataset.warnings, dataset.total_row
    except InputError as error:
        return str(error)


@pytest.mark.parametrize("seed", range(40))
def test_untidy_text_gives_the_same_rows_notes_and_refusals(seed, tmp_path, monkeypatch):
    (path := tmp_path / "x").write_bytes(content := untidy_text(seed))
    small = everything(lambda: nullcontext(reading.read_bytes(content)))
    treat_as_large(monkeypatch, block=500 + 37 * seed)
    assert everything(lambda: nullcontext(reading.read_bytes(content))) == small
    assert everything(lambda: reading.open_path(path, ReadOptions())) == small


@pytest.mark.parametrize(
    "row", ["{},yes,no,ok", '"{}","yes","no","ok"', '{},yes,no,"two\nlines, here"', "{},yes,,", "{},yes,no,5'10\"\r"]
)
def test_ordinary_rows_are_left_to_arrow(row, tmp_path, monkeypatch):
    (path := tmp_path / "x").write_text(
        "id,x,y,note\n" + "".join(row.format(i) + "\n" for i in range(2000)), newline=""
    )
    treat_as_large(monkeypatch, block=4000)
    slow, lines = [], large_text._Block.lines
    monkeypatch.setattr(large_text._Block, "lines", lambda block: slow.append(len(block.data)) or lines(block))
    with reading.open_path(path, ReadOptions()) as dataset:
        rows = dataset.fetch(Request(("id", "y"), bands={"id": (500.0,)}))
    assert sorted(rows.weights) == [500, 1500]
    assert sum(slow) < 200


@pytest.mark.parametrize(
    ("separator", "early", "late", "expected"),
    [
        (",", "1.250", "1.5", {"<1000": 402}),
        ("\t", "1.250", "1,5", {"<1000": 2, "1000+": 400}),
        (";", "12", "1.250,5", {"<1000": 400, "1000+": 2}),
        (";", "1,5", "1,250", {"<1000": 402}),
        (",", ".5", "2e3", {"<1000": 400, "1000+": 2}),
    ],
)
def test_a_value_near_the_end_settles_the_decimal_mark(separator, early, late, expected, tmp_path, monkeypatch):
    rows = [("x", "y", "dose"), *((str(i % 2), str(i % 3 % 2), early if i < 400 else late) for i in range(402))]
    (path := tmp_path / "x").write_text("".join(separator.join(row) + "\n" for row in rows))
    treat_as_large(monkeypatch)
    found = counts(tabulate(path, "x", "y", "dose", cut={"dose": 1000}))
    assert {label: sum(row) for label, row in found.items()} == expected
