"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import numpy as np
import openpyxl
from openpyxl.utils import get_column_letter

from ...text import listing, quoted
from ..dataset import warning
from ..grid.cells import Grid, Row, collect
from ..grid.layout import find_table
from ..reading import Reading
from ..table import Table
from .sheets import choose_sheet
from .worksheet import Place, Worksheet

_RECALCULATE = "open the workbook in a spreadsheet program and save it"


def read(raw: bytes, name: str, reading: Reading) -> Table:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            title, notes = choose_sheet(sheets, name, reading)
            sheet, stored = Worksheet(sheets[title]), list[list[bool]]()
            columns, lines, lengths = collect(_as_text(sheet.rows(reading.skip_rows), stored), name)
    except ValueError:
        raise
    except Exception as error:  # a damaged workbook surfaces as almost any exception
        raise ValueError(f"{name} is not a readable workbook ({error}); save it again as xlsx or CSV") from None
    if sheet.strays:
        notes += (warning(f"skipped as too far from the table: {_addresses(sheet.strays)}"),)
    unsaved = sheet.unsaved + (sheet.zeros if not sheet.calculated and _awaits_calculation(raw) else [])
    mask = np.array(list(zip_longest(*stored, fillvalue=False)), dtype=bool).T
    grid = Grid(columns, lines, np.full_like(lengths, len(columns)), f"sheet {quoted(title)}", None, mask, notes)
    try:
        table = find_table(grid, name, reading)
    except ValueError as error:
        raise _unsaved_error(name, unsaved) if unsaved else error from None
    return _check_formulas(table, unsaved, reading) if unsaved else table


def _as_text(rows: Iterator[tuple[int, list[Any]]], stored: list[list[bool]]) -> Iterator[Row]:
    for line, cells in rows:
        stored.append([isinstance(cell, int | float) for cell in cells])
        yield line, ["" if cell is None else str(cell) for cell in cells]


def _awaits_calculation(raw: bytes) -> bool:
    """XlsxWriter saves 0 as every formula's result, and asks for all to be calculated on opening."""
    return bool(re.search(rb'fullCalcOnLoad="(1|true)"', zipfile.ZipFile(io.BytesIO(raw)).read("xl/workbook.xml")))


def _check_formulas(table: Table, unsaved: list[Place], reading: Reading) -> Table:
    """Refuse a formula without a result where a value of the problem may be, and warn of any other."""
    asked, dropped = table.find(reading.columns, "--columns"), table.find(reading.drop, "--drop")
    wanted = [(line, j) for line, j in unsaved if j not in dropped and (j in asked or not asked)]
    lines = table.lines
    if inside := [(line, j) for line, j in wanted if lines is None or lines[0] <= line <= lines[-1]]:
        raise _unsaved_error(table.source, inside)
    note = warning(f"skipped as formulas with no saved result: {_addresses(wanted)}; to use them, {_RECALCULATE}")
    return replace(table, notes=(*table.notes, note)) if wanted else table


def _unsaved_error(name: str, places: list[Place]) -> ValueError:
    return ValueError(
        f"{name} has formulas with no saved result ({_addresses(places)}); {_RECALCULATE}, or choose other --columns"
    )


def _addresses(places: list[Place]) -> str:
    return listing((f"{get_column_letter(column + 1)}{line}" for line, column in places), 5)
