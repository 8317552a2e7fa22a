"""The cells of a text file or a worksheet, before anything is known about what they mean."""

from array import array
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ekm.solution import Floats, Indices

from ..text import quoted
from .numbers import Cells, Mask, strings
from .unpack import check_dense, check_shape

_BATCH_ROWS = 500  # small enough that the rows die young, and cost the garbage collector nothing
_BATCHES_AT_A_TIME = 200
_PADDING = " \t\n\xa0\u2009\u200b\u202f\u3000"
GAP = "  "  # as a delimiter: two or more spaces, or tabs; a single space stays inside a cell

Row = tuple[int, list[str]]  # a line number and that record's cells


class Quoted(IntEnum):
    """Which of a row's cells are in quotes. R quotes names and never numbers."""

    NOT_FIRST = 0
    FIRST = 1
    ALL = 2


@dataclass(frozen=True)
class Grid:
    columns: list[Cells]  # text, trimmed
    lines: Indices  # each row's line in the file, from 1
    lengths: Indices  # how many cells each row had before it was padded
    origin: str  # how the file was read, for the notes
    delimiter: str | None = None
    stored: Mask | None = None  # the cells, by row and column, that a workbook holds as numbers
    notes: tuple[str, ...] = ()
    quoting: Indices | None = None  # each row's Quoted

    @cached_property
    def filled(self) -> Mask:
        return np.column_stack([np.asarray(pc.not_equal(column, "")) for column in self.columns])

    def filled_counts(self, rows: Indices) -> Indices:
        return np.asarray(self.filled.sum(1, dtype=np.int16)[rows])

    def cells(self, rows: Indices) -> list[list[str]]:
        return [list(row) for row in zip(*(column.take(rows).to_pylist() for column in self.columns), strict=True)]

    def quoted(self, rows: Indices, *ways: Quoted) -> Mask:
        return np.zeros(len(rows), bool) if self.quoting is None else np.isin(self.quoting[rows], ways)


def collect(rows: Iterable[Row], name: str) -> tuple[list[Cells], Indices, Indices]:
    """The columns, and each row's line and length."""
    remaining, batches, lines, lengths = iter(rows), deque[Cells](), array("q"), array("h")
    width = 0
    while batch := list(islice(remaining, _BATCH_ROWS)):
        lines.extend([line for line, _ in batch])
        counts = [len(cells) for _, cells in batch]
        width = max(width, *counts)
        check_shape(len(lines), width, name)
        lengths.extend(counts)
        batches.append(pc.utf8_trim(strings(cell for _, cells in batch for cell in cells), _PADDING))
    if not width:
        raise ValueError(f"{name} is empty")
    check_dense(len(lines), width, name)
    return _columns(batches, np.asarray(lengths), width), narrowed(np.asarray(lines)), np.asarray(lengths)


def _columns(batches: deque[Cells], lengths: Indices, width: int) -> list[Cells]:
    """The batches hold the cells row by row. They are used up as the columns grow."""
    parts: list[list[Cells]] = [[] for _ in range(width)]
    for first in range(0, len(lengths), _BATCH_ROWS * _BATCHES_AT_A_TIME):
        some = [batches.popleft() for _ in range(min(_BATCHES_AT_A_TIME, len(batches)))]
        cells = pa.concat_arrays([*some, strings([""])])
        counts = lengths[first:][: _BATCH_ROWS * _BATCHES_AT_A_TIME]
        starts = np.cumsum(counts, dtype=np.int64) - counts
        for j, part in enumerate(parts):
            part.append(cells.take(np.where(j < counts, starts + j, len(cells) - 1)))
    return [pa.concat_arrays(parts.pop()) for _ in range(width)][::-1]


def narrowed(rising: Indices) -> Indices:
    """In 32 bits if they fit. A short row takes fewer bytes in its file than its number would take in 64."""
    return rising if len(rising) and rising[-1] >= 2**31 else rising.astype(np.int32)


def rows_of_numbers(text: str, first_line: int, width: int, name: str) -> tuple[Floats, list[int]]:
    rows = {}
    for line, content in enumerate(text.split("\n"), first_line):
        if words := content.partition("#")[0].split():
            try:
                rows[line] = np.array(words, dtype=float).reshape(width)
            except ValueError:
                raise ValueError(f"{name}, line {line}: {quoted(content)} should be {width} numbers") from None
            if not np.isfinite(rows[line]).all():
                raise ValueError(f"{name}, line {line}: {quoted(content)} should be finite numbers")
    if not rows:
        raise ValueError(f"{name} has no rows of data")
    return np.array(list(rows.values())), list(rows)
