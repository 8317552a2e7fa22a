"""The cells of a text file or a worksheet, before anything is known about what they mean."""

from array import array
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import chain, islice
from typing import cast

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ekm.solution import Floats, Indices

from ...text import quoted
from ..dataset import Note
from ..numbers import Cells, Mask, strings
from ..unpack import check_dense

_BATCH_ROWS = 500  # small enough that the rows die young, and cost the garbage collector nothing
_ROWS_PER_CHECK = 100 * _BATCH_ROWS  # of the free memory
_MAX_INDEX = 2**31 - 1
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
    notes: tuple[Note, ...] = ()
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
    remaining, columns, lines, lengths = iter(rows), list[_GrowingColumn](), array("i"), array("h")
    while batch := list(islice(remaining, _BATCH_ROWS)):
        counts = np.array([len(cells) for _, cells in batch])
        if (width := int(counts.max())) > len(columns) or len(lines) % _ROWS_PER_CHECK == 0:
            check_dense(len(lines) + len(batch), max(width, len(columns)), name)
            columns += [_GrowingColumn(empty_cells=len(lines)) for _ in range(width - len(columns))]
        cells = pc.utf8_trim(strings(chain(*(cells for _, cells in batch), [""])), _PADDING)
        starts = np.cumsum(counts) - counts
        for j, column in enumerate(columns):
            column.extend(cells.take(np.where(j < counts, starts + j, len(cells) - 1)))
        numbers = [line for line, _ in batch]
        if max(*numbers, *(len(column.text) for column in columns)) > _MAX_INDEX:
            raise ValueError(f"{name} has a row number, or a column's bytes, beyond the limit of {_MAX_INDEX:,}")
        lines.extend(numbers)
        lengths.extend(counts.tolist())
    if not columns:
        raise ValueError(f"{name} is empty")
    check_dense(len(lines), len(columns), name)
    return [column.cells() for column in columns], np.asarray(lines), np.asarray(lengths)


class _GrowingColumn:
    """It grows in place. Joining parts at the end would hold every cell twice."""

    def __init__(self, empty_cells: int) -> None:
        self.text, self._ends = bytearray(), bytearray(4 * (1 + empty_cells))

    def extend(self, cells: Cells) -> None:
        _, offsets, text = cells.buffers()
        ends = np.frombuffer(offsets, np.int32, count=1 + len(cells))[1:]
        self._ends += (ends + np.int32(len(self.text))).data
        self.text += memoryview(text)[: ends[-1]]

    def cells(self) -> Cells:
        return pa.StringArray.from_buffers(len(self._ends) // 4 - 1, pa.py_buffer(self._ends), pa.py_buffer(self.text))


def places_of(chosen: Mask) -> Indices:
    """In 32 bits, like the lines. A short row takes fewer bytes in its file than its number would take in 64."""
    return cast(Indices, np.arange(len(chosen), dtype=np.int32)[chosen])


def taken(column: Cells, rows: Indices) -> Cells:
    """These rising rows; without a copy, if they have no gaps."""
    has_gaps = not len(rows) or rows[-1] - rows[0] >= len(rows)
    return column.take(rows) if has_gaps else column[rows[0] : rows[-1] + 1]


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
