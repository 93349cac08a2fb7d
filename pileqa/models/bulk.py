"""Storing many rows through the driver itself, several times as fast as SQLAlchemy can."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import Connection, Date, DateTime, Integer, Table

_ROWS_IN_MEMORY = 50_000
_VALUES_IN_STATEMENT = 999


def insert(connection: Connection, table: Table, frame: pd.DataFrame, shared: Mapping[str, int]) -> None:
    """`shared` holds the columns that have one value for all rows."""
    names = [name for name in frame.columns if frame[name].notna().any()]
    quoted = ", ".join(f'"{name}"' for name in (*names, *shared))
    cursor: Any = connection.connection.cursor()
    if connection.dialect.name == "sqlite":
        row = f"({', '.join(['?'] * len(names) + [str(int(value)) for value in shared.values()])})"
        together = _VALUES_IN_STATEMENT // len(names)
        statement = f"INSERT INTO {table.name} ({quoted}) VALUES "
        for cells in _blocks(table, frame, names):
            whole = len(cells) - len(cells) % together
            batches = cells[:whole].reshape(-1, together * len(names))
            cursor.executemany(statement + ", ".join([row] * together), batches.tolist())
            cursor.executemany(statement + row, cells[whole:].tolist())
    else:
        with cursor.copy(f"COPY {table.name} ({quoted}) FROM STDIN") as copy:
            for cells in _blocks(table, frame, names):
                for values in cells.tolist():
                    copy.write_row((*values, *shared.values()))
    cursor.close()


def _blocks(table: Table, frame: pd.DataFrame, names: list[str]) -> Iterator[np.ndarray]:
    for start in range(0, len(frame), _ROWS_IN_MEMORY):
        block = frame.iloc[start : start + _ROWS_IN_MEMORY]
        cells = np.empty((len(block), len(names)), dtype=object)
        for index, name in enumerate(names):
            cells[:, index] = _plain(block[name], table.c[name].type)
            cells[block[name].isna().to_numpy(), index] = None
        yield cells


def _plain(column: pd.Series, column_type: object) -> np.ndarray:
    """Python's own types, and times spelt as SQLAlchemy spells them."""
    if isinstance(column_type, DateTime):
        stamps = column.to_numpy("datetime64[us]").astype("U26")
        stamps.view("U1").reshape(len(stamps), -1)[:, 10] = " "
        return stamps
    if isinstance(column_type, Date):
        return column.map(str).to_numpy()
    if isinstance(column_type, Integer) or column.dtype == bool:
        return column.fillna(0).to_numpy(np.int64)
    return column.to_numpy()
