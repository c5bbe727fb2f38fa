"""The attack rates of a line list: straight after its upload, and among the tables for a paper."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from stratapp.charts.paper import attack_rate_forest
from stratapp.ui import show, widgets
from stratapp.ui.analyse.suggestions import choose_case_control
from stratapp.ui.paper import exhibit, names, plan
from stratapp.upload import Upload
from stratapp.work.editing import Work
from stratapp.work.file_columns import FileColumns
from stratapp.work.paper_plan import MOST_LOOKED_AT, change_plan, free_columns, likely_exposures
from stratcore import InputError, Result
from stratcore.analysis import run_exposures
from stratcore.intake.coding.profile import Profile
from stratcore.intake.mapping import Binary, Mapping, Variable
from stratcore.intake.paper.line_list import exposure_to_screen, is_tick_box, names_an_illness, reads_as_yes_or_no
from stratcore.intake.paper.tables import count_attack_rates
from stratcore.intake.vocabulary import BLANK
from stratcore.paper_counts import PaperCounts
from stratcore.verdict import Judged
from stratcore.wording.numbers import listing
from stratcore.wording.paper import attack_rates

_FEWEST = 2  # likely exposures, for a file to be taken for a line list


def _ask_coding(work: Work, upload: Upload, mapping: Mapping) -> None:
    """What the values mean in columns that do not say, such as those of 1 and 2."""
    screen, own = mapping.paper.screen, mapping.exposure and mapping.exposure.variable.column
    columns = (each.variable.column for each in screen)
    present = {name: upload.profile(name) for name in columns if name != own and name in upload.dataset().columns}
    unclear = {name: about for name, about in present.items() if not (reads_as_yes_or_no(about) or about.continuous)}
    if not unclear:
        return

    def values_of(about: Profile) -> list[str]:
        return [*about.labels, BLANK] if is_tick_box(about) else about.labels

    def ask(side: str, label: str) -> None:
        def keep(values: tuple[str, ...]) -> None:
            def coded(each: Binary) -> Binary:
                about = unclear.get(each.variable.column)
                held: dict = {side: tuple(value for value in values if value in values_of(about))} if about else {}
                return replace(each, **held)

            change_plan(work, screen=tuple(map(coded, screen)))

        given = dict.fromkeys(value for x in screen if x.variable.column in unclear for value in getattr(x, side))
        offered = [value for about in unclear.values() for value in values_of(about)]
        plan.columns(label, offered, list(given), f"screened {side}", keep, placeholder="Choose")

    show.text(f"In {listing(list(unclear), 12)}, the values do not say who was exposed. One coding is used for all.")
    with st.container(horizontal=True):
        ask("positive", "Values that mean exposed")
        ask("negative", "Values that mean unexposed")


def _choose(work: Work, upload: Upload, mapping: Mapping) -> None:
    earlier = {each.variable.column: each for each in mapping.paper.screen}

    def keep(columns: tuple[str, ...]) -> None:
        change_plan(work, screen=tuple(earlier.get(name) or Binary(Variable(name)) for name in columns))

    options = free_columns(upload, replace(mapping, exposure=None))
    name = f"screened {mapping.outcome and mapping.outcome.variable.column} {bool(work.mapping.paper.screen)}"
    plan.columns("Exposures to compare", options, list(earlier), name, keep, placeholder="Choose")
    if left := [column for column in options if column not in earlier]:
        limit = f" Only the first {MOST_LOOKED_AT} columns were looked at." if len(options) > MOST_LOOKED_AT else ""
        show.text(f"Not compared: {listing(left, 20)}.{limit}", "small")


def _open(work: Work, upload: Upload, mapping: Mapping, column: str) -> None:
    """The whole table stays with the analysis, for its report."""
    given = next(each for each in mapping.paper.screen if each.variable.column == column)
    exposure = exposure_to_screen(upload.dataset(), mapping, given)
    by = tuple(each for each in mapping.by if each.column != column)
    work.remap(replace(mapping, exposure=exposure, by=by, drop_strata=()))


def _offer_to_open(work: Work, upload: Upload, mapping: Mapping, exposures: Sequence[Judged]) -> None:
    own = mapping.exposure and mapping.exposure.variable.column
    columns = [each.tables.names.exposure for each in attack_rates.ranked(exposures)]
    with st.container(horizontal=True):
        for each in attack_rates.raised(exposures)[:1] if own is None else ():
            label, column = show.plain(f"Analyse {each.tables.names.shown.exposure}"), each.tables.names.exposure
            st.button(label, type="primary", on_click=_open, args=(work, upload, mapping, column))
        others = [column for column in columns if column != own]
        if others and (chosen := st.menu_button("Analyse another", others, format_func=show.plain)):
            _open(work, upload, mapping, chosen)
            st.rerun()


def _show(work: Work, upload: Upload | None, mapping: Mapping, exposures: Sequence[Judged]) -> None:
    with st.container():
        if upload:
            _ask_coding(work, upload, mapping)
    if upload and exposures:
        _offer_to_open(work, upload, mapping, exposures)
    exhibit.table(attack_rates.attack_rate_table(exposures))
    if upload:
        _choose(work, upload, mapping)
    if exposures:
        with st.expander("Forest plot of the exposures", key="exposures plot", on_change="rerun") as part:
            if part.open:
                show.figure(attack_rate_forest(exposures), titled=False)


def in_the_tab(work: Work, exposures: Sequence[Judged], counts: PaperCounts | None) -> None:
    with st.container():
        show.text(attack_rates.attack_rate_sentence(exposures, counts))
    _show(work, work.upload, work.mapping, exposures)


def offer_in_the_tab(work: Work, upload: Upload) -> None:
    if len(likely := likely_exposures(upload, work.mapping)) > 1:
        label = f"Add the attack rates of {len(likely)} exposures"
        st.button(label, icon=":material/add:", on_click=lambda: change_plan(work, screen=likely))


def _counted(upload: Upload, mapping: Mapping, work: Work) -> tuple[tuple[Result, ...], PaperCounts]:
    counts = upload.remember(("attack rates", mapping), lambda dataset: count_attack_rates(dataset, mapping))
    found = work.remember((counts, work.options), lambda: run_exposures(counts.attack_rates, work.options))
    return found, counts


def _outcome(upload: Upload, mapping: Mapping, at_a_glance: bool = False) -> Binary | None:
    file = FileColumns(upload, mapping)
    return mapping.outcome or (file.likely_side(guess, True, at_a_glance) if (guess := file.guesses.outcome) else None)


def _confirm_cohort(work: Work, upload: Upload, outcome: str) -> bool:
    """Whether risks may be shown. Cases and controls give none, and their table would look just as sound."""
    if not FileColumns(upload, work.mapping).tells_cases_from_controls(outcome):
        show.text("This takes the file to list everyone at risk. For cases and controls, change the design.", "small")
        return True
    show.text(f"“{outcome}” tells cases from controls, who give odds ratios but no attack rates.")
    st.button("Take it as a case-control study", type="primary", on_click=choose_case_control, args=(work,))
    return False


def before_an_exposure(work: Work) -> None:
    """Nothing is chosen for the user here: the table says what it takes as the outcome, and a click accepts that."""
    upload, mapping = work.upload, work.mapping
    if upload is None or mapping.exposure or mapping.cells:
        return
    try:
        mapping = replace(mapping, outcome=_outcome(upload, mapping, at_a_glance=True), by=(), propensity=None)
        screen = mapping.paper.screen or likely_exposures(upload, mapping)
        if len(screen) < _FEWEST and not mapping.paper.screen:
            return
        mapping = replace(mapping, outcome=(outcome := _outcome(upload, work.mapping)))
    except InputError:  # the file's own fault is shown beside it
        return
    if outcome is None or outcome.levels is not None:
        return
    column = outcome.variable.column
    label = f"Compare the attack rates of many exposures, with “{column}” as the outcome"
    if not widgets.tick(label, names_an_illness(column) or bool(mapping.paper.screen), f"attack rates {column}"):
        return
    if work.options.design != "case-control" and not _confirm_cohort(work, upload, column):
        return
    mapping = replace(mapping, paper=replace(mapping.paper, screen=screen))
    with show.faults():
        exposures, counts = _counted(upload, mapping, work)
        with st.container():
            show.text(attack_rates.attack_rate_sentence(exposures, counts))
        _show(work, upload, replace(mapping, by=work.mapping.by, propensity=work.mapping.propensity), exposures)
        exhibit.faults(counts.faults)
        if counted := tuple(each.tables for each in exposures):
            names.render(work, replace(counted[0], paper=PaperCounts(attack_rates=counted)))
