"""A standard population that gives a fifth of its weight to a stratum with few exposed people."""

from functools import partial

import numpy as np

from benchmarks.coverage.jobs import Job, Outcomes, covering
from benchmarks.coverage.studies import SCALES, contrast, draw
from stratcore import analyze
from stratcore.analysis import available_measures

TITLE = "A standard population with one small, heavy stratum"
STANDARD = np.array([0.5, 0.3, 0.2])
# The sizes of the exposed and the unexposed, and the risks or rates of the unexposed, which exposure doubles.
SETTINGS = {
    "rates": (((50_000, 30_000, 150), (50_000, 30_000, 15_000)), (0.0002, 0.0005, 0.004)),
    "rare risks": (((5000, 3000, 15), (5000, 3000, 1500)), (0.002, 0.005, 0.04)),
    "common risks": (((500, 300, 8), (500, 300, 150)), (0.05, 0.1, 0.3)),
}


def _study(name: str, random: np.random.Generator) -> Outcomes:
    sizes, low, rates = SETTINGS[name][0], np.array(SETTINGS[name][1]), name == "rates"
    found = analyze(draw(random, sizes, (2 * low, low), rates), standard=STANDARD).shown_standardized("custom")
    assert found
    r0 = float(STANDARD @ low)
    yield from covering([("Standardised risk or rate", found.exposed, 2 * r0)])
    yield from covering(
        (f"Standardised {SCALES[choice]}", getattr(found, measure), contrast(2 * r0, r0, choice))
        for choice, measure in available_measures(rates, "cohort").items()
    )


JOBS = [Job(name, partial(_study, name)) for name in SETTINGS]
