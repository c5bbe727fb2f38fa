"""The JSON file in which analyses are exported and imported, with all their versions."""

import json
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from pydantic import ValidationError

from db.document import Document
from db.formats import convert, format_2
from db.formats.base import explain
from db.kept_files import KeptFile
from stratcore import InputError

KIND = "stratified-analysis"
FORMAT = 2


@dataclass(frozen=True)
class ArchivedVersion:
    saved_at: datetime
    notes: str
    document: Document
    data: KeptFile | None = None


@dataclass(frozen=True)
class ArchivedAnalysis:
    name: str
    versions: list[ArchivedVersion]


def write_archive(analyses: list[ArchivedAnalysis]) -> bytes:
    def version(each: ArchivedVersion) -> format_2.Version:
        document, kept = each.document.to_stored(), each.data is not None
        return format_2.Version(saved_at=each.saved_at, notes=each.notes, document=document, data_kept=kept)

    stored = [format_2.Analysis(name=each.name, versions=list(map(version, each.versions))) for each in analyses]
    files = {v.data.digest: v.data.packed for each in analyses for v in each.versions if v.data}
    archive = format_2.Archive(kind="stratified-analysis", format=2, analyses=stored, files=files)
    return archive.model_dump_json().encode()


def _usable(name: str, stored: format_2.Version, files: dict[str, KeptFile]) -> ArchivedVersion:
    """Well-typed figures can still contradict each other."""
    try:
        document = Document.from_stored(stored.document)
        str(document.recompute())
        if not 2000 <= stored.saved_at.year < 9999:
            raise InputError("Its date is not credible.")
        data = files.get(document.file.digest) if stored.data_kept and document.file else None
        if stored.data_kept and data is None:
            raise InputError("The data that were kept with it are missing or damaged.")
        return ArchivedVersion(stored.saved_at, stored.notes, document, data)
    except ValidationError as error:
        cause = explain(error)
    except InputError as error:
        cause = str(error)
    except (ValueError, ArithmeticError, LookupError):
        cause = "Its figures contradict each other."
    raise InputError(f"“{name}” is damaged, so nothing was imported. {cause}")


def _whole_files(archive: format_2.Archive) -> dict[str, KeptFile]:
    files = {}
    for digest, packed in archive.files.items():
        with suppress(InputError):
            (file := KeptFile(digest, packed)).content()
            files[digest] = file
    return files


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
    files = _whole_files(archive)
    return [
        ArchivedAnalysis(each.name, [_usable(each.name, version, files) for version in each.versions])
        for each in archive.analyses
    ]
