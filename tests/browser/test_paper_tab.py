"""The tab of tables for a paper: names, copying, and a phone."""

CUT_OFF = """() => [...document.querySelectorAll('.display td.figure')].filter(
    cell => cell.offsetParent && cell.getBoundingClientRect().right > innerWidth
).map(cell => cell.textContent)"""
COPIED = "async () => (await (await navigator.clipboard.read())[0].getType('text/html')).text()"


def test_names_copying_and_a_phone(tab):
    app = tab("?example=cohort")
    app.choose("Subgroups", "sex")
    app.click("Names in sentences, tables and charts")
    app.type_cell(0, 2, "<b>shifts</b>")
    app.sees("Association of <b>shifts</b> with hypertension, in subgroups")

    app.context.grant_permissions(["clipboard-read", "clipboard-write"])
    app.page.locator("button.copy-table").first.click()
    copied = app.page.evaluate(COPIED)
    assert all(part in copied for part in ("<table", "1 (reference)", "&lt;b&gt;shifts", "adjusted for age"))

    app.page.set_viewport_size({"width": 360, "height": 740})
    app.settle()
    assert app.page.evaluate(CUT_OFF) == []
