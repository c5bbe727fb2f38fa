"""Every answer to every question settles it, and means the same as a keyword, a flag and a button."""

import json
import shlex

import pytest

from stratcore import tabulate
from stratcore.intake import api
from stratcore.intake.crosstab import cross_tabulate
from stratcore.intake.reading import read_bytes
from stratcore.questions import Unanswered
from tests.support import stratify

XY = {"exposure": "x", "outcome": "y"}
PEOPLE = [(i, i % 2, int(i % 3 == 0)) for i in range(12)]


def rows(header, each):
    return "\n".join([header, *(each(*person) for person in PEOPLE)])


DOUBTS = {
    "arm_sizes": ("w,x,y,z\n9,14,4,15\n", {"cells": "w,x,y,z"}),
    "exposed_arm": ('s,"Aspirin, low",Heparin\nP,9/14,4/15\n', {}),
    "censoring": (rows("x,CNSR", lambda i, x, y: f"{x},{y}"), {"exposure": "x", "outcome": "CNSR"}),
    "count": ("x,y,n\n1,1,9\n1,0,5\n0,1,4\n0,0,11\n", XY),
    "events": ("s,x,y,n\nP,1,1,40\nP,0,0,38\nQ,1,1,25\nQ,0,1,27\n", XY | {"by": "s", "count": "n"}),
    "letter_case": (rows("x,y,z", lambda i, x, y: f"{x},{y},{('cDe', 'CDe', 'e')[i // 4]}"), XY | {"by": "z"}),
    "repeated_rows": (rows("id,visit,x,y", lambda i, x, y: f"{i},week 1,{x},{y}\n{i},week 2,{x},{y}"), XY),
    "unknown_code": (
        rows("x,y,z", lambda i, x, y: f"{x},{y},{(1, 2, 3, 99)[i // 3]}"),
        XY | {"by": "z", "cut": "z=2"},
    ),
    "date_order": (
        rows("x,y,a,b", lambda i, x, y: f"{x},{y},01/02/2020,2021-01-01"),
        XY | {"time": "t", "span": "t=a,b"},
    ),
    "dates_reversed": (
        rows("x,y,a,b", lambda i, x, y: f"{x},{y},{2010 + i}-06-01,2021-01-01"),
        XY | {"time": "t", "span": "t=a,b"},
    ),
}


def as_keywords(options):
    def keyword(name, value):
        column, equals, listed = value.rpartition("=")
        return {column: listed.split(",")} if equals else value.split(",") if name == "cells" else value

    return {name: keyword(name, value) for name, value in options.items()}


@pytest.mark.parametrize("topic", DOUBTS)
def test_every_answer(topic, tmp_path, capsys, monkeypatch):
    text, options = DOUBTS[topic]
    (path := tmp_path / "study.csv").write_text(text)
    keywords, mappings = as_keywords(options), []
    resolve = api.Mapping.resolved
    monkeypatch.setattr(api.Mapping, "resolved", lambda self, data: mappings.append(self) or resolve(self, data))
    try:
        (question,) = tabulate(path, **keywords).source.questions
    except Unanswered as error:
        question = error.question
    assert question.topic == topic

    def command(options, *more):
        flags = (part for name, value in options.items() for part in (f"--{name}", value))
        return stratify(capsys, "analyze", path, *flags, *more, "--json")

    assert question.flags in command(options)[2]
    for answer in question.answers:
        tables = tabulate(path, **keywords | answer.keywords)
        assert tables.source.questions == ()
        assert cross_tabulate(read_bytes(text.encode()), mappings[0].answered(answer)) == tables
        kept = {name: value for name, value in options.items() if answer.keywords.get(name, True)}
        flags = [part for each in answer.settings if each.values for part in shlex.split(each.flag)]
        code, output, errors = command(kept, *flags)
        counts = tuple(tuple(stratum[cell] for cell in "abcd") for stratum in json.loads(output)["strata"])
        assert (code, counts, errors) == (0, tables.counts, "")
