"""Limits on what is read. The limit on strata is `stratcore.tables.MAX_STRATA`."""

from stratcore.errors import InputError

MEGABYTE = 1 << 20
MAX_UPLOAD_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 1000 * MEGABYTE
MAX_COLUMNS = 5_000
MAX_CELLS = 200_000_000  # of a table held in memory
MAX_SHEET_CELLS = 50_000_000
MAX_QUANTILES = 100


def check_unpacked(size: int, what: str) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{what} unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE:,} MB. Save only the table and "
            "columns you need as CSV; the command reads that at any size."
        )


def check_shape(rows: int, columns: int, most_cells: int = MAX_CELLS) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(f"The table has {columns:,} columns; the limit is {MAX_COLUMNS:,}. Keep only those you need.")
    if rows * columns > most_cells:
        raise InputError(
            f"The table spans {rows:,} rows and {columns:,} columns; the limit is {most_cells:,} cells. "
            "Keep only the columns you need, and save them as CSV."
        )
