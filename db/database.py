"""Connecting, migrating, and telling a database's faults in plain words."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import platformdirs
import sqlalchemy as sa

from db.errors import StorageError
from stratcore.intake.engines.sql import with_driver

SCHEMA = "2"  # the newest migration
VERSION_TABLE = "stratify_schema"
WAIT_SECONDS = 15.0
_MIGRATIONS = Path(__file__).with_name("migrations")
_migrating = threading.Lock()  # Alembic keeps its context in module globals
_log = logging.getLogger(__name__)

_UNREACHABLE = (
    "cannot be reached, or does not answer. Try again soon, or check STRATIFY_DATABASE_URL and that the server runs"
)
# SQLite's error names and PostgreSQL's SQLSTATE codes, by their start.
_FAULTS = (
    (("SQLITE_BUSY", "SQLITE_LOCKED", "55P03"), "is locked by another program. Close that program, or try again soon"),
    (("SQLITE_READONLY", "SQLITE_PERM", "25006", "42501"), "is read-only. Give the app the right to write to it"),
    (("SQLITE_FULL", "53100"), "is full. Free some disk space"),
    (("SQLITE_IOERR",), "could not be read or written. Check that its disk works and is not full"),
    (("SQLITE_CORRUPT", "SQLITE_NOTADB"), "is damaged, or is not a database. Restore it from a backup"),
    (("SQLITE_CANTOPEN",), "cannot be opened. Check that its folder exists and can be written to"),
    (("SQLITE_ERROR", "42"), "holds tables that are not this app's. Give the app a database of its own"),
)


def default_url() -> str:
    folder = platformdirs.user_data_path("stratified-analysis", appauthor=False)
    return sa.URL.create("sqlite", database=str(folder / "analyses.db")).render_as_string()


def _fault(error: Exception) -> StorageError:
    """The driver's own words go to the log only: they may name hosts and paths."""
    cause = getattr(error, "orig", error)
    _log.warning("Database fault: %s", cause)
    code = getattr(cause, "sqlite_errorname", None) or getattr(cause, "sqlstate", None) or ""
    text = next((text for codes, text in _FAULTS if code.startswith(codes)), _UNREACHABLE)
    return StorageError(f"The database {text}.")


def _sqlite_engine(address: sa.URL, wait: float) -> sa.Engine:
    if address.database in (None, "", ":memory:"):
        raise StorageError("The database address names no file. Write it like sqlite:///analyses.db.")
    path = Path(address.database or "")
    if "uri" not in address.query and not path.exists():
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        path.touch(mode=0o600)
    # With no isolation level the driver begins nothing itself, which leaves that to `Database._begin`.
    arguments = {"timeout": wait, "isolation_level": None}
    engine = sa.create_engine(address, poolclass=sa.NullPool, connect_args=arguments, hide_parameters=True)

    @sa.event.listens_for(engine, "connect")
    def prepare(connection: Any, _: Any) -> None:
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA secure_delete = ON")

    return engine


def _make_engine(url: str, wait: float) -> sa.Engine:
    try:
        address = with_driver(url)
        if address.get_backend_name() == "sqlite":
            return _sqlite_engine(address, wait)
        if address.get_backend_name() == "postgresql":
            from db import postgres

            return postgres.engine_for(address, patience=wait + 2)  # so that a lock is reported as one
    except (sa.exc.ArgumentError, ValueError):
        pass
    except ImportError:
        raise StorageError("The PostgreSQL driver is not installed. Install the extra [postgres].") from None
    except OSError as error:
        raise StorageError(f"The database cannot be made: {error.strerror}. Check its folder.") from None
    raise StorageError("STRATIFY_DATABASE_URL is not understood. Start it with sqlite:/// or postgresql://.")


class Database:
    """Nothing is opened until first use, so a faulty database never stops an analysis."""

    def __init__(self, url: str, wait: float = WAIT_SECONDS) -> None:
        self._url, self._wait = url, wait
        self._engine: sa.Engine | None = None

    @contextmanager
    def _begin(self, lock: str | None) -> Iterator[sa.Connection]:
        self._engine = self._engine or _make_engine(self._url, self._wait)
        with self._engine.begin() as connection:
            if connection.dialect.name == "sqlite":
                connection.exec_driver_sql("BEGIN IMMEDIATE" if lock else "BEGIN")
            else:
                connection.execute(sa.select(sa.func.set_config("lock_timeout", f"{self._wait * 1000:.0f}", True)))
                if lock:
                    connection.execute(sa.select(sa.func.pg_advisory_xact_lock(sa.func.hashtext(f"stratify {lock}"))))
            yield connection

    @staticmethod
    def _is_current(connection: sa.Connection) -> bool:
        if not sa.inspect(connection).has_table(VERSION_TABLE):
            return False
        found = connection.scalar(sa.select(sa.column("version_num")).select_from(sa.table(VERSION_TABLE)))
        if found is not None and not (found.isdecimal() and int(found) <= int(SCHEMA)):
            raise StorageError(
                "The database was written by a newer release of Stratified Analysis, and is left untouched. "
                "Install that release to use it."
            )
        return bool(found == SCHEMA)

    def _migrate(self) -> None:
        from alembic import command
        from alembic.config import Config

        with _migrating, self._begin("migration") as connection:
            if not self._is_current(connection):
                config = Config(attributes={"connection": connection, "version_table": VERSION_TABLE})
                config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
                command.upgrade(config, SCHEMA)

    @contextmanager
    def transaction(self, lock: str | None = None) -> Iterator[sa.Connection]:
        """All or nothing. A writer names a `lock`, and takes its turn with the others that name the same.

        The schema is checked each time, since a newer release may share the database.
        """
        try:
            with self._begin(lock) as connection:
                if self._is_current(connection):
                    yield connection
                    return
            self._migrate()
            with self._begin(lock) as connection:
                yield connection
        except (sa.exc.DBAPIError, sa.exc.TimeoutError) as error:
            raise _fault(error) from error

    def close(self) -> None:
        if self._engine:
            self._engine.dispose()
