"""Telling a file's format from its content, and opening it."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import BinaryIO, cast

from stratcore.errors import InputError
from stratcore.intake.dataset import Dataset, MemoryDataset, Progress, ReadOptions, SheetError, named_sheet
from stratcore.intake.formats import archives, encoding
from stratcore.intake.formats.delimited import read_delimited

LARGE_TEXT_BYTES = 1 << 20  # below this, loading Arrow takes longer than reading without it
_HEAD = 4096
_MOST_LAYERS = 2  # such as an rds file, which is compressed, in a zip archive
_SAVE = "Save the data as CSV or Excel, and use that file."
_FORMATS = (
    (rb"PK\x03\x04|PK\x05\x06", "zip"),
    (rb"\xd0\xcf\x11\xe0", "workbook"),
    (rb"\x1f\x8b", "gzip"),
    (rb"BZh\d1AY", "bzip2"),
    (rb"\xfd7zXZ", "xz"),
    (rb"PAR1\x15", "Parquet"),
    (rb"RD[XAB][23]\r?\n|X\n\x00\x00\x00[\x02\x03]|B\n[\x02\x03]\x00\x00\x00|A\r?\n[23]\r?\n\d{6}\r?\n", "R"),
    # The release, the byte order and a 1. Older Stata leaves anything in the fourth byte.
    (rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01|\x66\x00\x01", "Stata"),
    (rb"\$FL[23]", "SPSS"),
    (rb"\x00{12}\xc2\xea\x81\x60", "SAS"),
    (rb"HEADER RECORD\*{7}LIB", "SAS transport"),
)
_REFUSED = (
    (rb"%PDF", f"This is a PDF document, not a table of data. {_SAVE}"),
    (
        rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|(?s:.{257})ustar *\x00",
        "This kind of archive cannot be opened. Unpack it first.",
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
    text = head[:_HEAD].decode(encoding.wide_encoding(head) or "utf-8", "replace").lstrip("\ufeff \t\r\n")
    for words, message in _REFUSED_TEXT:
        if re.match(words, text, re.IGNORECASE):
            raise InputError(message)
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", text)) > 2 + len(text) / 50:
        raise InputError(f"This is not text, a workbook, or a Stata, SPSS, SAS, R or Parquet file. {_SAVE}")
    return "text"


@contextmanager
def _refusing_damage(kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        # Each reader fails in its own way on a damaged file, and a Rust panic is not an Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        causes = {"workbook": "damaged, protected by a password, or a document and not a spreadsheet"}
        what = {"workbook": "workbook", "zip": "workbook or zip archive"}.get(kind, f"{kind} file")
        cause = causes.get(kind, "damaged or cut short")
        mend = _SAVE if kind == "workbook" else "Download, export or compress it again."
        raise InputError(f"This {what} cannot be read: it may be {cause}. {mend}") from error


def _read_archive(content: bytes, options: ReadOptions, progress: Progress | None, layers: int) -> MemoryDataset:
    """The only file of data in a zip archive. Where there are several, they are chosen among as sheets are."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    files = archives.data_files(archive)

    def read(name: str, options: ReadOptions) -> MemoryDataset:
        archives.extract(archive, name, member := io.BytesIO())
        return _read_unpacked(member.getvalue(), options, progress, layers)

    if len(files) == 1:
        return read(files[0], options)
    # A sheet of a workbook among several files is named "file: sheet".
    wanted, sheet = options.sheet or files[0], ""
    if wanted not in files:
        wanted, _, sheet = wanted.partition(": ")
    name = named_sheet(wanted, files, "file")
    try:
        dataset = read(name, replace(options, sheet=sheet or None))
    except InputError as error:
        cause = InputError(f"In the archive, “{name}” cannot be read. {error}", error.flags or "--sheet FILE")
        raise SheetError(cause, files) from None
    own = [f"{name}: {each}" for each in dataset.sheets] if len(dataset.sheets) > 1 else [name]
    dataset.sheets = [each for file in files for each in (own if file == name else [file])]
    dataset.detected = replace(dataset.detected, sheet=f"{name}: {dataset.detected.sheet}" if own != [name] else name)
    dataset.notes.insert(0, f"The file “{name}” is read, of {len(files)} in the archive.")
    return dataset


