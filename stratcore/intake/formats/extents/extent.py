"""How far one sheet reaches, and whether that is too far."""

import zipfile
from collections.abc import Iterator
from dataclasses import dataclass

from stratcore.errors import InputError
from stratcore.intake import limits

HARMLESS_CELLS = 3_000_000
_CELLS_A_VALUE = 100  # a larger sheet may be this sparse
_BLOCK = 1 << 22


def letters_of(column: int) -> str:
    return letters_of((column - 1) // 26) + chr(65 + (column - 1) % 26) if column else ""


@dataclass
class Extent:
    rows: int = 0
    columns: int = 0
    values: int = 0
    lowest: str = ""
    rightmost: str = ""

    def add(self, row: int, column: int, values: int = 1) -> None:
        self.values += values
        if row > self.rows:
            self.rows, self.lowest = row, f"{letters_of(column)}{row}"
        if column > self.columns:
            self.columns, self.rightmost = column, f"{letters_of(column)}{row}"

    @property
    def cells(self) -> int:
        return self.rows * self.columns

    def check(self, sheet: str = "") -> None:
        if self.cells > max(HARMLESS_CELLS, _CELLS_A_VALUE * self.values):
            down, across = self.rows**2 > self.values, self.columns**2 > self.values
            corners = [cell for cell, far in ((self.lowest, down), (self.rightmost, across)) if far]
            where = self.lowest if self.lowest == self.rightmost else " and ".join(corners)
            raise InputError(
                f"{f'The sheet “{sheet}”' if sheet else 'A sheet'} reaches as far as cell {where}, but nearly all the "
                "cells before that are empty. Delete what lies far outside the table, or copy the table to a new sheet."
            )
        limits.check_shape(self.rows, self.columns, limits.MAX_SHEET_CELLS)


def blocks(archive: zipfile.ZipFile, name: str, ending: bytes) -> Iterator[bytes]:
    """A member's content in blocks that close with `ending`, but for the last."""
    rest = b""
    with archive.open(name) as member:
        while block := member.read(_BLOCK):
            whole, found, rest = (rest + block).rpartition(ending)
            yield whole + found
    yield rest
