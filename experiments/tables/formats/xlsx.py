"""Excel workbooks."""

import io
import warnings
from collections.abc import Iterator
from itertools import islice, zip_longest
from typing import Any

import numpy as np

from ...text import listing, quoted
from ..dataset import WARNING
from ..grid import Grid, Row, collect
from ..layout import find_table
from ..reading import Reading
from ..table import Table


def read(raw: bytes, name: str, reading: Reading) -> Table:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            for sheet in sheets.values():
                sheet.reset_dimensions()  # some programs record a wrong size, which would cut the table short
            title, notes = _choose_sheet(sheets, name, reading.sheet)
            stored: list[list[bool]] = []
            columns, lines, lengths = collect(_sheet_rows(sheets[title], reading.skip_rows, stored), name)
    except ValueError:
        raise
    except Exception as error:  # a damaged workbook surfaces as almost any exception
        raise ValueError(f"{name} is not a readable workbook ({error}); save it again as xlsx or CSV") from None
    mask = np.array(list(zip_longest(*stored, fillvalue=False)), dtype=bool).T
    grid = Grid(columns, lines, np.full_like(lengths, len(columns)), f"sheet {quoted(title)}", None, mask, notes)
    return find_table(grid, name, reading)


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
