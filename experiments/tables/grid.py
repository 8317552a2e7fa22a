"""The cells of a text file or a worksheet, before anything is known about what they mean."""

import io
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ekm.solution import Indices

from ..text import listing, quoted
from .dataset import WARNING
from .delimited import DELIMITERS, Row, split
from .numbers import Cells, Mask, strings
from .reading import Reading
from .unpack import check_shape

_BATCH_ROWS = 500  # small enough that the rows die young, and cost the garbage collector nothing
_PADDING = " \t\n\xa0\u2009\u200b\u202f\u3000"


@dataclass(frozen=True)
class Grid:
    columns: list[Cells]  # text, trimmed
    lines: Indices  # each row's line in the file, from 1
    lengths: Indices  # how many cells each row had before it was padded
    origin: str  # how the file was read, for the notes
    delimiter: str | None = None
    stored: Mask | None = None  # the cells, by row and column, that a workbook holds as numbers
    notes: tuple[str, ...] = ()


def from_text(text: str, name: str, reading: Reading) -> Grid:
    rows, delimiter = split(text, name, reading)
    columns, lines, lengths = _collect(rows, name)
    origin = f"separated by {DELIMITERS.get(delimiter, quoted(delimiter))}" if len(columns) > 1 else "one cell a line"
    return Grid(columns, lines, lengths, origin, delimiter)


def from_workbook(raw: bytes, name: str, reading: Reading) -> Grid:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            for sheet in sheets.values():
                sheet.reset_dimensions()  # some programs record a wrong size, which would cut the table short
            title, notes = _choose_sheet(sheets, name, reading.sheet)
            stored: list[list[bool]] = []
            columns, lines, lengths = _collect(_sheet_rows(sheets[title], reading.skip_rows, stored), name)
    except ValueError:
        raise
    except Exception as error:  # a damaged workbook surfaces as almost any exception
        raise ValueError(f"{name} is not a readable workbook ({error}); save it again as xlsx or CSV") from None
    mask = np.array(list(zip_longest(*stored, fillvalue=False)), dtype=bool).T
    return Grid(columns, lines, np.full_like(lengths, len(columns)), f"sheet {quoted(title)}", None, mask, notes)


def _choose_sheet(sheets: dict[str, Any], name: str, wanted: str | None) -> tuple[str, tuple[str, ...]]:
    if wanted is not None:
        by_position = {str(position): title for position, title in enumerate(sheets, 1)}
        titles = by_position | {title.strip().casefold(): title for title in sheets}
        if title := titles.get(wanted.strip().casefold()):
            return title, ()
        raise ValueError(f"{name} has no sheet {quoted(wanted)}; its sheets are {listing(map(quoted, sheets))}")
    visible = [title for title, sheet in sheets.items() if sheet.sheet_state == "visible"] or list(sheets)
    tables = [title for title in visible if _holds_numbers(sheets[title])] or visible[:1]
    others = listing(map(quoted, tables[1:]))
    return tables[0], (f"{WARNING}other sheets hold numbers too ({others}); choose with --sheet",) if others else ()


def _holds_numbers(sheet: Any) -> bool:
    """Whether three rows have a number, which a cover sheet's date or version does not amount to."""
    rows = islice(sheet.iter_rows(values_only=True), 100)
    return sum(any(str(cell).lstrip("-").replace(",", "").replace(".", "").isdigit() for cell in r) for r in rows) > 2


def _sheet_rows(sheet: Any, skip: int, stored: list[list[bool]]) -> Iterator[Row]:
    for line, row in enumerate(sheet.iter_rows(values_only=True), 1):
        cells = list(row)
        while cells and cells[-1] is None:  # formatting alone can stretch a row to thousands of cells
            cells.pop()
        if cells and line > skip:
            stored.append([isinstance(cell, int | float) for cell in cells])
            yield line, ["" if cell is None else str(cell) for cell in cells]


def _collect(rows: Iterable[Row], name: str) -> tuple[list[Cells], Indices, Indices]:
    remaining, flat, lines, lengths = iter(rows), [], list[int](), list[int]()
    width = 0
    while batch := list(islice(remaining, _BATCH_ROWS)):
        lines += [line for line, _ in batch]
        lengths += [len(cells) for _, cells in batch]
        width = max(width, *lengths[-len(batch) :])
        check_shape(len(lines), width, name)
        flat.append(pc.utf8_trim(strings(cell for _, cells in batch for cell in cells), _PADDING))
    if not width:
        raise ValueError(f"{name} is empty")
    cells = pa.concat_arrays([*flat, strings([""])])
    counts = np.array(lengths)
    starts = np.cumsum(counts) - counts
    columns = [cells.take(np.where(j < counts, starts + j, len(cells) - 1)) for j in range(width)]
    return columns, np.array(lines), counts
