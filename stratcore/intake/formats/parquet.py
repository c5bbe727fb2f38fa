"""Parquet files, a batch of rows at a time."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet

from stratcore.errors import InputError
from stratcore.intake.columns import as_text
from stratcore.intake.dataset import MemoryDataset
from stratcore.intake.formats.arrow import Coded, is_text
from stratcore.intake.formats.batches import Batches, HeldBatches, T, in_parallel

BATCH_ROWS = 1 << 17


def _coded(array: Any) -> Coded:
    if pa.types.is_dictionary(array.type):
        array.validate(full=True)  # Arrow passes on a damaged file's codes though they point outside their dictionary
    if pa.types.is_string_view(array.type) or pa.types.is_binary_view(array.type):
        array = array.cast(pa.string() if pa.types.is_string_view(array.type) else pa.binary())
    if pa.types.is_float16(array.type):
        array = pa.array([float(as_text(value) or "nan") for value in array.to_numpy(zero_copy_only=False)])
    if pa.types.is_nested(array.type) or pa.types.is_null(array.type) or isinstance(array.type, pa.BaseExtensionType):
        array = pa.array([as_text(value) for value in array.to_pylist()], pa.string())
    return Coded.of(array)


class ParquetBatches(Batches):
    def __init__(self, source: Path | bytes) -> None:
        self._source = pa.py_buffer(source) if isinstance(source, bytes) else source
        with pyarrow.parquet.ParquetFile(self._source) as file:
            self._metadata, self._fields = file.metadata, list(file.schema_arrow)
        self.names, self.length = [field.name for field in self._fields], self._metadata.num_rows

    def is_ordered(self, position: int) -> bool:
        kind = self._fields[position].type
        return pa.types.is_dictionary(kind) and kind.ordered

    def _read(self, positions: Sequence[int]) -> Iterator[list[Any]]:
        """Columns are asked for by name, which brings all that share one."""
        names = list(dict.fromkeys(self.names[i] for i in positions))
        texts = [self.names[i] for i in positions if is_text(self._fields[i].type)]
        settings = {"metadata": self._metadata, "read_dictionary": texts, "pre_buffer": False, "buffer_size": 1 << 20}
        with pyarrow.parquet.ParquetFile(self._source, page_checksum_verification=True, **settings) as file:
            for batch in file.iter_batches(BATCH_ROWS, columns=names, use_threads=False):
                namesakes = (batch.schema.get_all_field_indices(self.names[i]) for i in positions)
                yield [
                    batch.column(found[self.names[:i].count(self.names[i])])
                    for i, found in zip(positions, namesakes, strict=True)
                ]

    def map(self, positions: Sequence[int], work: Callable[[list[Coded]], T], ahead: bool = True) -> Iterator[T]:
        run = in_parallel if ahead else map
        try:
            yield from run(lambda arrays: work([_coded(array) for array in arrays]), self._read(positions))
        except (pa.ArrowException, OSError):
            raise damaged() from None


def damaged() -> InputError:
    return InputError("This Parquet file cannot be read: it may be damaged or cut short. Export it again.")


def read_parquet(content: bytes) -> MemoryDataset:
    batches = ParquetBatches(content)
    dataset = HeldBatches(batches, batches.length)
    dataset.format = "Parquet"
    return dataset
