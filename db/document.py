"""What one saved version holds, in today's types. It never holds a person's row."""

from dataclasses import dataclass
from typing import Any, Self

from pydantic import ValidationError

from db.formats import convert, format_2
from db.formats.base import explain
from stratcore import InputError, __version__
from stratcore.analysis import run
from stratcore.intake.dataset import ReadOptions
from stratcore.intake.mapping import Mapping
from stratcore.options import Options
from stratcore.result import AnyResult
from stratcore.serialization import to_dict
from stratcore.tables import BaseTables

_MOST_STRATA_WITH_RESULTS = 1000


@dataclass(frozen=True)
class FileOrigin:
    """The file that the counts came from, and how it was read. `digest` is its SHA-256."""

    name: str
    digest: str
    reading: ReadOptions
    mapping: Mapping


@dataclass(frozen=True)
class Document:
    """`result` is what the release named in `software` gave. `diagram_text` is the diagram as it was typed."""

    tables: BaseTables
    options: Options
    file: FileOrigin | None
    diagram_text: str
    software: str
    result: dict[str, Any]

    @classmethod
    def of(cls, result: AnyResult, file: FileOrigin | None = None, diagram_text: str = "") -> Self:
        figures = to_dict(result, by_stratum=len(result.tables) <= _MOST_STRATA_WITH_RESULTS)
        return cls(result.tables, result.options, file, diagram_text, __version__, figures)

    @classmethod
    def from_stored(cls, stored: format_2.Document) -> Self:
        return cls(
            convert.tables_from_stored(stored),
            convert.from_stored(Options, stored.options),
            convert.from_stored(FileOrigin, stored.file) if stored.file else None,
            stored.diagram_text,
            stored.software,
            stored.result,
        )

    def to_stored(self) -> format_2.Document:
        return format_2.Document(
            format=2,
            software=self.software,
            **convert.tables_to_stored(self.tables),
            options=convert.to_stored(self.options),
            file=convert.to_stored(self.file),
            diagram_text=self.diagram_text,
            result=self.result,
        )

    @classmethod
    def read(cls, text: str) -> Self:
        try:
            return cls.from_stored(convert.read_document(text))
        except ValidationError as error:
            raise InputError(
                f"This saved version is damaged, or is from a newer release ({explain(error)}). "
                "Open another version, or install the newest release."
            ) from None

    def write(self) -> str:
        return self.to_stored().model_dump_json()

    def recompute(self) -> AnyResult:
        """The result by today's code."""
        return run(self.tables, self.options)
