"""Taking a newly read file into the work: restoring the columns chosen before, or starting afresh."""

from contextlib import suppress
from dataclasses import replace

from stratapp.upload import Upload
from stratapp.work.data import OpenFile, StoredCounts, TypedNames, layout_of
from stratapp.work.editing import Notice, Work
from stratcore import InputError
from stratcore.intake.dataset import Dataset, Progress, ReadOptions
from stratcore.intake.layouts.count_files import recognise_table
from stratcore.intake.layouts.doubts import count_column
from stratcore.intake.layouts.grids import grids_in
from stratcore.intake.layouts.groups import recognise_groups
from stratcore.intake.mapping import Mapping
from stratcore.questions import Unanswered
from stratcore.wording.numbers import listing

_IN_DRAFTS = "The result from the earlier file is on the Saved page, under Drafts."
_SET_ASIDE = "These are other columns. Your earlier choices come back if you open their file or sheet again."


def _lacking(dataset: Dataset, mapping: Mapping) -> list[str]:
    lacking = list(mapping.file_columns)
    for name in mapping.file_columns:
        with suppress(InputError):
            dataset.find(name)
            lacking.remove(name)
    return lacking


def _fits(dataset: Dataset, mapping: Mapping) -> bool:
    """Whether this looks like the same study: its counts, or its exposure or outcome, are here."""
    lacking = _lacking(dataset, mapping)
    sides = [side.variable.column for side in (mapping.exposure, mapping.outcome) if side]
    if mapping.grids:
        return (grids := grids_in(dataset)) is not None and not grids.flat
    return any(name not in lacking for name in sides) or bool(mapping.cells and not lacking)


def _try_earlier_reading(work: Work, upload: Upload, progress: Progress | None) -> None:
    """Corrections to what was detected are used again if they still lead to the same columns."""
    for earlier in filter(None, (work, work.set_aside)):
        origin = earlier.analysis.origin
        if origin and origin.reading != ReadOptions() and origin.mapping.columns:
            upload.reading = origin.reading
            with suppress(InputError):
                if not _lacking(upload.dataset(progress), origin.mapping):
                    return
    upload.reading = ReadOptions()


def reopen(work: Work, upload: Upload) -> OpenFile:
    """The work's choices, on this file."""
    data, mapping = work.data, work.mapping
    if isinstance(data, OpenFile):
        return replace(data, upload=upload)
    names = (
        TypedNames.of(data.counts.names)
        if isinstance(data, StoredCounts) and mapping.is_table_of_counts
        else TypedNames()
    )
    return OpenFile(upload, mapping, layout_of(mapping), names, data.rates)


def _restore(work: Work, upload: Upload, dataset: Dataset) -> Work:
    origin, file = work.analysis.origin, reopen(work, upload)
    left_a_draft = bool(origin and origin.digest != upload.digest) and work.leave_draft()
    if lacking := _lacking(dataset, file.mapping):
        text = f"This file lacks {listing(lacking, quote=True)}, which the analysis used. Check each choice."
        work.notice = Notice(text, "warning")
    else:
        with suppress(InputError):  # the page reports it
            file = replace(file, mapping=file.mapping.resolved(dataset))
        if upload is work.upload:
            work.notice = None
        elif origin and origin.digest == upload.digest:
            work.notice = Notice("This is the same file. Its columns and choices are restored.")
        else:
            text = "This is a different file with the same columns. The earlier choices are applied."
            work.notice = Notice(f"{text} {_IN_DRAFTS}" if left_a_draft else text)
    work.change(data=file)
    work.refresh()
    return work


def _first_look(upload: Upload) -> OpenFile:
    """What can be told of a file's layout. The controls show it, and no exposure or outcome is chosen."""
    try:
        dataset = upload.dataset()
        table = recognise_table(dataset)
        # A row for each group can also be read as grids, but its own controls can do more.
        if table is None or ((grids := grids_in(dataset)) and grids.flat and not table.cells):
            table = recognise_groups(dataset) or table
        mapping = table or Mapping(count=count_column(dataset))
    except Unanswered:
        return OpenFile(upload, layout="stratum")
    except InputError:
        return OpenFile(upload)
    return OpenFile(upload, mapping, layout_of(mapping), rates=mapping.cells_hold == "time" or bool(mapping.time))


def _set_aside(work: Work) -> Work | None:
    """The work to come back to, if the file that follows it is the wrong one."""
    waiting, work.set_aside = work.set_aside, None
    if work.example or not (work.analysis.origin and work.has_data):
        return waiting
    work.drop_rows()
    return work


def take_file(work: Work, upload: Upload, progress: Progress | None = None) -> Work:
    """The work to go on with, when a file has arrived or is to be read another way.

    Choices that do not fit it are set aside, so that a wrong file or sheet costs nothing.
    """
    if upload is not work.upload:
        _try_earlier_reading(work, upload, progress)
    origin, waiting = work.analysis.origin, work.set_aside
    leaves_example = work.example and origin and origin.digest != upload.digest
    with suppress(InputError):  # the page reports it
        dataset = upload.dataset(progress)
        if not leaves_example and _fits(dataset, work.mapping):
            return _restore(work, upload, dataset)
        if waiting and _fits(dataset, waiting.mapping):
            work.set_aside = None
            waiting.set_aside = _set_aside(work)
            return _restore(waiting, upload, dataset)
    fresh = work.for_another_study(_first_look(upload))
    if fresh.data.rates:
        fresh.change_options(design="cohort", measure="rr")
    fresh.set_aside = _set_aside(work)
    if fresh.set_aside is work:
        fresh.notice = Notice(_SET_ASIDE)
    return fresh
