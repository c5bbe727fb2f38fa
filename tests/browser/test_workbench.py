"""The answer stays in sight on a laptop and a phone, and every page is open to screen readers and keyboards."""

import pytest
from playwright.sync_api import expect

LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 844}


@pytest.mark.parametrize("size", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_the_estimate_is_in_sight_and_announced_after_each_change(tab, size):
    app = tab("?example=cohort", **size)
    bar, announced, seen = app.page.locator(".glance"), app.page.locator("#announcement"), set()
    changes = (("Stratify by", "sex"), ("Measure", "Odds ratio"), ("Stratify by", "region"))
    for label, option in changes:
        app.choose(label, option)
        expect(bar).to_be_in_viewport(ratio=1)
        expect(announced).to_have_text(estimate := bar.inner_text())
        assert "95% CI" in estimate
        assert bar.evaluate("bar => bar.scrollHeight <= bar.clientHeight + 1 && bar.scrollWidth <= bar.clientWidth")
        if size is LAPTOP:
            expect(app.page.locator(".answer .lead")).to_be_in_viewport(ratio=1)
        seen.add(estimate)
    assert len(seen) == len(changes)
    if size is PHONE:
        for path in ("?example=berkeley", "/guide", "/diagram?example=cohort", "/saved"):
            assert app.page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
            app.visit(path)
        assert app.page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_nothing(tab, theme):
    app = tab(**LAPTOP, color_scheme=theme)
    faults = app.access_faults()
    app.example("A study file")
    for tab in ("Checks", "Write-up") if theme == "light" else ("Tables for a paper", "Details"):
        app.tab(tab)
        faults += app.access_faults()
    app.click("Save")
    faults += app.access_faults()
    app.click("Save")
    for page in ("Saved", "Causal diagram", "Guide"):
        app.go(page)
        faults += app.access_faults()
    assert sorted(set(faults)) == []
