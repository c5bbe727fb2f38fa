"""First guesses at the columns of a simulated line list."""

import numpy as np
import pandas as pd
import pytest

from stratcore.intake.coding.profile import profile
from stratcore.intake.layouts.guesses import could_confound, guess_columns, likely_sides
from stratcore.intake.reading import read_bytes


@pytest.fixture(scope="module")
def dataset():
    rng, size = np.random.default_rng(1), 60
    columns = {
        "serial": np.arange(size) + 101,
        "name": [f"Guest {i}" for i in range(size)],
        "onset": rng.choice(["2024-03-01", "2024-03-02", "2024-03-03"], size),
        "meal": rng.choice(["6:30pm", "7:00pm", "7:30pm"], size),
        "visit date": rng.integers(20_000, 21_000, size),
        "ham": rng.choice(["Y", "N"], size),
        "sex": rng.choice(["F", "M"], size),
        "age": rng.integers(5, 80, size),
        "bmi": rng.normal(25, 4, size).round(3),
        "given": rng.choice(["Placebo", "Zinc"], size),
        "outcome": rng.choice(["Recovered", "Died", "Unknown"], size),
        "country": "NZ",
    }
    return read_bytes(pd.DataFrame(columns).to_csv(index=False).encode())


def test_likely_columns_come_first(dataset):
    guesses = guess_columns(dataset)
    assert (guesses.outcomes, guesses.exposures) == (("outcome", "ham"), ("given", "ham"))
    assert (guesses.stratifiers, guesses.dates) == (("age", "sex"), ("onset", "visit date"))


def test_identifiers_and_dates_are_no_confounders(dataset):
    screened = [name for name in dataset.columns if could_confound(name, profile(dataset, name))]
    assert screened == ["ham", "sex", "age", "bmi", "given", "outcome"]


@pytest.mark.parametrize(
    ("name", "outcome", "sides"),
    [
        ("outcome", True, (("Died",), ("Recovered",))),
        ("given", False, (("Zinc",), ("Placebo",))),
        ("sex", False, ((), ())),
    ],
)
def test_likely_sides(dataset, name, outcome, sides):
    assert likely_sides(profile(dataset, name), outcome) == sides


def test_a_habit_or_a_history_is_no_outcome():
    guesses = guess_columns(read_bytes(b"smoking status,hx_stroke,statin_use,MI_5yr\nnever,0,1,1\ncurrent,1,0,0\n"))
    assert (guesses.exposure, guesses.outcome) == ("statin_use", "MI_5yr")
