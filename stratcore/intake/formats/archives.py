"""Compressed files and zip archives."""

import bz2
import gzip
import io
import lzma
import re
import shutil
import zipfile
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import IO, Any

from stratcore.errors import InputError
from stratcore.intake import limits

COMPRESSED: dict[str, Callable[[IO[bytes]], Any]] = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}
_DATA_ENDINGS = (
    r"csv|tsv|tab|xlsx|xlsm|xls|ods|dta|sav|zsav|sas7bdat|xpt|parquet|rds|rda|rdata|gz|bz2|xz",
    r"txt|dat|data|",
)
_ABOUT_THE_DATA = re.compile(r"read.?me|licen[cs]e|codebook|dictionary", re.IGNORECASE)
_ZIP_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
_BLOCK = 1 << 20


def unpack(packed: IO[bytes], kind: str, target: IO[bytes] | None) -> None:
    """Without a target, this only checks the size, which a compressed file does not reliably state."""
    packed.seek(0)
    size = 0
    with COMPRESSED[kind](packed) as stream:
        while block := stream.read(_BLOCK):
            size += len(block)
            limits.check_unpacked(size, "The file")
            if target:
                target.write(block)


def unpacked(content: bytes, kind: str) -> bytes:
    unpack(io.BytesIO(content), kind, None)
    unpack(io.BytesIO(content), kind, target := io.BytesIO())
    return target.getvalue()


def is_workbook(archive: zipfile.ZipFile) -> bool:
    names = set(archive.namelist())
    if {"word/document.xml", "ppt/presentation.xml"} & names:
        raise InputError("This is a document or presentation, not a table of data. Save the table as CSV or Excel.")
    return bool({"xl/workbook.xml", "xl/workbook.bin", "[Content_Types].xml", "content.xml"} & names)


def data_files(archive: zipfile.ZipFile) -> list[str]:
    """The files that may hold a table, the likeliest first."""
    ranked = []
    for member in archive.infolist():
        path = PurePosixPath(member.filename)
        if member.is_dir() or path.name.startswith((".", "~$")) or "__MACOSX" in path.parts:
            continue
        for rank, endings in enumerate(_DATA_ENDINGS):
            if re.fullmatch(endings, path.suffix.lower().removeprefix(".")):
                ranked.append((bool(_ABOUT_THE_DATA.search(path.name)), rank, -member.file_size, member.filename))
    if not ranked:
        raise InputError("The zip archive holds no file of data, such as a CSV file or a workbook. Check its contents.")
    return list(dict.fromkeys(name for *_, name in sorted(ranked)))


def extract(archive: zipfile.ZipFile, name: str, target: IO[bytes]) -> None:
    member = archive.getinfo(name)
    if member.flag_bits & 1:
        raise InputError("The zip archive is protected by a password. Unpack it, and use the file inside.")
    if member.compress_type not in _ZIP_METHODS:
        raise InputError("The zip archive is compressed in an unusual way. Unpack it, and use the file inside.")
    limits.check_unpacked(member.file_size, f"“{name}”")  # zipfile gives no more than the stated size
    with archive.open(member) as stream:
        shutil.copyfileobj(stream, target, _BLOCK)
