"""A link opens the same result, or says why not."""

import random

import pytest

from stratapp.examples import EXAMPLES
from stratapp.work.editing import Work
from stratapp.work.links import read_link, write_link
from stratcore import InputError
from tests.support import ODD_NAMES, result_of


@pytest.mark.parametrize("example", EXAMPLES)
def test_each_example_gives_the_same_result_through_a_link(example):
    work = Work.of_example(EXAMPLES[example])
    opened = Work(read_link(write_link(work.result(), work.drawing.text)))
    assert (opened.result().to_dict(), opened.analysis.origin) == (work.result().to_dict(), None)


def test_odd_labels_come_through():
    result = result_of([[1, 2, 3, 4]] * len(ODD_NAMES), ODD_NAMES)
    assert read_link(write_link(result, "")).data.tables().labels == tuple(ODD_NAMES)


def test_too_many_strata_are_refused():
    draw = random.Random(1).randrange
    with pytest.raises(InputError, match="too large for a link: its 2,000 strata"):
        write_link(result_of([[draw(1, 900) for _ in "abcd"] for _ in range(2000)]), "")


def test_a_damaged_link_never_opens_other_counts():
    link = write_link(result := result_of(), "")
    cut = [link[:end] for end in range(len(link))]
    mistyped = [link[:at] + letter + link[at + 1 :] for at in range(len(link)) for letter in "A_é"]
    for text in cut + mistyped:
        try:
            assert read_link(text).data.tables() == result.tables
        except InputError as error:
            assert "cut short or damaged" in str(error)
