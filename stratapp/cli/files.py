"""Reading and writing the small files that the command line names."""

import io
from pathlib import Path

from stratcore import InputError
from stratcore.intake.dataset import ReadOptions
from stratcore.intake.formats.delimited import TextFile


def read_text(path: Path) -> str:
    """A file's text, in any encoding that a study file may have."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"The file “{path}” cannot be opened: {error.strerror}. Check the path.") from None
    return "".join(TextFile(io.BytesIO(content), ReadOptions()).text(1 << 20))


def write_file(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"The file “{path}” cannot be written: {error.strerror}. Choose another place.") from None
