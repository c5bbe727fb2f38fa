"""Telling a file's format from its content, and opening it."""

import io
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from stratcore.errors import InputError
from stratcore.intake.dataset import Dataset, MemoryDataset, Progress, ReadOptions
from stratcore.intake.formats import encoding
from stratcore.intake.formats.delimited import read_delimited

LARGE_TEXT_BYTES = 4 << 20
_SAVE = "Save the data as CSV or Excel, and use that file."
_FORMATS = (
    (rb"PK\x03\x04|\xd0\xcf\x11\xe0", "workbook"),
    (rb"PAR1\x15", "Parquet"),
    (rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00", "Stata"),
    (rb"\$FL[23]", "SPSS"),
    (rb"\x00{12}\xc2\xea\x81\x60", "SAS"),
    (rb"HEADER RECORD\*{7}LIB", "SAS transport"),
)
_REFUSED = (
    (rb"%PDF", f"This is a PDF document, not a table of data. {_SAVE}"),
    (
        rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!",
        "This file is compressed, or is R data. Unpack it, or export it as CSV.",
    ),
    (rb"\x89PNG|\xff\xd8\xff|GIF8", f"This is a picture, not a table of data. {_SAVE}"),
    (rb"SQLite format 3", f"This is an SQLite database, not a file of one table. {_SAVE}"),
    (rb"\{\\rtf", f"This is a word-processor document. {_SAVE}"),
)
_REFUSED_TEXT = (
    (
        r"<(!doctype html|html|head|body|table|meta|!--)[\s>]",
        "This is a web page (HTML), not a table of data; perhaps a sign-in page was saved in its place. "
        "Download the data again, or open it in a spreadsheet and save it as CSV.",
    ),
    (r"<\?xml", f"This is XML or HTML, not a table of data. {_SAVE}"),
    (r'\[\s*[{\[]|\{\s*"', f"This is JSON, not a table of data. {_SAVE}"),
    (r"version https://git-lfs", "This is a Git LFS pointer, not the data. Download the file that it stands for."),
)


def file_format(head: bytes) -> str:
    for pattern, name in _FORMATS:
        if re.match(pattern, head):
            return name
    for pattern, message in _REFUSED:
        if re.match(pattern, head):
            raise InputError(message)
    text = head[:4096].decode(encoding.wide_encoding(head) or "utf-8", "replace").lstrip("\ufeff \t\r\n")
    for words, message in _REFUSED_TEXT:
        if re.match(words, text, re.IGNORECASE):
            raise InputError(message)
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", text)) > 2 + len(text) / 50:
        raise InputError(f"This is not text, a workbook, or a Stata, SPSS, SAS or Parquet file. {_SAVE}")
    return "text"


def _read_binary(content: bytes, kind: str, options: ReadOptions, progress: Progress | None) -> MemoryDataset:
    if kind == "workbook":
        from stratcore.intake.formats.workbooks import read_workbook

        return read_workbook(content, options, progress)
    from stratcore.intake.formats import frames

    return frames.read_parquet(content) if kind == "Parquet" else frames.read_statistical(content, kind, options)


def read_bytes(content: bytes, options: ReadOptions | None = None, progress: Progress | None = None) -> MemoryDataset:
    """Read a file's content without touching the disk."""
    options, kind = options or ReadOptions(), file_format(content[:4096])
    if kind == "text":
        return read_delimited(io.BytesIO(content), options, progress)
    try:
        return _read_binary(content, kind, options, progress)
    except InputError:
        raise
    except BaseException as error:
        # Each reader fails in its own way on a damaged file, and a Rust panic is not an Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        cause = "damaged, protected by a password, or a zip archive or document and not a spreadsheet"
        cause = cause if kind == "workbook" else "damaged or cut short"
        raise InputError(f"This {kind} file cannot be read: it may be {cause}. {_SAVE}") from error


@contextmanager
def open_path(path: Path, options: ReadOptions) -> Iterator[Dataset]:
    """Open a file on disk. Large text is counted where it lies and never held in memory."""
    with ExitStack() as cleanup:
        try:
            with path.open("rb") as stream:
                head = stream.read(4096)
                large = path.is_file() and path.stat().st_size > LARGE_TEXT_BYTES and file_format(head) == "text"
                content = b"" if large else head + stream.read()
        except OSError as error:
            raise InputError(f"The file “{path}” cannot be opened: {error.strerror}. Check the path.") from None
        if large:
            from stratcore.intake.engines.large_text import LargeText

            yield LargeText(path, options, cleanup)
        else:
            yield read_bytes(content, options)
