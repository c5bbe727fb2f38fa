"""The JSON file in which analyses are exported and imported, with all their versions."""

import json
from dataclasses import dataclass
from datetime import datetime

from pydantic import ValidationError

from db.document import Document
from db.formats import convert, format_2
from db.formats.base import explain
from stratcore import InputError

KIND = "stratified-analysis"
FORMAT = 2


@dataclass(frozen=True)
class ArchivedVersion:
    saved_at: datetime
    notes: str
    document: Document


@dataclass(frozen=True)
class ArchivedAnalysis:
    name: str
    versions: list[ArchivedVersion]


def write_archive(analyses: list[ArchivedAnalysis]) -> bytes:
    def version(each: ArchivedVersion) -> format_2.Version:
        return format_2.Version(saved_at=each.saved_at, notes=each.notes, document=each.document.to_stored())

    stored = [format_2.Analysis(name=each.name, versions=list(map(version, each.versions))) for each in analyses]
    return format_2.Archive(kind="stratified-analysis", format=2, analyses=stored).model_dump_json().encode()


def _usable(name: str, stored: format_2.Version) -> ArchivedVersion:
    """Well-typed figures can still contradict each other."""
    try:
        document = Document.from_stored(stored.document)
        str(document.recompute())
        if not 2000 <= stored.saved_at.year < 9999:
            raise InputError("Its date is not credible.")
        return ArchivedVersion(stored.saved_at, stored.notes, document)
    except ValidationError as error:
        cause = explain(error)
    except InputError as error:
        cause = str(error)
    except (ValueError, ArithmeticError, LookupError):
        cause = "Its figures contradict each other."
    raise InputError(f"“{name}” is damaged, so nothing was imported. {cause}")


def read_archive(content: bytes) -> list[ArchivedAnalysis]:
    mend = "Choose a .json file that was exported from the Saved page."
    try:
        text = content.decode(json.detect_encoding(content))
        head = json.loads(text)
    except (ValueError, RecursionError):
        raise InputError(f"This file is not JSON, or is cut short. {mend}") from None
    if not isinstance(head, dict) or head.get("kind") != KIND:
        raise InputError(f"This file is not an export of saved analyses. {mend}")
    if isinstance(head.get("format"), int) and head["format"] > FORMAT:
        raise InputError(f"This export has format {head['format']}, from a newer release. Install that release.")
    try:
        archive = convert.read_archive(text, head.get("format"))
    except ValidationError as error:
        raise InputError(f"This export is damaged ({explain(error)}), so nothing was imported. {mend}") from None
    return [ArchivedAnalysis(each.name, [_usable(each.name, v) for v in each.versions]) for each in archive.analyses]
