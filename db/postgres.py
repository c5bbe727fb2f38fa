"""Connections to PostgreSQL that give up on a silent server.

The server's own timeouts cannot do that, since a frozen server applies none, and its kernel still answers keepalives.
"""

from typing import Any

import psycopg
import sqlalchemy as sa

_CONNECT_SECONDS = 5


class _ImpatientConnection(psycopg.Connection[Any]):
    patience: float | None = None

    def wait(self, gen: Any, interval: float = 0.1, timeout: float | None = None) -> Any:
        try:
            return super().wait(gen, interval, timeout or self.patience)
        except psycopg.OperationalError as error:
            if error.sqlstate is None:  # not the server's word, so the connection's state is unknown
                self.pgconn.finish()
            raise


def engine_for(address: sa.URL, patience: float) -> sa.Engine:
    """No call waits longer than `patience` seconds for its answer."""
    arguments = {"connect_timeout": _CONNECT_SECONDS, "client_encoding": "utf8"}
    engine = sa.create_engine(
        address.set(drivername="postgresql+psycopg"),
        pool_pre_ping=True,
        pool_timeout=patience,
        connect_args=arguments,
        hide_parameters=True,
    )

    @sa.event.listens_for(engine, "do_connect")
    def connect(_dialect: Any, _record: Any, positional: Any, named: Any) -> _ImpatientConnection:
        connection = _ImpatientConnection.connect(*positional, **named)
        connection.patience = patience
        return connection

    return engine
