"""Study files that their owners chose to keep with an analysis. Each is stored once for its owner, compressed."""

import gzip
import hashlib
import io
import zlib
from dataclasses import dataclass
from typing import Self

import sqlalchemy as sa

from db.models import analyses, kept_files, versions
from stratcore import InputError
from stratcore.intake.limits import MAX_UPLOAD_BYTES


@dataclass(frozen=True)
class KeptFile:
    """`packed` is the file in gzip, and `digest` the SHA-256 of the file itself."""

    digest: str
    packed: bytes

    @classmethod
    def of(cls, content: bytes) -> Self:
        return cls(hashlib.sha256(content).hexdigest(), gzip.compress(content, compresslevel=3, mtime=0))

    def content(self) -> bytes:
        try:
            with gzip.open(io.BytesIO(self.packed)) as packed:
                content = packed.read(MAX_UPLOAD_BYTES)
        except (OSError, EOFError, zlib.error):
            content = None
        if content is None or hashlib.sha256(content).hexdigest() != self.digest:
            raise InputError("The data kept with this analysis are damaged.")
        return content


def _one(owner: str, digest: str) -> sa.ColumnElement[bool]:
    return (kept_files.c.owner == owner) & (kept_files.c.digest == digest)


def fetch(connection: sa.Connection, owner: str, digest: str) -> KeptFile | None:
    packed = connection.scalar(sa.select(kept_files.c.packed).where(_one(owner, digest)))
    return None if packed is None else KeptFile(digest, packed)


def store(connection: sa.Connection, owner: str, file: KeptFile) -> None:
    if not connection.scalar(sa.select(sa.exists().where(_one(owner, file.digest)))):
        row = {"owner": owner, "digest": file.digest, "size": len(file.packed), "packed": file.packed}
        connection.execute(kept_files.insert(), row)


def size_of_all(connection: sa.Connection, owner: str) -> int:
    return connection.scalar(sa.select(sa.func.sum(kept_files.c.size)).where(kept_files.c.owner == owner)) or 0


def erase_unused(connection: sa.Connection, owner: str) -> None:
    used = sa.select(versions.c.kept_file).join(analyses)
    used = used.where(analyses.c.owner == owner, versions.c.kept_file.is_not(None))
    connection.execute(kept_files.delete().where(kept_files.c.owner == owner, kept_files.c.digest.not_in(used)))
