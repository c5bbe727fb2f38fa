"""The study design, the measure, and the options that few need."""

import streamlit as st

from stratapp.ui import state, widgets
from stratapp.ui.analyse import level_options
from stratapp.work.data import StoredCounts, TypedCounts
from stratapp.work.editing import Work
from stratcore.analysis import available_measures, default_measure
from stratcore.options import Design, MeasureChoice
from stratcore.wording.terms import capital, name_in_design

# Each is a design, and whether the counts are of person-time.
_STUDIES: dict[str, tuple[Design, bool]] = {
    "Cohort": ("cohort", False),
    "Randomised trial": ("trial", False),
    "Cross-sectional": ("cross-sectional", False),
    "Case-control": ("case-control", False),
    "Cohort with person-time": ("cohort", True),
    "Trial with person-time": ("trial", True),
}
_EXACT = {"sparse": "When data are sparse", "always": "Always", "never": "Never"}
_THRESHOLD_HELP = "The change in estimate that suggests confounding, and the gap between strata that matters."
_EXACT_VALUES = {"sparse": None, "always": True, "never": False}


def _measure_after(work: Work, design: Design) -> MeasureChoice:
    """A measure that the user chose stays. The odds ratio of a case-control study was no choice."""
    available, now = available_measures(work.data.rates, design), work.options
    if now.measure in available and now.design != "case-control":
        return now.measure or "rr"
    return "rr" if "rr" in available else "or"


def _change_design() -> None:
    """In a callback, because the grid and the columns above depend on the design."""
    work, (design, rates) = state.work(), _STUDIES[st.session_state[widgets.key("design")]]
    if work.data.rates != rates:
        work.change_data(rates=rates)
        if isinstance(work.data, TypedCounts):
            work.retyped = None if work.retyped == work.data.grid else work.data.grid
    work.change_options(design=design, measure=_measure_after(work, design))


def _percent(label: str, share: float, low: float, high: float, why: str | None = None) -> float:
    shown = round(share * 100, 8)
    chosen = widgets.number(
        f"{label} (%)", shown, label, min_value=low, max_value=high, step=1.0, format="%g", help=why
    )
    return share if chosen in (shown, None) else round(chosen / 100, 10)


def _further(work: Work) -> None:
    now = work.options
    exact = next(name for name, value in _EXACT_VALUES.items() if value is now.exact)
    work.change_options(
        level=_percent("Confidence level", now.level, 50.0, 99.999),
        threshold=_percent("Confounding threshold", now.threshold, 0.0, 100.0, _THRESHOLD_HELP),
        alpha=_percent("Significance level", now.alpha, 0.0, 50.0, "For the tests of effect modification."),
        exact=_EXACT_VALUES[widgets.pick("Exact estimate and Zelen's test", _EXACT, exact, "exact")],
        haldane=widgets.tick(
            "Add 0.5 to a stratum with a zero cell",
            now.haldane,
            "haldane",
            help="For the Woolf and Wald tests, and Wald ratios in exported data. No estimate on the page uses it.",
        ),
    )


def render(work: Work) -> None:
    rates, design = work.data.rates, work.options.design
    fixed = isinstance(work.data, StoredCounts)  # stored counts are people or person-time, and stay so
    studies = {name: name for name, (_, timed) in _STUDIES.items() if timed == rates or not fixed}
    study = next((name for name, kind in _STUDIES.items() if kind == (design, rates)), "Cohort with person-time")
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        widgets.pick("Study design", studies, study, "design", on_change=_change_design)
        available = available_measures(rates, design)
        measures = {name: capital(name_in_design(measure, design)) for name, measure in available.items()}
        current = work.options.measure or default_measure(rates, design)
        levels = level_options.levels_of(work)
        if (
            not (levels and levels.outcome)
            and (chosen := widgets.pick("Measure", measures, current, f"measure {study}")) != current
        ):
            work.change_options(measure=chosen)
    with st.popover("Options", icon=":material/tune:", type="tertiary"):
        if isinstance(work.data, TypedCounts):
            level_options.typed_levels(work.data, "under options")
        _further(work)
