"""Match a header to its columns, where the first of them may hold row names with no name above."""

import re

from ekm.solution import Indices

from ..dataset import Note, warning
from ..numbers import matches
from ..reading import Reading
from .cells import GAP, Grid, Quoted
from .header import is_index

_ROWS_SEEN = 200


def fitted_names(
    names: list[str], grid: Grid, body: Indices, width: int, source: str, reading: Reading
) -> tuple[list[str], list[Note]]:
    """A name, or "", for each column, and any warning."""
    notes, seen = [], body[:_ROWS_SEEN]
    first = grid.columns[0].take(seen).to_pylist()
    from_r = grid.quoted(seen, Quoted.FIRST).all() and grid.quoted(body[:1] - 1, Quoted.ALL).all()
    sure = from_r or bool(reading.id)
    numbered = is_index(first, strict=True) and first[0] in ("0", "1")
    if 0 < len(names) < width and not (sure or numbered or reading.columns):
        check_thousands(grid, body, len(names), width, source)
    if len(names) == width - 1 > 0 and (is_index(first) or _are_r_row_names(grid, body, 0)):
        if not (sure or numbered) and (grid.delimiter == "," or first[0].isdecimal()):
            notes.append(warning("the rows have one more cell than the header, and their first was taken as a name"))
        names = ["", *names]  # R writes no cell above its row names
    elif grid.delimiter in (" ", GAP) and len(names) > width:
        notes.append(warning("the header has more words than there are columns, so columns go by position"))
        names = []
    elif 0 < len(names) < width:
        notes.append(warning(f"the header has {len(names)} cells, and the rows have {width}"))
    names = ["" if re.fullmatch(r"Unnamed: \d+(\.\d+)?", name) else name for name in names]
    return names + [""] * (width - len(names)), notes


def index_columns(grid: Grid, body: Indices, names: list[str]) -> tuple[int, ...]:
    """The unnamed columns of row numbers at the left, as pandas and R write them."""
    unnamed = range(next((j for j, name in enumerate(names) if name), 0))
    return tuple(
        j for j in unnamed if matches(grid.columns[j].take(body), r"^\d+$").all() or _are_r_row_names(grid, body, j)
    )


def _are_r_row_names(grid: Grid, body: Indices, column: int) -> bool:
    """Row numbers, among which R calls a row that was drawn again "3.1", and row 100000 "1e+05"."""
    cells = grid.columns[column].take(body)
    if not matches(cells, r"^\d+(\.[1-9]\d*)*$|^\de\+\d\d$").all() or len(cells.unique()) < len(cells):
        return False
    again = matches(cells, r"\.")
    originals = {cell.partition(".")[0] for cell in cells.filter(again).to_pylist()}
    in_quotes = column == 0 and grid.quoted(body, Quoted.FIRST).all()
    return bool(in_quotes) or originals <= set(cells.filter(~again).to_pylist())


def check_thousands(grid: Grid, rows: Indices, named: int, width: int, source: str) -> None:
    """Refuse "Ann,1,650" below "name,sales", where a comma has split a number in two."""
    rows = rows[:_ROWS_SEEN]
    long = rows[grid.filled_counts(rows) > named]
    if grid.delimiter != "," or not len(long):
        return
    leading = [matches(column.take(long), r"^[-$€£]*[1-9]\d{0,2}$").all() for column in grid.columns[: width - 1]]
    trailing = [matches(column.take(long), r"^\d{3}(\.\d+)?$").all() for column in grid.columns[1:width]]
    if any(map(all, zip(leading, trailing, strict=True))):
        raise ValueError(
            f"{source}, line {grid.lines[long[0]]} has more cells than the header, perhaps from a comma between "
            "thousands; quote such numbers, or pass --id 1 if the first column has no header"
        )
