"""Text that Streamlit will read as Markdown."""

import pytest

from stratapp.ui.show import plain


@pytest.mark.parametrize("text", ["Non-case", "Bands of night_work", "Level (%)", "age: at least", "1,275 or 2.5, no?"])
def test_ordinary_labels_reach_screen_readers_as_they_are(text):
    assert plain(text) == text


@pytest.mark.parametrize(
    "text", ["1.", "2)", "-", "_a_", "a__b", "*a*", "[a](b)", ":red[a]", "$a$", "#", "<b>", "&lt;"]
)
def test_what_markdown_would_read_is_escaped(text):
    assert plain(text).count("&#") == sum(not letter.isalnum() for letter in text)
