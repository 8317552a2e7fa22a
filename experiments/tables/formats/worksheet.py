"""The cells that a worksheet holds. openpyxl's own rows would also spell out every blank up to the furthest cell."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

_WIDEST_GAP = 256  # a cell with more empty columns than this to its left is no part of the table

Place = tuple[int, int]  # a line from 1, and a column from 0


@dataclass
class Worksheet:
    sheet: Any  # openpyxl's, read-only
    strays: list[Place] = field(default_factory=list)
    unsaved: list[Place] = field(default_factory=list)  # formulas with no result
    zeros: list[Place] = field(default_factory=list)  # formulas whose result is 0, which may be a placeholder
    calculated: bool = False  # whether any formula has another result

    def rows(self, skip: int = 0) -> Iterator[tuple[int, list[Any]]]:
        """Each row that holds a value, with its line."""
        book, width = self.sheet.parent, 0
        with self.sheet._get_source() as source:
            parser = _SheetParser(
                source, self.sheet._shared_strings, True, book.epoch, book._date_formats, book._timedelta_formats
            )
            for line, cells in parser.parse():
                row: list[Any] = []
                for cell in sorted(cells, key=lambda cell: cell["column"]) if line > skip else ():
                    column, value = cell["column"] - 1, cell["value"]
                    if cell["formula"]:
                        self._note_formula((line, column), cell)
                    if value is not None and column - width > _WIDEST_GAP:
                        self.strays.append((line, column))
                    elif value is not None:
                        row += [None] * (column - len(row)) + [value]
                        width = max(width, len(row))
                if row:
                    yield line, row

    def _note_formula(self, place: Place, cell: dict[str, Any]) -> None:
        if cell["value"] is None and cell["data_type"] != "str":  # "str" marks a result that is empty text
            self.unsaved.append(place)
        elif cell["value"] == 0:
            self.zeros.append(place)
        else:
            self.calculated = True


class _SheetParser(WorkSheetParser):  # type: ignore[misc]
    def parse_cell(self, element: Any) -> dict[str, Any]:
        return {**super().parse_cell(element), "formula": element.find(FORMULA_TAG) is not None}
