"""Each format, with its figures and names read back out."""

import csv
import io
import re
from html import unescape

import docx
import openpyxl
import pytest

from db.document import Document
from stratapp.comparison import Compared, Comparison
from stratapp.examples import simulated
from stratapp.reports import content, html, sheets, word
from stratapp.reports.content import About
from stratapp.reports.formats import writer_for
from stratcore import tabulate
from tests.processes import output_of
from tests.support import DRUG, ODD_NAMES, reference, result_of, stratify

R = {case["name"]: case for case in reference("tables.json") + reference("rates.json")}


def from_r(name, measure, **options):
    case = R[name]
    result = result_of(case.get("cells") or case["rows"], design=case.get("design", "cohort"), exact=None, **options)
    return result, list(case["expected"]["mantel_haenszel"][measure].values())


def many_strata():
    """200 copies of a table with an odds ratio of 12 / 7: the variance of its logarithm is a 200th of one's."""
    margin = 1.959964 * ((1 / 30 + 1 / 70 + 1 / 20 + 1 / 80) / 200) ** 0.5
    return result_of([DRUG[0]] * 200), [12 / 7 * 2.718281828 ** (sign * margin) for sign in (0, -1, 1)]


STUDIES = {
    "plain": from_r("drug_by_age", "odds_ratio"),
    "case-control": from_r("ille_et_vilaine", "odds_ratio"),
    "person-time": from_r("british_doctors", "rate_ratio", rates=True),
    "sparse": from_r("penicillin_rabbits", "odds_ratio"),
    "200 strata": many_strata(),
}
each_study = pytest.mark.parametrize(("result", "expected"), STUDIES.values(), ids=STUDIES)
ODD = result_of(
    [[i + 1, 9, 3, 8] for i in range(len(ODD_NAMES) + 4)], [*ODD_NAMES, "Total", "'=x", "a\\", "{{ 1 }} 😀"]
)


def write(result, suffix):
    return writer_for(suffix, About("<b>Name", "=Notes"))(result)


def printed(figures):
    if figures is STUDIES["sparse"][1]:  # these get the exact limits of R's mantelhaen.test
        figures = [figures[0], *list(R["penicillin_rabbits"]["expected"]["exact"]["odds_ratio"].values())[1:]]
    return "{:.2f} ({:.2f} to {:.2f})".format(*figures)


def word_cells(data):
    return [[cell.text for cell in row.cells] for table in docx.Document(io.BytesIO(data)).tables for row in table.rows]


def run_script(result, suffix, folder):
    (path := folder / f"script{suffix}").write_bytes(write(result, suffix))
    output = output_of(path)
    lines = re.findall(r"(?m)^(.*): (\S+) \((\S+) to (\S+)\)$", output)
    return {name: [float(x.replace("NA", "nan")) for x in figures] for name, *figures in lines}


@each_study
def test_html(result, expected):
    page = write(result, ".html").decode()
    assert printed(expected) in re.findall(r"<td[^>]*>([^<]*)", page)
    assert printed(expected) in re.findall(r"<text[^>]*>([^<]*)", page)
    assert not re.search(r"<script|src=|href=|url\(http", page)


@each_study
def test_word(result, expected):
    rows = word_cells(write(result, ".docx"))
    assert next(row for row in rows if row[0] == "Adjusted")[3].startswith(printed(expected))
    assert {row[0] for row in rows} >= set(result.tables.labels)


@each_study
def test_excel_and_csv_hold_numbers(result, expected):
    rows = openpyxl.load_workbook(io.BytesIO(write(result, ".xlsx")))["Estimates"].values
    assert next(row for row in rows if row[0] == "Mantel-Haenszel")[3:6] == pytest.approx(expected)
    rows = csv.reader(io.StringIO(sheets.write_estimates_csv(result).decode("utf-8-sig")))
    assert list(map(float, next(row for row in rows if row[0] == "Mantel-Haenszel")[3:6])) == pytest.approx(expected)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize(
    "result",
    [*(result for result, _ in STUDIES.values()), ODD, result_of([[1, 1.234, 2, 1000.5]], ["All"], rates=True),
     result_of([[1, 2, 3, 4]] * 2, ["Overall", "007"])],
    ids=range(8),
)  # fmt: skip
def test_exported_counts_upload_again(result, suffix, tmp_path):
    (path := tmp_path / "x").write_bytes(write(result, suffix))
    again = tabulate(path)
    assert (type(again), again.counts, again.labels) == (
        type(result.tables),
        result.tables.counts,
        result.tables.labels,
    )


