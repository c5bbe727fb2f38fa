"""SQL and Spark count the same tables as a file in memory, and bring back only groups."""

import importlib.util
import json
import shutil

import numpy as np
import pandas as pd
import pytest
import sqlalchemy as sa

from stratcore import InputError, analyze, tabulate
from stratcore.intake.dataset import Request
from stratcore.intake.engines.sql import open_table, with_driver
from tests.support import need, stratify

ODD = 'si"te; --'
ANALYSES = [
    {"by": ODD},
    {"by": [ODD, "age"], "cut": {"age": [40, 60.5]}, "keep_missing": True},
    {"by": "age", "bands": {"age": 4}, "exclude": {ODD: "b"}},
    {"by": ODD, "count": "n"},
    {"by": ODD, "time": "years", "between": {"age": (30, 70)}},
    {"weight": "years", "survey_strata": "n", "exclude": {ODD: "b"}},
    {"by": ODD, "weight": "years", "cluster": "n"},
    {"exposure_levels": ["no", "yes"], "by": "n"},
]
# On 3,000 rows, compiling each query takes longer than running it.
SMALL_SPARK = {
    "spark.ui.enabled": False,
    "spark.sql.shuffle.partitions": 2,
    "spark.sql.adaptive.enabled": False,
    "spark.sql.codegen.wholeStage": False,
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
    "spark.python.sql.dataFrameDebugging.enabled": False,
    "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
}


@pytest.fixture(scope="module")
def study():
    random, size = np.random.default_rng(4), 3000
    return pd.DataFrame(
        {
            "x": random.choice(["yes", "Yes ", "no", None], size, p=[0.3, 0.1, 0.55, 0.05]),
            "y": random.integers(2, size=size),
            ODD: random.choice(["a", "b", "Zürich", None], size),
            "age": np.where(random.random(size) < 0.05, np.nan, random.integers(200, 800, size) / 10),
            "n": random.integers(5, size=size),
            "years": random.integers(1, 40, size) / 4,
        }
    )


@pytest.fixture
def path(study, tmp_path):
    study.to_csv(tmp_path / "study.csv", index=False)
    return tmp_path / "study.csv"


def weighted(tables):
    """A survey's estimate and limits, to the digits that do not depend on the order of adding."""
    if tables.survey:
        found = analyze(tables).mantel_haenszel.odds_ratio
        return [f"{x:.9g}" for x in (found.estimate, found.lower, found.upper)]
    return None


def outcomes(source):
    found = (tabulate(source, "x", "y", **arguments) for arguments in ANALYSES)
    return [(x.labels, x.counts, x.source.rows, x.source.exclusions, weighted(x)) for x in found]


def test_a_frame_and_a_file_agree_with_a_pandas_crosstab(study, path):
    expected = pd.crosstab(study[ODD], [study.x.str.strip().str.lower(), study.y]).loc[["a", "b", "Zürich"]]
    assert outcomes(path)[0][1] == tuple(map(tuple, expected.to_numpy()[:, ::-1].tolist()))
    assert outcomes(study) == outcomes(path)


def test_sql(study, path, database_url, capsys):
    study.to_sql("my study", sa.create_engine(with_driver(database_url), poolclass=sa.NullPool), index=False)
    with open_table(database_url, "my study") as table:
        assert outcomes(table) == outcomes(path)
        assert len(table.fetch(Request(("y", "age"), bands={"age": (50.0,)})).weights) == 2 * 3
        with pytest.raises(InputError, match="only counts leave"):
            tabulate(table, "x", "y", propensity="age")
    arguments = ("analyze", "--sql", database_url, "--exposure", "x", "--outcome", "y", "--json", "--table")
    assert json.loads(stratify(capsys, *arguments, "my study")[1])["n"] == study.x.notna().sum()
    code, _, error = stratify(capsys, *arguments, "other")
    assert (code, "It has “my study”" in error) == (2, True)


def test_spark(study, path, tmp_path, monkeypatch):
    need(importlib.util.find_spec("pyspark") and shutil.which("java"), "the extra [spark] and Java")
    from pyspark.sql import SparkSession

    monkeypatch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
    study.to_parquet(tmp_path / "study.parquet")
    spark = SparkSession.builder.master("local[1]").config(map=SMALL_SPARK).getOrCreate()
    try:
        assert outcomes(spark.read.parquet(str(tmp_path / "study.parquet"))) == outcomes(path)
    finally:
        spark.stop()
