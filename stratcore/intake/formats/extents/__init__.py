"""How far the sheets of a workbook reach, found before any is loaded.

A sheet is loaded as one block from its first cell to its last, so a single value in a far corner would take gigabytes.
"""

import io
import zipfile

from stratcore.intake import limits
from stratcore.intake.formats.extents import ods, xls, xlsx
from stratcore.intake.formats.extents.extent import HARMLESS_CELLS, Extent


class Extents:
    """Opening an ods or xls workbook loads all its sheets, and xlsx loads each when it is asked for."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        self._archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(b"PK") else None
        self._loaded_together: dict[str, Extent] = {}
        if self._archive is None:
            self._loaded_together = xls.extents(content)
            return
        limits.check_unpacked(sum(member.file_size for member in self._archive.infolist()), "The workbook")
        if "content.xml" in self._archive.namelist():
            self._loaded_together = ods.extents(self._archive)

    def check(self, sheet: str) -> None:
        if sheet in self._loaded_together:
            self._loaded_together[sheet].check(sheet)
        elif self._archive:
            xlsx.check(self._archive, sheet)

    @property
    def opens_whole(self) -> bool:
        """Whether the workbook may be opened as it is."""
        sheets = self._loaded_together.values()
        cells, values = sum(each.cells for each in sheets), sum(each.values for each in sheets)
        return cells <= max(HARMLESS_CELLS, min(4 * values, limits.MAX_SHEET_CELLS))

    def with_only(self, sheet: str | None) -> bytes:
        """The workbook with every other sheet empty."""
        return ods.with_only(self._archive, sheet) if self._archive else xls.with_only(self._content, sheet)
