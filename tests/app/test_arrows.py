"""Adding and removing arrows in a diagram's text."""

import pytest

from stratapp.examples import EXAMPLES
from stratapp.work.analysis import Drawing
from stratapp.work.arrows import with_arrow, without_arrow
from stratapp.work.editing import Work
from stratcore import InputError
from stratcore.causal.diagram import parse_diagram
from tests.support import ODD_NAMES

DAGITTY = 'dag {\nx [exposure,pos="1,2"]\nu [latent]\nu -> {x y}\nx -> y\n}'


def test_the_rest_of_the_text_stays_as_it_was_typed():
    assert with_arrow("", "age", "x") == "age -> x"
    assert with_arrow("# mine\nnight work -> y\n", "age", "Night_work") == "# mine\nnight work -> y\nage -> night work"
    assert with_arrow(DAGITTY, "birth weight", "y") == DAGITTY[:-1] + '"birth weight" -> y\n}'
    assert without_arrow("# mine\nA -> b\nc <- a", ("A", "c")) == "# mine\nA -> b"
    assert without_arrow("a -> b", ("a", "b")) == ""


def test_an_arrow_in_a_chain_goes_alone_and_the_marks_stay():
    assert without_arrow(DAGITTY, ("u", "x")) == "u -> y\nx -> y\nx [exposure]\nu [unmeasured]"
    assert without_arrow("a -> b -> c", ("a", "b")) == "b -> c"


@pytest.mark.parametrize("text", ["x -> y", DAGITTY])
@pytest.mark.parametrize("name", [*ODD_NAMES, "a -> b", "two\nlines", "dag {", "1. first", "a, b"])
def test_any_column_can_be_added_and_removed(text, name):
    added = with_arrow(text, name, "y")
    variable = parse_diagram(added).match(name)
    assert (variable, "y") in parse_diagram(added).arrows
    assert parse_diagram(without_arrow(added, (variable, "y"))).arrows == parse_diagram(text).arrows


@pytest.mark.parametrize(
    ("cause", "effect", "words"), [("y", "x", "cycle"), ("X", "y", "already has"), ("new", "New", "cause itself")]
)
def test_refusals(cause, effect, words):
    with pytest.raises(InputError, match=words):
        with_arrow("x -> y", cause, effect)


def test_the_diagram_page_can_undo_only_its_own_changes():
    work = Work.of_example(EXAMPLES["simpson"])
    work.checkpoint()
    work.change_options(level=0.9)
    work.checkpoint()
    assert (work.can_undo, work.can_undo_drawing) == (True, False)
    work.change(drawing=Drawing("a -> b"))
    assert work.can_undo_drawing
    work.undo()
    assert (work.drawing, work.options.level, work.can_undo_drawing) == (Drawing(), 0.9, False)
