"""The newest format has a place for every field of today's types."""

from dataclasses import fields, is_dataclass
from typing import Literal, get_args, get_origin, get_type_hints

import pytest

from db.document import FileOrigin
from db.formats import format_2
from stratcore.options import Options
from stratcore.paper_counts import Characteristics
from stratcore.source import Source
from stratcore.survey import Survey
from stratcore.tables import Levels, Names


def assert_same_shape(today, stored, at):
    if is_dataclass(today):
        hints = get_type_hints(today)
        assert {each.name for each in fields(today) if each.compare} == set(stored.model_fields), at
        for name, field in stored.model_fields.items():
            assert_same_shape(hints[name], field.annotation, f"{at}.{name}")
    elif get_origin(today) is Literal:
        assert set(get_args(today)) <= set(get_args(stored)), at
    else:
        assert len(get_args(today)) == len(get_args(stored)), at
        for pair in zip(get_args(today), get_args(stored), strict=True):
            assert_same_shape(*pair, at)


@pytest.mark.parametrize(
    ("today", "stored"),
    [
        (Options, format_2.Options),
        (FileOrigin, format_2.File),
        (Names, format_2.Names),
        (Source, format_2.Source),
        (Levels, format_2.Levels),
        (Survey, format_2.Survey),
        (Characteristics, format_2.Characteristics),
    ],
)
def test_every_field_is_stored(today, stored):
    assert_same_shape(today, stored, today.__name__)