def _read_unpacked(content: bytes, options: ReadOptions, progress: Progress | None, layers: int) -> MemoryDataset:
    if layers >= _MOST_LAYERS:
        raise InputError("This file is packed several times over. Unpack it first.")
    dataset = _read(content, options, progress, layers + 1)
    if dataset.keeps_content:
        dataset.held, dataset.keeps_content = dataset.held + len(content), False
    return dataset


def _read_binary(
    content: bytes, kind: str, options: ReadOptions, progress: Progress | None, layers: int
) -> MemoryDataset:
    """Each format's library is loaded only for it."""
    if kind in archives.COMPRESSED:
        return _read_unpacked(archives.unpacked(content, kind), options, progress, layers)
    if kind == "zip" and not archives.is_workbook(zipfile.ZipFile(io.BytesIO(content))):
        return _read_archive(content, options, progress, layers)
    if kind in ("zip", "workbook"):
        from stratcore.intake.formats.workbooks import read_workbook

        return read_workbook(content, options, progress)
    if kind == "Parquet":
        from stratcore.intake.formats.parquet import read_parquet

        return read_parquet(content)
    if kind == "R":
        from stratcore.intake.formats.r_data import read_r_data

        return read_r_data(content, options)
    from stratcore.intake.formats.statistical import read_statistical

    return read_statistical(content, kind, options)


def _read(content: bytes, options: ReadOptions, progress: Progress | None, layers: int) -> MemoryDataset:
    kind = file_format(content[:_HEAD])
    if kind != "text":
        with _refusing_damage(kind):
            return _read_binary(content, kind, options, progress, layers)
    if len(content) <= LARGE_TEXT_BYTES:
        return read_delimited(io.BytesIO(content), options)
    from stratcore.intake.formats.large_text import read_large_text

    return read_large_text(content, options, progress)


def read_bytes(content: bytes, options: ReadOptions | None = None, progress: Progress | None = None) -> MemoryDataset:
    """Read a file's content without touching the disk."""
    return _read(content, options or ReadOptions(), progress, 0)


def _unpacked_text(stream: BinaryIO, kind: str, cleanup: ExitStack) -> BinaryIO | None:
    """A temporary copy of what is packed in a file, if that is one file of text."""
    with _refusing_damage(kind):
        if kind == "zip":
            archive = zipfile.ZipFile(stream)
            files = [] if archives.is_workbook(archive) else archives.data_files(archive)
            if len(files) != 1:
                return None
        copy = cleanup.enter_context(SpooledTemporaryFile(LARGE_TEXT_BYTES or 1))  # noqa: SIM115
        if kind == "zip":
            archives.extract(archive, files[0], copy)
        else:
            archives.unpack(stream, kind, copy)
    copy.seek(0)
    return cast(BinaryIO, copy) if file_format(copy.read(_HEAD)) == "text" else None


def _open_stream(path: Path, stream: BinaryIO, options: ReadOptions, cleanup: ExitStack) -> Dataset:
    if not stream.seekable():
        return read_bytes(stream.read(), options)
    kind = file_format(stream.read(_HEAD))
    if (kind == "zip" or kind in archives.COMPRESSED) and (text := _unpacked_text(stream, kind, cleanup)):
        stream, kind = text, "text"
    if kind == "Parquet":
        from stratcore.intake.engines.streamed import StreamedFile
        from stratcore.intake.formats.parquet import ParquetBatches

        with _refusing_damage(kind):
            return StreamedFile(ParquetBatches(path))
    if kind == "text" and stream.seek(0, io.SEEK_END) > LARGE_TEXT_BYTES:
        from stratcore.intake.engines.streamed import StreamedFile
        from stratcore.intake.formats.large_text import TextBatches

        batches = TextBatches(stream, options)
        if batches.perhaps_empty:
            batches.survey()
        return StreamedFile(batches)
    stream.seek(0)
    return read_bytes(stream.read(), options)


@contextmanager
def open_path(path: Path, options: ReadOptions) -> Iterator[Dataset]:
    """Open a file on disk. Large text and Parquet are counted where they lie and never held in memory."""
    with ExitStack() as cleanup:
        try:
            dataset = _open_stream(path, cleanup.enter_context(path.open("rb")), options, cleanup)
        except OSError as error:
            raise InputError(f"The file “{path}” cannot be opened: {error.strerror}. Check the path.") from None
        yield dataset
