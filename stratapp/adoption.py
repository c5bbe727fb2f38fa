"""Taking a newly read file into the work: restoring the columns chosen before, or starting afresh."""

from contextlib import suppress
from dataclasses import replace

from stratapp.upload import Upload
from stratapp.work import EMPTY_GRID, Work, layout_of
from stratcore import InputError
from stratcore.intake.crosstab import count_column
from stratcore.intake.dataset import Dataset, Progress, ReadOptions
from stratcore.intake.layouts.headings import recognise_cells
from stratcore.intake.mapping import Mapping
from stratcore.wording.numbers import listing

_SET_ASIDE = "These are other columns. Your earlier choices come back if you open their file or sheet again."


def _lacking(dataset: Dataset, mapping: Mapping) -> list[str]:
    lacking = list(mapping.columns)
    for name in mapping.columns:
        with suppress(InputError):
            dataset.find(name)
            lacking.remove(name)
    return lacking


def _fits(dataset: Dataset, mapping: Mapping) -> bool:
    """Whether this looks like the same study: its counts, or its exposure or outcome, are here."""
    lacking = _lacking(dataset, mapping)
    sides = [side.variable.column for side in (mapping.exposure, mapping.outcome) if side]
    return any(name not in lacking for name in sides) or bool(mapping.cells and not lacking)


def _try_saved_reading(work: Work, upload: Upload, progress: Progress | None) -> None:
    """Corrections to what was detected are used again if they still lead to the same columns."""
    origin = work.origin or (work.set_aside.origin if work.set_aside else None)
    if origin and origin.reading != ReadOptions():
        upload.reading = origin.reading
        with suppress(InputError):
            if not _lacking(upload.dataset(progress), origin.mapping):
                return
        upload.reading = ReadOptions()


def _restore(work: Work, upload: Upload, dataset: Dataset, mapping: Mapping) -> None:
    work.layout, work.mapping, lacking = layout_of(mapping), mapping, _lacking(dataset, mapping)
    work.rates = bool(mapping.time) or mapping.cells_hold == "time"
    if lacking:
        work.file_notice = (
            f"This file lacks {listing(lacking, quote=True)}, which the analysis used. Check each choice."
        )
        return
    work.mapping = mapping.resolved(dataset)
    if work.origin and work.origin.digest == upload.digest:
        work.file_notice = "This is the file that the analysis was saved from. Its columns and choices are restored."
    else:
        same = "This is a different file with the same columns. " * bool(work.origin)
        work.file_notice = f"{same}The earlier choices are applied to this file."


def _start_afresh(work: Work, dataset: Dataset) -> None:
    work.detach()
    work.origin = work.stored = None
    work.file_notice, work.mapping = "", Mapping(count=count_column(dataset))
    if found := recognise_cells(dataset.columns):
        work.mapping, work.rates = Mapping(cells=found[0], cells_hold=found[1]), found[1] == "time"
    if work.rates:
        work.options = replace(work.options, design="cohort")
    work.layout = layout_of(work.mapping)


def _fitting(work: Work, dataset: Dataset) -> Mapping | None:
    earlier = [work.mapping, *([work.origin.mapping] if work.origin else [])]
    return next((mapping for mapping in earlier if _fits(dataset, mapping)), None)


def adopt(work: Work, upload: Upload, progress: Progress | None = None) -> None:
    """Call when a file has arrived, or is to be read another way.

    Choices that do not fit it are set aside, so that a wrong file or sheet costs nothing.
    """
    if upload is not work.upload:
        _try_saved_reading(work, upload, progress)
    with suppress(InputError):  # the page reports it
        upload.dataset(progress)
    is_example = work.example and work.upload and upload.digest != work.upload.digest
    work.upload, work.file_notice = upload, ""
    with suppress(InputError):
        dataset, mapping = upload.dataset(), work.mapping
        if not is_example and (fitting := _fitting(work, dataset)):
            _restore(work, upload, dataset, fitting)
        else:
            chosen = not is_example and (mapping.exposure or mapping.outcome or mapping.cells)
            leaving, waiting = replace(work, upload=None, set_aside=None) if chosen else None, work.set_aside
            if waiting and (fitting := _fitting(waiting, dataset)):
                grid = waiting.grid if work.grid == EMPTY_GRID else work.grid
                vars(work).update(vars(replace(waiting, upload=upload, set_aside=leaving, grid=grid)))
                _restore(work, upload, dataset, fitting)
            else:
                _start_afresh(work, dataset)
                work.set_aside = leaving or waiting
                work.file_notice = _SET_ASIDE * bool(leaving)
    work.refresh()
