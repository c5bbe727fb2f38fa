"""Undoing edits."""

from stratapp.examples import EXAMPLES, simulated
from stratapp.upload import Upload
from stratapp.work.editing import Work
from stratapp.work.new_file import take_file


def test_edits_are_undone_one_by_one_back_to_the_start():
    work = Work.of_example(EXAMPLES["simpson"])
    work.checkpoint()
    for level in (0.9, 0.8):
        work.change_options(level=level)
        work.checkpoint()
    levels = []
    while work.can_undo:
        work.undo()
        work.checkpoint()
        levels.append(work.options.level)
    assert (levels, work.unsaved) == ([0.9, 0.95], False)


def test_no_step_reaches_back_to_another_file():
    work = Work.of_example(EXAMPLES["cohort"])
    work.checkpoint()
    work.change_options(level=0.9)
    work.checkpoint()
    assert work.can_undo
    assert not take_file(work, Upload("again.csv", simulated.cohort())).can_undo
