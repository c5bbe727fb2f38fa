"""The same simulated rows give the same counts and the same questions, wherever they are kept."""

import gzip
import re

import numpy as np
import pandas as pd
import pytest
import sqlalchemy as sa

from stratapp.upload import Upload
from stratcore import InputError, tabulate
from stratcore.intake.engines.sql import open_table, with_driver
from stratcore.questions import Unanswered
from tests.intake.study import treat_as_large

PEOPLE = {"exposure": "smoker", "outcome": "ill", "accept": "patient_id"}
ANALYSES = {
    "plain": PEOPLE | {"by": "site"},
    "cuts": PEOPLE | {"by": ["site", "bmi"], "cut": {"bmi": [24.9, 30]}, "keep_missing": True},
    "quantiles": PEOPLE | {"by": "bmi", "bands": {"bmi": 4}, "exclude": {"site": "b"}},
    "range": PEOPLE | {"by": "genotype", "between": {"bmi": (20, 24.9)}},
    "identifiers": PEOPLE | {"by": "set"},
    "count": PEOPLE | {"by": "site", "count": "copies"},
    "time": PEOPLE | {"by": "site", "time": "years"},
    "span": PEOPLE | {"time": "followed", "span": {"followed": ("entry", "exit", "days")}},
    "years": PEOPLE | {"by": "entry", "bands": {"entry": "year"}},
    "levels": PEOPLE | {"exposure": "genotype", "exposure_levels": ["aa", "Aa", "AA"], "by": "site"},
    "survey": PEOPLE | {"weight": "years", "cluster": "set", "survey_strata": "genotype"},
    "models": PEOPLE | {"model": [["site"], ["site", "genotype"]], "subgroup": "genotype"},
    "arms": {"exposure": "smoker", "events": "ill", "total": "size", "by": "site"},
    "repeated_rows": {"exposure": "smoker", "outcome": "ill"},
    "unknown_code": PEOPLE | {"exposure": "partners", "cut": {"partners": 3}},
    "censoring": PEOPLE | {"outcome": "censored", "time": "years"},
    "missing count": PEOPLE | {"count": "bmi"},
    "continuous": PEOPLE | {"by": "bmi"},
}


def simulated(seed):
    random, size = np.random.default_rng(seed), 600

    def with_blanks(values):
        return pd.Series(values).mask(random.random(size) < 0.04)

    entry = pd.Timestamp("2019-06-01") + pd.to_timedelta(random.integers(900, size=size), "D")
    return pd.DataFrame(
        {
            "patient_id": random.permutation(size) // 3,
            "smoker": with_blanks(random.choice(["yes", "Yes ", "no"], size, p=[0.35, 0.05, 0.6])),
            "ill": random.integers(2, size=size),
            "site": with_blanks(random.choice(["a", "b", "Zürich", 'the "old" one, east', "two\nlines"], size)),
            "bmi": with_blanks(random.integers(200, 320, size) / 10),
            "genotype": random.choice(["AA", "Aa", "aa"], size),
            "set": 10**18 + random.integers(12, size=size),
            "copies": random.integers(5, size=size),
            "size": random.integers(5, 9, size=size),
            "years": random.integers(1, 4000, size) / 1000,
            "partners": random.choice([0, 1, 2, 3, 4, 99], size),
            "censored": random.integers(2, size=size),
            "entry": entry.date,
            "exit": (entry + pd.to_timedelta(random.integers(1, 400, size), "D")).date,
        }
    )


def outcome(source, arguments):
    """The counts, the account of the rows and the questions; or else the refusal."""
    try:
        tables = tabulate(source, **arguments)
    except Unanswered as error:
        return {"questions": (error.question,)}
    except InputError as error:
        return {"refusal": re.sub(r"a value, \S+", "a value", str(error))}  # a database gives any as the example
    account = tables.source
    return {
        "counts": np.round(tables.counts, 6).tolist(),
        "labels": (tables.labels, tables.names),
        "rows": (account.rows, account.exclusions),
        "questions": account.questions,
        "warnings": account.warnings,
    }


def assert_same(source, expected):
    for name, arguments in ANALYSES.items():
        assert outcome(source, arguments) == expected[name], name


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    frame, folder = simulated(seed=1), tmp_path_factory.mktemp("study")
    frame.to_csv(folder / "csv", index=False)
    (folder / "gz").write_bytes(gzip.compress(frame.to_csv(index=False, sep=";", decimal=",").encode("cp1252")))
    frame.astype({"bmi": "float32", "genotype": "category"}).to_parquet(folder / "parquet", row_group_size=250)
    return frame, folder, {name: outcome(folder / "csv", arguments) for name, arguments in ANALYSES.items()}


def test_the_small_file_gives_what_pandas_counts_and_what_should_be_asked(study):
    frame, _, found = study
    expected = pd.crosstab(frame.site, [frame.smoker.str.strip().str.lower(), frame.ill]).to_numpy()[:, ::-1]
    assert sorted(found["plain"]["counts"]) == sorted(expected.tolist())
    asked = {name: [each.topic for each in result.get("questions", ())] for name, result in found.items()}
    assert {name: topics for name, topics in asked.items() if topics} == {
        topic: [topic] for topic in ("repeated_rows", "unknown_code", "censoring")
    }
    assert [name for name, result in found.items() if "refusal" in result] == ["missing count", "continuous"]


@pytest.mark.parametrize("name", ["csv", "gz", "parquet"])
def test_a_large_file_on_disk_and_uploaded(name, study, monkeypatch):
    _, folder, expected = study
    treat_as_large(monkeypatch, block=15_000)
    assert_same(folder / name, expected)
    assert_same(Upload(name, (folder / name).read_bytes()).dataset(), expected)


def test_a_small_upload_and_a_frame(study):
    frame, folder, expected = study
    assert_same(Upload("csv", (folder / "csv").read_bytes()).dataset(), expected)
    assert_same(frame, expected)


def test_a_sql_table(study, database_url):
    frame, _, expected = study
    frame.to_sql("study", sa.create_engine(with_driver(database_url), poolclass=sa.NullPool), index=False)
    with open_table(database_url, "study") as table:
        assert_same(table, expected)
