"""The table model: spans, footnotes and trimming, as text and as HTML."""

from stratcore.wording.display import Cell, Display

TABLE = Display(
    "Risks",
    ("Group", "Empty", "Crude", Cell("Adjusted", footnote="For <age>.")),
    [[Cell("年龄", span=4, bold=True)], [Cell("Old", indent=True), "", "1.5", Cell("1.2", footnote="Exact.")], ["End"]],
    ["A note."],
    spanners=("", Cell("Ratio", span=3)),
)


def test_text_lines_up_under_spanners_and_letters_its_footnotes():
    assert TABLE.trimmed().as_text().splitlines() == [
        "Risks",
        "                Ratio",
        "  Group  Crude  Adjusted [a]",
        "  年龄",
        "    Old    1.5       1.2 [b]",
        "  End",
        "  A note.",
        "  [a] For <age>.",
        "  [b] Exact.",
    ]


def test_html_spans_columns_and_escapes_footnotes():
    page = TABLE.as_html()
    assert '<th class="figure" colspan="3">Ratio</th>' in page
    assert "Adjusted<sup>a</sup>" in page
    assert "<sup>a</sup> For &lt;age&gt;." in page


def test_cells_that_share_a_footnote_share_its_letter():
    rows = [[Cell(str(i), footnote=f"Note {i % 27}")] for i in range(28)]
    assert [row[0].mark for row in Display("Many", ["Row"], rows).body][-3:] == ["z", "aa", "a"]


def test_cells_carry_their_heads_only_where_a_phone_needs_them():
    assert "data-head" not in TABLE.as_html()
    wide = Display("Wide", TABLE.columns, [["Old", *["1.50 (1.20 to 1.90)"] * 3]], spanners=TABLE.spanners)
    assert 'data-head="Ratio, Adjusted [a]">1.50' in wide.as_html()
