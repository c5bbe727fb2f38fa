"""Quotation marks, and what exports put above and below their tables."""

import pytest

from stratcore import InputError, tabulate
from stratcore.intake.reading import read_bytes
from tests.intake.study import COLUMNS, EXPECTED, PEOPLE, as_text, treat_as_large
from tests.support import counts


@pytest.fixture(params=["small", "large"])
def count_text(request, tmp_path, monkeypatch):
    if request.param == "large":
        treat_as_large(monkeypatch, block=100, tail=5000 if "footer" in request.node.name else 30)

    def count(text, **arguments):
        (tmp_path / "x").write_bytes(text.encode())
        return tabulate(tmp_path / "x", **arguments)

    return count


def with_comments(comments, position=3):
    """Each comment is written as it is, in the line of that number."""
    rows = (
        [*row[:position], comments.get(i, "note" if i == 1 else "ok"), *row[position:]]
        for i, row in enumerate(PEOPLE, 1)
    )
    return "".join(",".join(row) + "\n" for row in rows)


@pytest.mark.parametrize("position", [0, 1, 3])
@pytest.mark.parametrize(
    "comments", [{12: '"', 33: '"'}, {12: '"', 13: '"'}, {12: '"big', 13: 'pipe 2"'}, {12: '"a, b', 20: 'c"'}], ids=str
)
def test_two_stray_quotation_marks_are_refused(comments, position, count_text):
    with pytest.raises(InputError, match=f"quotation marks .* lines 12 and {max(comments)} "):
        count_text(with_comments(comments, position), **COLUMNS)


@pytest.mark.parametrize("position", [0, 1, 3])
@pytest.mark.parametrize(
    "cell",
    [
        "Unit 4, 9 Example Road,\nSampletown, XY",
        "a, b, c, d\ne, f, g, h",
        "\nfever, cough, rash, no pain\n",
        'a ""b""\r\nc',
    ],
)
def test_a_cell_of_several_lines_is_one_cell(cell, position, count_text):
    assert counts(count_text(with_comments(dict.fromkeys([5, 22, 23], f'"{cell}"'), position), **COLUMNS)) == EXPECTED


QUESTIONS = ["Where do you live?", "Do you smoke?", "Did you fall\nill?"]
IMPORT_IDS = [f'{{"ImportId":"QID{i}"}}' for i in range(3)]


@pytest.mark.parametrize(
    "headings", [[QUESTIONS, [], IMPORT_IDS], [QUESTIONS], [["Site", "Smoker", "Ill "], IMPORT_IDS]]
)
def test_a_surveys_further_headings_are_not_people(headings, count_text):
    tables = count_text(as_text([["Q1", "Q2", "Q3"], *headings, *PEOPLE[1:]]), exposure="Q2", outcome="Q3", by="Q1")
    assert (counts(tables), tables.source.rows) == (EXPECTED, len(PEOPLE) - 1)
    assert "further headings" in tables.source.notes[0]


def test_the_questions_describe_their_columns():
    dataset = read_bytes(as_text([PEOPLE[0], QUESTIONS, IMPORT_IDS, *PEOPLE[1:]]).encode())
    assert dataset.labels == {"site": "Where do you live?", "smoker": "Do you smoke?", "ill": "Did you fall ill?"}


@pytest.mark.parametrize("first", [["La Paz", "not stated", "not stated"], ["La Paz", "yes", "who knows?"]])
def test_an_unusual_first_person_stays(first):
    assert read_bytes(as_text([PEOPLE[0], first, *PEOPLE[1:]]).encode()).length == len(PEOPLE)


@pytest.mark.parametrize("separator", ["\t", ","])
def test_cdc_wonders_footer_and_totals(separator, count_text):
    rows = ['"Notes"|"Sex"|"Year"|Deaths|Population', '|"Female"|"2019"|18|54000', '|"Female"|"2020"|20|55000']
    rows += ['"Total"|"Female"||38|109000', '|"Male"|"2019"|31|52000', '|"Male"|"2020"|35|51000']
    rows += ['"Total"|"Male"||66|103000', '"Total"|||104|212000', '"---"', "Caveats:"]
    rows += [f'"{i}. Made up, to be long; and, with commas."' for i in range(90)] + ['"2020"', '"---"', '"end."']
    text = "\r\n".join(rows).replace("|", separator)
    tables = count_text(text, exposure="Sex", exposed="Male", count="Deaths", time="Population")
    assert tables.counts == ((66, 103_000, 38, 109_000),)
    assert "“Total” marks 3 rows" in " ".join(tables.source.notes)


@pytest.mark.parametrize(
    ("last", "people"), [("Total,1,0", 41), ("Total,1,", 41), ("Total,20,14", 40), ("Total,,", 40)]
)
def test_a_closing_total_is_told_from_a_person_whose_level_is_total(last, people):
    lines = ["resection,smoker,ill", *(f"Partial,{i % 2},{int(i % 3 == 0)}" for i in range(40)), last]
    assert read_bytes("\n".join(lines).encode()).length == people


def test_two_rows_of_names_are_not_called_titles():
    dataset = read_bytes(b"Study,Drug,,Placebo,\n,Events,Total,Events,Total\nAmes,1,9,2,8\nBell,3,7,4,9\n")
    assert dataset.columns[1:3] == ["Drug Events", "Drug Total"]
    assert dataset.notes == ["Rows 1 and 2 together name the columns."]
