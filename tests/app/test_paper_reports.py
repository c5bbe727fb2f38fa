"""What a report holds and in which order, for each kind of study, read back from its files."""

import io
import re

import docx
import openpyxl
import pytest
from PIL import Image

from db.document import Document
from stratapp.comparison import Compared, Comparison
from stratapp.reports.content import About, analysis_report
from stratapp.reports.document import Text
from stratapp.reports.formats import writer_for
from stratcore import analyze, tabulate
from tests.core.test_paper import ROWS, study, texts
from tests.support import result_of, stratify

EVERYTHING = {"by": "sex", "model": ["sex", "site"], "subgroup": "cake", "screen": ["x", "cake"], "describe": "age"}


def write(result, suffix):
    return io.BytesIO(writer_for(suffix, About(file="rows.csv"))(result))


def test_a_word_report_leads_with_the_main_tables_and_numbers_them():
    document = docx.Document(write(study(**EVERYTHING), ".docx"))
    lines = [(each.style.name, "".join(each._p.xpath(".//w:t/text()"))) for each in document.paragraphs]
    assert [text for style, text in lines if style == "Heading 1"] == ["Results", "Methods", "Appendix: checks"]
    captions = [text for style, text in lines if style == "Caption" and text.startswith("Table")]
    starts = ["Table 1. Attack rates", "Table 2. Characteristics", "Table 3. Association", "Table 4.", "Table 5."]
    assert all(map(str.startswith, captions, [*starts, "Table A1. Rows from read to analysed"]))
    assert len(captions) == len(document.tables)
    assert re.match(r"\d+ \w+ \d{4} · Data: rows.csv", lines[1][1])
    assert "PAGE" in document.sections[0].footer._element.xml
    assert not any(re.search(r"CI \d|p = ", text) for style, text in lines if style == "Normal")  # no-break spaces


@pytest.mark.parametrize(
    "more",
    [
        EVERYTHING,
        {"exposure": "site", "exposure_levels": ["a", "b", "c"], "model": ["sex"], "subgroup": "sex"},
        {"weight": "weight", "cluster": "cluster", **EVERYTHING},
        {"time": "weight", "propensity_model": [["age", "sex"]], "subgroup": "sex", "describe": "age"},
        {"by": ["cluster", "age"], "as_categories": ["cluster", "age"]},
    ],
    ids=["cohort", "levels", "survey", "person-time", "too many strata"],
)
def test_a_report_gives_no_instructions_and_its_workbook_has_its_tables(more):
    result = study(**more)
    report = analysis_report(result, About())
    prose = " ".join(block.text for block in report.blocks if isinstance(block, Text))
    assert not re.search(r"(^|[.:;] )(Report|Use|[Cc]heck|Choose|Add|Leave) |\byour?\b", prose)
    assert openpyxl.load_workbook(write(result, ".xlsx")).sheetnames[0] == "Table 1"


def test_an_outcome_with_levels_has_its_shares_as_the_main_table():
    result = analyze(tabulate(ROWS, "x", "site", outcome_levels=["a", "b", "c"], describe="age"))
    assert "Table 2.</b> Distribution of site" in write(result, ".html").read().decode()


def compare(**results):
    return Comparison([Compared(name, Document.of(each), each) for name, each in results.items()], "risk_ratio")


def test_saved_analyses_of_the_same_people_make_the_main_table_of_adjustment_sets():
    comparison = compare(Sex=study({"measure": "or"}, by="sex"), Age=study(by="age", cut={"age": 55}))
    together = analysis_report(study(model=["sex", "age"], cut={"age": 55}), About())
    main = next(block for block in together.blocks if getattr(block, "title", "") == "Main table")
    assert texts(comparison.estimates_table())[1][2:] == ["Crude", "Sex", "Age"]
    assert texts(comparison.estimates_table())[2:] == texts(main)[2:]


def test_saved_analyses_of_other_people_stand_one_under_another():
    comparison = compare(Drug=result_of(), Single=result_of([[10, 10, 5, 15]]))
    rows = texts(comparison.estimates_table())[2:]
    assert [row[0] for row in rows] == ["Drug", "Unexposed", "Exposed", "Single", "Unexposed", "Exposed"]
    assert (rows[2][1], rows[5][2][:4], rows[5][3]) == ("80/200 (40.0)", "2.00", "")
    assert "Single, Crude: 2.00" in comparison.forest().alt


def test_the_command_names_things_and_draws_any_plot(tmp_path, capsys):
    command = ["analyze", ROWS, "--exposure", "x", "--outcome", "y", "--subgroup", "sex", "--label", "sex=Gender"]
    command += ["--level-label", "sex", "F", "Women \U0010fff0", "--plot-columns", "1", "--grey"]
    files = [part for name in ("a.svg", "a.png") for part in ("--report", tmp_path / name)]
    code, _, error = stratify(capsys, *command, "--plot", "subgroups", *files)
    assert (code, "A font is missing" in error) == (0, True)
    assert all(word in (tmp_path / "a.svg").read_text("utf-8") for word in (">Gender<", ">Women", "Interaction p"))
    assert Image.open(tmp_path / "a.png").width == pytest.approx(85 / 25.4 * 600, abs=1)
    assert "has no models to draw" in stratify(capsys, *command, "--plot", "models", *files)[2]
