"""A table in a database, counted by the database. Only groups and their counts come back."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from stratcore.errors import InputError
from stratcore.intake.columns import Rows
from stratcore.intake.dataset import Dataset, Request, rows_from_groups, rows_from_records
from stratcore.wording.numbers import listing


def with_driver(url: str) -> sa.URL:
    """A database address, with psycopg for PostgreSQL unless it names another driver."""
    address = sa.make_url(url)
    return address.set(drivername="postgresql+psycopg") if address.drivername in ("postgres", "postgresql") else address


class SqlTable(Dataset):
    remote = True

    def __init__(self, connection: sa.Connection, name: str) -> None:
        inspector = sa.inspect(connection)
        schema, table = (None, name) if inspector.has_table(name) or "." not in name else name.rsplit(".", 1)
        if not inspector.has_table(table, schema):
            known = [*inspector.get_table_names(), *inspector.get_view_names()]
            raise InputError(f"The database has no table “{name}”. It has {listing(known, 20, quote=True) or 'none'}.")
        described = inspector.get_columns(table, schema)
        super().__init__(column["name"] for column in described)
        self._connection = connection
        self._types = dict(zip(self.columns, (column["type"] for column in described), strict=True))
        # Untyped, so that values arrive as the database holds them: SQLite lets text into any column.
        self._fields: dict[str, Any] = {
            ours: sa.column(column["name"]) for ours, column in zip(self.columns, described, strict=True)
        }
        self._table = sa.table(table, *self._fields.values(), schema=schema)

    def _number(self, name: str) -> Any:
        """The column as a double. A 4-byte REAL goes by way of its text, so that 24.9 is not 24.8999996."""
        field = self._fields[name]
        if isinstance(self._types[name], sa.REAL) and self._connection.dialect.name != "sqlite":
            field = sa.cast(field, sa.Text)
        return sa.cast(field, sa.Double)

    def fetch(self, request: Request) -> Rows:
        numeric = {name for name, kind in self._types.items() if isinstance(kind, sa.Integer | sa.Numeric | sa.Float)}
        reduced = request.reducible & numeric
        keys, amounts = [], []
        for name in request.columns:
            field = self._fields[name]
            if name not in reduced:
                keys.append(field)
                continue
            number = self._number(name)
            plain = field.between(request.least(name), request.most(name))
            if request.sums.get(name):
                plain &= number == sa.func.round(sa.cast(field, sa.Numeric), 0)
            steps = [(number >= cut, i + 1) for i, cut in reversed(list(enumerate(request.bands.get(name, ()))))]
            keys += [
                sa.case((plain, sa.null()), else_=field),
                sa.case((plain, sa.case(*steps, else_=0) if steps else 0)),
            ]
            if request.adds_up(name):
                amounts.append(sa.case((plain, number)))
            if name == request.weight:
                amounts.append(sa.case((plain, number * number)))
        inner = (
            sa.select(*(each.label(f"c{i}") for i, each in enumerate([*keys, *amounts])))
            .select_from(self._table)
            .subquery()
        )
        groups, sums = list(inner.c)[: len(keys)], map(sa.func.sum, list(inner.c)[len(keys) :])
        query = sa.select(*groups, *sums, sa.func.count()).group_by(*groups)
        return rows_from_groups(request, reduced, self._connection.execute(query).all())

    def first_rows(self, names: Sequence[str], most: int) -> Rows:
        query = sa.select(*(self._fields[name] for name in names)).select_from(self._table).limit(most)
        return rows_from_records(names, self._connection.execute(query).all())


@contextmanager
def open_table(url: str, name: str) -> Iterator[SqlTable]:
    try:
        address = with_driver(url)
    except (sa.exc.ArgumentError, ValueError):
        raise InputError(
            "The database address cannot be read. Write it like postgresql://user@host/name or sqlite:///file.db."
        ) from None
    if address.get_backend_name() == "sqlite" and not address.query and not Path(address.database or "").is_file():
        raise InputError(f"There is no SQLite file “{address.database or ''}”. Check the path.")
    try:
        with sa.create_engine(address, poolclass=sa.NullPool).connect() as connection:
            yield SqlTable(connection, name)
    except ImportError as error:
        raise InputError(
            f"The driver “{error.name}” is not installed. For PostgreSQL, install the extra [postgres]."
        ) from None
    except sa.exc.SQLAlchemyError as error:
        cause = str(getattr(error, "orig", None) or error).strip().splitlines()[0]
        raise InputError(f"The database could not be read: {cause}. Check the address and your rights.") from None
