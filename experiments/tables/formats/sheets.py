"""Which sheet of a workbook holds the table."""

import re
from itertools import takewhile, zip_longest
from typing import Any

from ...text import listing, quoted
from ..dataset import Note, warning
from ..doubts import Doubt, DoubtError, Flag, is_shell_safe
from ..reading import Reading
from .worksheet import Worksheet

_LINES_SEEN = 100
_ABOUT_THE_DATA = (
    r"(?i).*\b(read ?me|about|info|notes?|contents|cover|legend|dictionary|codebook|meta ?data|summary)\b.*"
)

Rows = list[list[Any]]


def choose_sheet(sheets: dict[str, Any], name: str, reading: Reading) -> tuple[str, tuple[Note, ...]]:
    """The first that holds a table of numbers, unless --sheet names another."""
    by_position = {str(position): title for position, title in enumerate(sheets, 1)}
    if reading.sheet is not None:
        titles = by_position | {title.strip().casefold(): title for title in sheets}
        if title := titles.get(reading.sheet.strip().casefold()):
            return title, ()
        raise ValueError(f"{name} has no sheet {quoted(reading.sheet)}; its sheets are {listing(map(quoted, sheets))}")
    visible = [title for title, sheet in sheets.items() if sheet.sheet_state == "visible"] or list(sheets)
    filled = [title for title in visible if any(Worksheet(sheets[title]).rows())] or visible
    tops = {title: _top(sheets[title]) for title in filled}
    first, *others = [title for title in filled if _holds_numbers(tops[title])] or filled[:1]
    if not others:
        return first, ()
    largest = max(others, key=lambda title: (not _is_about(title, tops[title], tops[first]), _numbers(tops[title])))
    is_small = 2 * _numbers(tops[first]) < _numbers(tops[largest])
    if reading.is_fresh and (is_small or _is_about(first, tops[first], tops[largest])):
        positions = {title: position for position, title in by_position.items()}
        so, no = ([Flag("sheet", title if is_shell_safe(title) else positions[title])] for title in (largest, first))
        finding = f"the table may be on sheet {quoted(largest)}, and not on sheet {quoted(first)}"
        raise DoubtError(name, [Doubt(finding, so, no)])
    return first, (warning(f"other sheets hold numbers too ({listing(map(quoted, others))}); choose with --sheet"),)


def _top(sheet: Any) -> Rows:
    return [row for _, row in takewhile(lambda row: row[0] <= _LINES_SEEN, Worksheet(sheet).rows())]


def _is_number(cell: Any) -> bool:
    return str(cell).lstrip("-").replace(",", "").replace(".", "").isdigit()


def _numbers(rows: Rows) -> int:
    return sum(_is_number(cell) for row in rows for cell in row)


def _holds_numbers(rows: Rows) -> bool:
    """Whether three rows have a number, which a cover sheet's date or version does not amount to."""
    return sum(any(map(_is_number, row)) for row in rows) > 2


def _is_about(title: str, rows: Rows, other: Rows) -> bool:
    """Whether a sheet describes another: by its title, or because one of its columns lists the other's header."""
    header = max((_texts(row) for row in other[:10]), key=len)
    listed = max(len(header & _texts(column)) for column in zip_longest(*rows))
    return bool(re.fullmatch(_ABOUT_THE_DATA, title.replace("_", " "))) or 2 * listed > max(2, len(header))


def _texts(cells: Any) -> set[str]:
    return {cell.strip().casefold() for cell in cells if isinstance(cell, str) and not _is_number(cell)}
