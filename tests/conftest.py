import gc
import os
import sys
import uuid

import pytest
import sqlalchemy as sa
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from stratcore.intake.engines.sql import with_driver
from tests.support import need

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=150, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# Hypothesis also draws constants from whichever of our modules are loaded, so examples would vary with the tests run.
providers._get_local_constants = providers.Constants
gc.set_threshold(50_000)  # with so many libraries loaded, each collection is slow


@pytest.fixture(autouse=True)
def _never_the_users_own_database(monkeypatch, tmp_path):
    monkeypatch.setenv("STRATIFY_DATABASE_URL", f"sqlite:///{tmp_path / 'default.db'}")


@pytest.fixture(autouse=True)
def _the_main_module_comes_back(monkeypatch):
    """AppTest leaves the app in its place, and every new process would then run that."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


@pytest.fixture
def postgres_url():
    """A new, empty database on the server that STRATIFY_TEST_POSTGRES names."""
    server = need(os.environ.get("STRATIFY_TEST_POSTGRES"), "a PostgreSQL address in STRATIFY_TEST_POSTGRES")
    name = f"test_{uuid.uuid4().hex}"
    engine = sa.create_engine(with_driver(server), isolation_level="AUTOCOMMIT", poolclass=sa.NullPool)
    with engine.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
        yield sa.make_url(server).set(database=name).render_as_string(hide_password=False)
        connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    return f"sqlite:///{tmp_path / 'test.db'}" if request.param == "sqlite" else request.getfixturevalue("postgres_url")