@pytest.mark.parametrize("suffix", [".py", ".R"])
@each_study
def test_scripts_reproduce_the_estimates(result, expected, suffix, tmp_path):
    found = run_script(result, suffix, tmp_path)
    assert found[f"Mantel-Haenszel, {result.measure.replace('_', ' ')}"] == pytest.approx(expected, rel=1e-5)
    groups = {"Mantel-Haenszel": result.mantel_haenszel, **{s.label: s for s in (result.crude, *result.strata)}}
    for label, group in groups.items():
        for measure in result.measures:
            if (own := group[measure]).lower is not None:
                figures = [own.estimate, own.lower, own.upper]
                assert found[f"{label}, {measure.replace('_', ' ')}"] == pytest.approx(figures, rel=1e-5, abs=1e-9)


@pytest.mark.parametrize("suffix", [".py", ".R"])
@pytest.mark.parametrize("counts", [[[0, 0, 0, 0]], [[5, 10, 0, 14], [3, 9, 0, 20], [1, 0, 0, 0]]])
def test_scripts_run_on_awkward_counts(counts, suffix, tmp_path):
    assert str(run_script(result_of(counts), suffix, tmp_path)["Mantel-Haenszel, odds ratio"][0]) in ("nan", "inf")


@pytest.mark.parametrize("suffix", [".py", ".R"])
def test_odd_names_stay_text_in_scripts(suffix, tmp_path, monkeypatch):
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    assert {f"{name}, odds ratio" for name in ODD.tables.labels} <= set(run_script(ODD, suffix, tmp_path))


def test_odd_names_stay_text_in_documents():
    names = set(ODD.tables.labels)
    assert names <= set(map(unescape, re.findall(r"<text[^>]*>([^<]*)", write(ODD, ".svg").decode())))
    page = write(ODD, ".html").decode()
    assert names <= set(map(unescape, re.findall(r"<td[^>]*>([^<]*)", page)))
    assert not re.search("<script>|<b>Name", page)
    assert names <= {row[0] for row in word_cells(write(ODD, ".docx"))}
    book = openpyxl.load_workbook(io.BytesIO(write(ODD, ".xlsx")))
    assert names <= {cell.value for cell in book["Strata"]["A"]}
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    assert b"\n'=1+1," in write(ODD, ".csv")


def test_png_has_print_resolution():
    assert int.from_bytes(write(STUDIES["plain"][0], ".png")[16:20]) > 2000


def test_a_comparison_exports():
    comparison = Comparison([Compared(n, Document.of(r), r) for n, (r, _) in list(STUDIES.items())[:2]], "odds_ratio")
    report, expected = content.comparison_report(comparison), STUDIES["case-control"][1]
    assert printed(expected) in html.write_html(report).decode()
    assert ["Design", "cohort", "case-control"] in word_cells(word.write_word(report))
    rows = openpyxl.load_workbook(io.BytesIO(sheets.write_comparison_excel(comparison)))["Estimates"].values
    assert next(row for row in rows if row[:2] == ("case-control", "Mantel-Haenszel"))[4:7] == pytest.approx(expected)


def test_the_command_line_reports_rows_diagram_and_balance(tmp_path, capsys):
    (data := tmp_path / "study.csv").write_bytes(simulated.cohort(1000))
    (diagram := tmp_path / "dag.txt").write_text(simulated.COHORT_DIAGRAM)
    command = [
        "analyze",
        data,
        "--exposure",
        "night_work",
        "--outcome",
        "hypertension",
        "--propensity",
        "age,smoker,bmi",
    ]
    assert stratify(capsys, *command, "--dag", diagram, "--report", tmp_path / "out.html")[0] == 0
    page = (tmp_path / "out.html").read_text("utf-8")
    assert all(part in page for part in ("With bmi missing", "Causal diagram", "Balance within", "study.csv"))
    for name, words in (
        ("out.odt", "End its name with"),
        ("study.csv", "would overwrite"),
        ("no/x.html", "cannot be written"),
    ):
        code, _, error = stratify(capsys, *command, "--report", tmp_path / name)
        assert (code, words in error) == (2, True)
