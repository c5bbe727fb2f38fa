"""Values and names reach the analysis as the file means them."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest

from stratcore import InputError, tabulate
from stratcore.intake.dataset import unique_names
from tests.intake.study import COLUMNS, EXPECTED, PEOPLE, as_text, read
from tests.support import counts


def as_frame(frame, tmp_path):
    return frame


def as_parquet(frame, tmp_path):
    frame.to_parquet(tmp_path / "x")
    return tmp_path / "x"


@pytest.mark.parametrize("save", [as_frame, as_parquet])
@pytest.mark.parametrize("kind", [Decimal, lambda n: Decimal(f"{n}.00"), int], ids=["decimal", "scaled", "integer"])
def test_long_identifiers_stay_apart(kind, save, tmp_path):
    first = 10**18
    sets = pd.Series([kind(first + 1), kind(first + 1), kind(first + 2), kind(first + 2), None], dtype=object)
    frame = pd.DataFrame({"set": sets, "x": [1, 0, 1, 0, 1], "y": [1, 0, 0, 1, 1]})
    tables = tabulate(save(frame, tmp_path), "x", "y", "set")
    assert counts(tables) == {str(first + 1): [1, 0, 0, 1], str(first + 2): [0, 1, 1, 0]}


@pytest.mark.parametrize("save", [as_frame, as_parquet])
@pytest.mark.parametrize(
    "kind",
    [
        lambda numbers: numbers,
        pd.Categorical,
        lambda numbers: pd.Categorical(numbers, ordered=True),
        lambda numbers: pd.array(numbers, "Float32"),
        lambda numbers: pd.array(numbers, "float32[pyarrow]"),
        lambda numbers: pd.Series(list(numbers), dtype=object),
    ],
    ids=["plain", "category", "ordered", "nullable", "arrow", "objects"],
)
def test_a_four_byte_number_on_a_cut_starts_its_band(kind, save, tmp_path):
    frame = pd.DataFrame({"bmi": kind(np.float32([24.9, 24.9, 20, 20])), "x": [1, 0, 1, 0], "y": [1, 0, 0, 1]})
    tables = tabulate(save(frame, tmp_path), "x", "y", "bmi", cut={"bmi": 24.9})
    assert counts(tables) == {"<24.9": [0, 1, 1, 0], "24.9+": [1, 0, 0, 1]}


@pytest.mark.parametrize(
    "site",
    [
        pa.array(["a", "b", None, "a"], pa.string_view()),
        pa.array(["a", "b", "", "a"], pa.large_string()),
        pa.array([b"a", b"b", None, b"a"]),
        pa.array([[1], [2], None, [1]]),
        pa.array([2**64 - 2, 2**64 - 1, None, 2**64 - 2], pa.uint64()),
        pa.array([0.0, 1.5, float("nan"), -0.0]),
    ],
    ids=lambda array: str(array.type),
)
def test_each_type_of_parquet_column(site, tmp_path):
    table = pa.table({"site": site, "x": [1, 0, 1, 0], "y": [True, False, True, True]})
    pyarrow.parquet.write_table(table, path := tmp_path / "x", row_group_size=2)
    for tables in (tabulate(path, "x", "y", "site"), read(path.read_bytes(), exposure="x", outcome="y", by="site")):
        assert tables.counts == ((1, 0, 1, 0), (0, 0, 0, 1))


def test_repeated_names_are_all_numbered():
    assert unique_names(["a", "b", "a", "a (2)", ""]) == ["a (1)", "b", "a (3)", "a (2)", "Column 5"]


def test_of_two_columns_with_one_name_the_user_chooses():
    text = as_text([[*PEOPLE[0], "smoker"], *([*row, row[2]] for row in PEOPLE[1:])])
    with pytest.raises(InputError, match=r"“smoker \(1\)” or “smoker \(2\)”"):
        read(text, **COLUMNS)
    assert counts(read(text, **COLUMNS | {"exposure": "smoker (1)"})) == EXPECTED


def test_two_columns_with_one_name_and_the_same_values_ask_nothing():
    assert counts(read(as_text([[*row, row[1]] for row in PEOPLE]), **COLUMNS)) == EXPECTED
