"""Tables of counts as they are printed: with totals, subtotals and headings in words."""

import pandas as pd
import pytest

from stratcore import InputError, Tables, tabulate
from stratcore.intake.layouts.counts import counts_rows, defuse, read_grid
from tests.intake.study import read
from tests.support import stratify

ROWS = {"m1": "10,20,5,25", "m2": "12,18,7,33", "f1": "8,30,4,41", "f2": "9,21,6,20"}
COUNTS = tuple(tuple(map(int, row.split(","))) for row in ROWS.values())
SUMS = {"m": "22,38,12,58", "f": "17,51,10,61", "all": "39,89,22,119", "1": "18,50,9,66", "2": "21,39,13,53"}


def table(*rows):
    """Each row is a key of ROWS, or `label=key of SUMS`."""
    lines = (f"{row},{ROWS[row]}" if row in ROWS else "{},{}".format(*_labelled(row)) for row in rows)
    return "group,a,b,c,d\n" + "\n".join(lines)


def _labelled(row):
    label, key = row.split("=")
    return label, SUMS.get(key, key)


@pytest.mark.parametrize(
    "rows",
    [
        ("m1", "m2", "M Total=m", "f1", "f2", "F Total=f"),
        ("m1", "m2", "M Total=m", "f1", "f2", "F Total=f", "Grand Total=all"),
        ("Whole cohort=all", "m1", "m2", "f1", "f2"),
        ("Total=all", "Men (all)=m", "m1", "m2", "Women (all)=f", "f1", "f2"),
    ],
)
def test_labelled_totals_are_left_out_and_counted(rows):
    tables = read(table(*rows))
    assert (tables.counts, tables.source.excluded, tables.source.warnings) == (COUNTS, len(rows) - 4, ())


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (("Denmark=all", "m1", "m2", "f1", "f2"), "“Denmark” is the sum of the others"),
        (("Men=m", "m1", "m2", "Women=f", "f1", "f2"), "“Men” is the sum of rows below"),
        (("Men=m", "Women=f", "Young=1", "Old=2"), "from “Young” on repeat the totals"),
        (("m1", "m2", "f1", "f2", "All ages=41,90,22,125"), "“All ages” reads like a total"),
    ],
)
def test_doubtful_totals_are_kept_with_a_warning(rows, words):
    tables = read(table(*rows))
    assert len(tables) == len(rows)
    assert words in tables.source.warnings[0]


def test_strata_that_only_sound_like_totals_pass():
    tables = read(table("m1", "m2", "Total hip=8,30,4,41", "All other sites=90,210,60,200"))
    assert (len(tables), tables.source.warnings) == (4, ())


@pytest.mark.parametrize("label", ["Total", "Both", "All ages", "M Total", "'Total", "=Total", "-all"])
@pytest.mark.parametrize("place", [0, 1, 2])
@pytest.mark.parametrize("counts", [(22, 38, 12, 58), (1, 1, 1, 1)], ids=["a sum", "no sum"])
def test_strata_named_like_totals_return_from_a_file_and_the_grid(label, place, counts):
    rows = [("m1", COUNTS[0]), ("m2", COUNTS[1])]
    rows.insert(place, (label, counts))
    tables = Tables.from_counts([row[1] for row in rows], [row[0] for row in rows])
    written = [list(map(str, row)) for row in counts_rows(tables)]
    from_file = read("\n".join(",".join(map(defuse, row)) for row in written))
    for again in (from_file, read_grid(written[1:], False, tables.names)[0]):
        assert list(zip(again.labels, again.counts, strict=True)) == rows


def test_a_total_of_rounded_person_time():
    tables = read("age,x1i,t1i,x2i,t2i\nyoung,3,120,2,251\nold,9,80,4,99\nAll ages,12,201,6,349\n")
    assert tables.counts == ((3, 120, 2, 251), (9, 80, 4, 99))


def test_totals_in_a_table_of_cells():
    def cells(*rows):
        strata = (line.split(",") for line in table(*rows).splitlines()[1:])
        listed = [(row[0], x, y, int(row[4 - 2 * x - y])) for row in strata for x in (1, 0) for y in (1, 0)]
        return tabulate(pd.DataFrame(listed, columns=["z", "x", "y", "n"]), "x", "y", "z", count="n")

    assert sorted(cells("m1", "m2", "M Total=m", "f1", "f2", "F Total=f").counts) == sorted(COUNTS)
    assert "“Persons” are the sum of the others" in cells("Men=m", "Women=f", "Persons=all").source.warnings[0]


@pytest.mark.parametrize(
    ("first", "second", "held"),
    [
        ("{} deaths (n)", "{} survivors (n)", "non-cases"),
        ("{}_dead_n", "{}_alive_n", "non-cases"),
        ("{} ill at 5 years", "{} well at 5 years", "non-cases"),
        ("{} with disease", "{} without disease", "non-cases"),
        ("{} events", "{} event-free", "non-cases"),
        ("{} cases", "{} pt total", "totals"),
        ("Cases among {}", "N {}", "totals"),
        ("{} cases", "{} person-years at risk", "time"),
        ("{} cases", "Total follow-up time, {}", "time"),
    ],
)
def test_headings_in_words(first, second, held):
    names = [name.format(group) for group in ("Exposed", "Unexposed") for name in (first, second)]
    tables = tabulate(pd.DataFrame([[10, 30, 5, 40]], columns=names))
    assert (tables.counts[0], tables.rates) == (
        (10, 20, 5, 35) if held == "totals" else (10, 30, 5, 40),
        held == "time",
    )


@pytest.mark.parametrize("second", ["{} discharged (n)", "{} days absent"])
def test_a_heading_that_is_not_understood_is_asked_about(second):
    names = [name.format(group) for group in ("Exposed", "Unexposed") for name in ("{} cases", second)]
    with pytest.raises(InputError, match="not recognised"):
        tabulate(pd.DataFrame([[10, 30, 5, 40]], columns=names))


def test_chosen_columns_are_held_against_their_names(tmp_path, capsys):
    cells = ["drug events", "drug total", "placebo events", "placebo total"]
    text = f"trial,{','.join(cells)}\nA,10,30,5,40\n"
    assert read(text, cells=cells).counts == ((10, 20, 5, 35),)
    assert "their names suggest totals" in read(text, cells=cells, cells_hold="non-cases").source.warnings[0]
    assert "belong in the order" in read(table("m1"), cells=list("acbd")).source.warnings[0]
    (path := tmp_path / "x.csv").write_text("w,x,y,z\n10,30,5,40\n")
    shown = stratify(capsys, "analyze", path, "--cells", "w,x,y,z", "--cells-hold", "time")[1]
    assert "rate ratio: 2.67" in shown  # (10 / 30) / (5 / 40)


def test_a_table_of_cells_counted_as_people_is_pointed_out():
    text = "x,y,{}\n1,1,10\n1,0,20\n0,1,5\n0,0,25\n"
    assert "If “pop” holds numbers of people" in read(text.format("pop"), exposure="x", outcome="y").source.warnings[0]
    with pytest.raises(InputError, match="one row a cell"):
        read(text.format("Number of people"), exposure="x", outcome="y")
