"""Storing many rows through the driver itself, several times as fast as SQLAlchemy can."""

import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import Connection, Date, DateTime, Integer, Table, func, select

_ROWS_IN_MEMORY = 50_000
_ROWS_IN_STATEMENT = 1000


def insert(connection: Connection, table: Table, frame: pd.DataFrame, shared: Mapping[str, int]) -> None:
    """`shared` holds the columns that have one value for all rows."""
    cursor: Any = connection.connection.cursor()
    names = [name for name in frame.columns if frame[name].iloc[:1].notna().any() or frame[name].notna().any()]
    for start in range(0, len(frame), _ROWS_IN_MEMORY):
        block = frame.iloc[start : start + _ROWS_IN_MEMORY]
        columns = {name: _plain(block[name], table.c[name].type) for name in names}
        columns |= {name: np.full(len(block), value) for name, value in shared.items()}
        (_insert_values if connection.dialect.name == "sqlite" else _copy)(cursor, table, columns)
    cursor.close()


@contextmanager
def index_last(connection: Connection, table: Table, rows: int) -> Iterator[None]:
    """Where the table more than doubles, building its index anew is quicker. On PostgreSQL it would shut readers out."""
    large = connection.dialect.name == "sqlite" and rows > _ROWS_IN_MEMORY
    deferred = table.indexes if large and rows > (connection.scalar(select(func.max(table.c.id))) or 0) else ()
    for index in deferred:
        index.drop(connection)
    yield
    for index in deferred:
        index.create(connection)


def _plain(column: pd.Series, column_type: object) -> np.ndarray:
    """An array whose `tolist` gives Python's own types, with None for a blank."""
    if isinstance(column_type, DateTime):
        return column.to_numpy("datetime64[us]")
    values = column.to_numpy()
    if isinstance(column_type, Date):
        values = column.map(str).to_numpy()
    elif isinstance(column_type, Integer):
        values = column.fillna(0).to_numpy(np.int64)
    blank = column.isna().to_numpy()
    return np.where(blank, np.array(None), values) if blank.any() else values


def _names(columns: Mapping[str, np.ndarray]) -> str:
    return ", ".join(f'"{name}"' for name in columns)


def _copy(cursor: Any, table: Table, columns: Mapping[str, np.ndarray]) -> None:
    with cursor.copy(f"COPY {table.name} ({_names(columns)}) FROM STDIN") as copy:
        for row in zip(*(values.tolist() for values in columns.values()), strict=True):
            copy.write_row(row)


def _insert_values(cursor: sqlite3.Cursor, table: Table, columns: Mapping[str, np.ndarray]) -> None:
    """Passing a value costs as much as storing it, so a column that is constant, or counts evenly, is passed as such."""
    together = min(
        _ROWS_IN_STATEMENT, cursor.connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER) // len(columns) - 2
    )
    spelt = [_for_sqlite(values) for values in columns.values()]
    for start in range(0, len(spelt[0][0]), together):
        terms, once = [], []
        each: list[np.ndarray] = []
        for whole, term in spelt:
            values = whole[start : start + together]
            if values[0] == values[-1] and (values == values[0]).all():
                once += values[:1].tolist()
                terms.append(term.format("?"))
            elif values.dtype.kind == "i" and ((steps := np.diff(values)) == steps[0]).all():
                once += [int(values[0]), int(steps[0])]
                terms.append(term.format("? + ? * column1"))
            else:
                each.append(values)
                terms.append(term.format(f"column{len(each) + 1}"))
        width, rows = len(each), len(values)
        cells: list[object] = [None] * (width * rows)
        for index, values in enumerate(each):
            cells[index::width] = values.tolist()
        cursor.execute(
            f"INSERT INTO {table.name} ({_names(columns)}) SELECT {', '.join(terms)} FROM (VALUES {_marks(rows, width)})",
            once + cells,
        )


@lru_cache(maxsize=32)
def _marks(rows: int, width: int) -> str:
    """Each row starts with its own number."""
    return ", ".join(f"({row}{',?' * width})" for row in range(rows))


def _for_sqlite(values: np.ndarray) -> tuple[np.ndarray, str]:
    """The values to pass, and the SQL that turns one into what is stored. Times are stored as ISO text."""
    if values.dtype.kind != "M":
        return values, "{}"
    seconds = values.astype("datetime64[s]")
    if (seconds == values).all():
        return seconds.view(np.int64), "datetime({}, 'unixepoch')"
    return np.where(np.isnat(values), np.array(None), values.astype("U26")), "replace({}, 'T', ' ')"
