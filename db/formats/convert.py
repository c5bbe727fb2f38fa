"""Between the stored formats and today's types.

Fields pair up by name, and one without a partner is an error, so none is lost in silence. When a field of today's
types is renamed, this is the place to map it.
"""

import json
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Annotated, Any, TypeVar

from pydantic import Field, TypeAdapter

from db.formats import format_1, format_2
from db.formats.base import Stored
from stratcore import RateTables, Tables
from stratcore.paper_counts import Characteristics, PaperCounts
from stratcore.source import Source
from stratcore.survey import Survey
from stratcore.tables import BaseTables, Levels, Names

T = TypeVar("T")
_PAPER_TABLES = ("models", "subgroups", "attack_rates")


_adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


def to_stored(value: Any) -> Any:
    """A dataclass as the plain values that its schema takes. A field that is not compared is derived, and left out."""
    if is_dataclass(value):
        return {each.name: to_stored(getattr(value, each.name)) for each in fields(value) if each.compare}
    return tuple(map(to_stored, value)) if isinstance(value, tuple) else value


def from_stored(kind: type[T], stored: Stored) -> T:
    return _adapter(kind).validate_python(stored.model_dump(), extra="forbid")


def _own_to_stored(tables: BaseTables) -> dict[str, Any]:
    names = (each.name for each in fields(tables) if each.name not in ("counts", "paper"))
    return {"rates": tables.rates, "counts": tables.counts} | {name: to_stored(getattr(tables, name)) for name in names}


def tables_to_stored(tables: BaseTables) -> dict[str, Any]:
    """The fields of `format_2.Counts`."""
    if (paper := tables.paper) is None:
        return _own_to_stored(tables)
    parts = {name: tuple(map(_own_to_stored, getattr(paper, name))) for name in _PAPER_TABLES}
    others = {"characteristics": to_stored(paper.characteristics), "faults": paper.faults}
    return _own_to_stored(tables) | {"paper": parts | others}


def _paper_from_stored(stored: format_2.PaperCounts) -> PaperCounts[BaseTables]:
    models, subgroups, attack_rates = (tuple(map(tables_from_stored, getattr(stored, x))) for x in _PAPER_TABLES)
    people = from_stored(Characteristics, stored.characteristics) if stored.characteristics else None
    return PaperCounts(models, subgroups, attack_rates, people, stored.faults)


def tables_from_stored(stored: format_2.OwnCounts) -> BaseTables:
    source = from_stored(Source, stored.source) if stored.source else None
    levels = from_stored(Levels, stored.levels) if stored.levels else None
    survey = from_stored(Survey, stored.survey) if stored.survey else None
    paper = _paper_from_stored(stored.paper) if isinstance(stored, format_2.Counts) and stored.paper else None
    kind = RateTables if stored.rates else Tables
    return kind(stored.counts, stored.labels, from_stored(Names, stored.names), source, levels, survey, paper)


def _upgrade(document: format_1.Document | format_2.Document) -> format_2.Document:
    if isinstance(document, format_2.Document):
        return document
    return format_2.Document.model_validate(document.model_dump() | {"format": 2})


def read_document(text: str) -> format_2.Document:
    """A saved version of any format, in the newest."""
    any_format = Annotated[format_1.Document | format_2.Document, Field(discriminator="format")]
    return _upgrade(_adapter(any_format).validate_json(text))


def read_archive(text: str, number: object) -> format_2.Archive:
    """An export that says it has format `number`, in the newest."""
    if number == 1:
        whole = format_1.Archive.model_validate_json(text).model_dump(mode="json")
        for analysis in whole["analyses"]:
            for version in analysis["versions"]:
                version["document"]["format"] = 2
        text = json.dumps(whole | {"format": 2})
    return format_2.Archive.model_validate_json(text)
