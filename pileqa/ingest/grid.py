"""A sheet of text cells, before anything is known about what they mean."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pileqa.errors import refusal
from pileqa.ingest import limits

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
_INVISIBLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\ud800-\udfff]")
_EXCEL_TEXT = re.compile(r'="(.*)"')


@dataclass(frozen=True)
class Column:
    """Row i holds `values[codes[i]]`. A log repeats its values, so each is parsed once."""

    codes: Indices
    values: list[str]

    @classmethod
    def of(cls, cells: "Sequence[str] | np.ndarray") -> "Column":
        codes, distinct = pd.factorize(np.asarray(cells, dtype=object))
        values = distinct.tolist()
        together = "".join(values)
        if not (together.isascii() and together.isprintable()) or '="' in together:
            return cls(codes, [_clean(value) for value in values])
        return cls(codes, [value.strip() for value in values])

    def __getitem__(self, row: int) -> str:
        return self.values[int(self.codes[row])]

    def where(self, test: Callable[[str], object]) -> Flags:
        return np.fromiter(map(bool, map(test, self.values)), bool, len(self.values))[self.codes]

    def take(self, rows: Indices) -> "Column":
        codes, used = pd.factorize(self.codes[rows])
        return Column(codes, np.asarray(self.values, dtype=object)[used].tolist())


def _clean(cell: str) -> str:
    cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).replace("\r\n", "\n").replace("\r", "\n").strip()
    quoted = _EXCEL_TEXT.fullmatch(cell)
    return quoted[1] if quoted else cell


@dataclass(frozen=True)
class Grid:
    columns: list[Column]
    lines: Indices
    widths: Indices
    sheet: str | None = None
    delimiter: str | None = None
    # Cells that only repeat the first cell of their merged range: column -> rows.
    merged: dict[int, list[int]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.columns]


def check_size(rows: int, columns: int) -> None:
    if rows > limits.ROWS:
        raise refusal("input.too_many_rows", limit=limits.ROWS)
    if columns > limits.COLUMNS or rows * columns > limits.CELLS:
        raise refusal("input.too_many_cells", columns=limits.COLUMNS, cells=limits.CELLS)


def columns_of(rows: Sequence[list[str]]) -> list[Column]:
    width = max(map(len, rows), default=0)
    check_size(len(rows), width)
    padded = (row if len(row) == width else row + [""] * (width - len(row)) for row in rows)
    return [Column.of(cells) for cells in zip(*padded, strict=True)]
