"""Typing, uploading, saving and exporting."""

import io

import docx
from playwright.sync_api import expect

from tests.intake.study import as_text
from tests.support import ODD_NAMES, TESTS

LINE_LIST = TESTS / "inputs" / "line_list.csv"


def test_type_paste_upload_and_save(app, server):
    app.choose("Measure", "Odds ratio")
    app.sees("Adjusted odds ratio 1.79 (95% CI 1.17 to 2.75)")
    app.type_cell(0, 1, "1,5")
    app.sees("Stratum 1 (“Under 60”), “Exposed cases”: 1,5 is not a whole number")
    app.type_cell(0, 1, 35)
    app.type_cell(0, 2, 65)
    app.sees("2.15 (1.14 to 4.08)")  # 35 x 80 / (65 x 20)
    app.paste(0, 0, "Small\t81\t6\t234\t36\nLarge\t192\t71\t55\t25\nOther\t1\t2")
    app.click("Show as rows")
    app.sees("“Other” still needs its unexposed cases and unexposed non-cases")
    app.page.locator(".dvn-scroller").click(position={"x": 16, "y": 35 * 3.5})
    app.page.keyboard.press("Delete")
    expect(app.page.locator(".glance")).not_to_contain_text("So far", timeout=30_000)
    app.sees("Simpson's paradox", "Adjusted odds ratio 1.45")
    app.save("Stones", "From the paper")
    app.click("Upload a file")
    app.analyse_file(LINE_LIST, "smoker", "ill", "group")
    app.save("Line list")
    app.sees("Saved as “Line list”")
    assert list((server.folder / "tmp").iterdir()) == []


def test_edits_outlive_page_switches_and_the_opening_of_other_work(app):
    app.fill("Exposure", "aspirin")
    app.type_cell(1, 1, 60, wait=False)
    app.page.wait_for_timeout(250)
    app.go("Guide")
    app.click("Simpson's paradox: kidney stones")
    app.sees("Your unsaved work is kept", "Open surgery and success")
    app.go("Saved")
    app.tab("Drafts")
    app.click("Resume")
    app.sees("Aspirin and recovery", "1.56 (1.14 to 2.14)")  # (60 / 110) / (35 / 100)


def test_exports_download(app):
    app.click("Download")
    assert app.download("SVG").startswith(b"<svg")
    assert app.download("PNG").startswith(b"\x89PNG")
    app.click("Export")
    assert "1.10 to 1.92" in "".join(
        p.text.replace("\xa0", " ") for p in docx.Document(io.BytesIO(app.download("Word"))).paragraphs
    )
    expect(app.button("Word")).to_be_focused()
    assert b"Under 60,30,70,20,80" in app.download("Counts as CSV")
    assert b"Mantel-Haenszel,,Odds ratio,1.7936" in app.download("Estimates as CSV")


def test_odd_names_appear_as_typed_on_every_page(tab, tmp_path):
    app = tab("?new=file")
    odd = [*ODD_NAMES, ":red[x] :smile: www.x.org a -> `b`"]
    joined = " ".join(odd)
    rows = [[joined, "x", "y", "z"], *([name, x, y, 0] for name in odd for x in (0, 1) for y in (0, 1))]
    rows += [[f"{name} alone", 1, 1, 0] for name in odd[:6]]
    (path := tmp_path / "<b>$x$.csv").write_text(as_text(rows), "utf-8")
    app.analyse_file(path, "x", "y", joined)
    app.sees("<b>$x$.csv", f"adjusted for {joined}")
    warning = app.page.get_by_test_id("stAlert").filter(has_text="positivity").inner_text()
    assert all(f"“{name} alone”" in warning for name in odd[:6])
    assert set(odd[:-1]) <= set(app.page.locator("svg text").all_text_contents())
    app.click("More")
    app.choose("Restrict by, or mark missing codes in", joined)
    app.sees(f"{joined}: keep only")
    app.tab("Checks")
    app.click("Would other variables or cut points change it?")
    app.save(joined, joined)
    app.sees(f"Saved “{joined}”.")
    app.go("Causal diagram")
    app.click("Start from my analysis")
    app.sees("Valid. With", joined)
    app.page.reload()
    app.arrive()
    app.sees("Valid. With", joined)
    app.go("Saved")
    assert app.card(joined).inner_text().count(joined) == 3
    app.click("Delete", app.card(joined))
    app.sees(f"Delete “{joined}”")
    assert app.page.locator("[data-testid=stMain] :is(img, .katex, blockquote, em, a[href*='x.org'])").count() == 0
