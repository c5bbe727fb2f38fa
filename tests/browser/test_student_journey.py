"""A student with a phone and two tables gets the answer, and a link for the teacher."""

from playwright.sync_api import expect

PHONE = {"width": 390, "has_touch": True, "is_mobile": True, "permissions": ["clipboard-read", "clipboard-write"]}
STONES = [["81", "6", "234", "36"], ["192", "71", "55", "25"]]  # Charig and others (1986)
RISK_RATIO = "1.07"  # (81 x 270 / 357 + 192 x 80 / 343) / (234 x 87 / 357 + 55 x 263 / 343)


class Finger:
    """Counts taps. Each is on a point of the screen, so it misses whatever is covered, out of sight or has moved."""

    def __init__(self, page):
        self.page, self.taps = page, 0

    def tap(self, box):
        self.taps += 1
        self.page.touchscreen.tap(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)

    def put_keypad_away(self):
        """It covers the bar at the foot of the page."""
        self.taps += 1
        self.page.keyboard.press("Enter")


def test_two_tables_to_the_answer_and_a_link_in_twelve_taps(server, visitor):
    app = visitor(server.url, **PHONE)
    app.page.set_viewport_size({"width": 390, "height": 844})
    finger = Finger(app.page)
    finger.tap(app.button("New").bounding_box())
    expect(app.count_cell(0, 1)).to_have_value("", timeout=30_000)
    app.settle()

    # The student looks once, and taps every cell where it then was: an iPhone's keypad has no key for the next.
    cells = [app.count_cell(stratum, position) for stratum in (0, 1) for position in (1, 2, 3, 4)]
    places = [cell.bounding_box() for cell in cells]
    for cell, place, count in zip(cells, places, [*STONES[0], *STONES[1]], strict=True):
        finger.tap(place)
        expect(cell).to_be_focused()
        expect(cell).to_have_attribute("inputmode", "numeric")
        app.page.keyboard.type(count, delay=120)
    finger.put_keypad_away()
    assert not app.page.locator("input:focus").count()

    estimate = app.page.locator(".glance")
    expect(estimate).to_contain_text(RISK_RATIO, timeout=30_000)
    expect(estimate).to_be_in_viewport(ratio=1)
    assert [cell.bounding_box() for cell in cells] == places

    finger.tap(app.button("Share").bounding_box())
    copy = app.page.get_by_role("dialog").get_by_role("button", name="Copy the link")
    copy.wait_for()
    app.settle()
    finger.tap(copy.bounding_box())
    expect(app.page.get_by_role("button", name="Copied")).to_be_visible()
    link = app.page.evaluate("navigator.clipboard.readText()")
    assert finger.taps <= 12

    teacher = visitor(link)
    assert [row[1:] for row in teacher.counts] == STONES
    assert teacher.page.locator(".answer").inner_text() == app.page.locator(".answer").inner_text()
    assert RISK_RATIO in teacher.page.locator(".answer").inner_text()
