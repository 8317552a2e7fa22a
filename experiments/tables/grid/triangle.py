"""Half of a symmetric cost matrix, with its other half blank or left off: rows that grow or shrink by one cell."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from ekm.distances.matrix_checks import FEWEST_POINTS, FULL_SIMILARITY
from ekm.solution import Floats, Indices

from ..doubts import Doubt, DoubtError, Flag
from ..names import LABELS
from ..numbers import NO_NUMBER, Mask, is_among, parse, strings
from ..reading import Reading
from ..table import Table
from .cells import Grid


@dataclass(frozen=True)
class Stairs:
    """The rows of a triangle, and what stands above them."""

    rows: Indices
    present: Mask  # the cells of those rows that hold a label or a cost
    first: list[str]  # each row's cell in the table's first column
    column: int  # which that is
    header: list[str]
    count: int | None  # of points, where a line gives it, as in PHYLIP

    @property
    def lower(self) -> bool:
        return bool(self.present[0].sum() < self.present[-1].sum())


def find_triangle(grid: Grid, rows: Indices, source: str, reading: Reading) -> Table | None:
    """The whole matrix, if the rows are a triangle."""
    if not (stairs := _stairs(grid, rows)):
        return None
    labelled = _is_labelled(stairs, source, reading)
    costs = stairs.present.copy()
    costs[:, stairs.column] &= not labelled
    lengths, starts = costs.sum(1), costs.argmax(1)
    ends = costs.shape[1] - costs[:, ::-1].argmax(1)
    unbroken = ((ends - starts == lengths) | (lengths == 0)).all()
    if lengths.min() > 1 or not unbroken or (stairs.lower and len(set(starts[lengths > 0])) > 1):
        return None
    at_row, at_column = np.nonzero(costs)
    cells = pa.concat_arrays(grid.columns).take(at_column * len(grid.lines) + stairs.rows[at_row])
    edge = np.cumsum(lengths) - (1 if stairs.lower else lengths)  # the cells nearest to the diagonal
    diagonal = lengths.min() == 1 and _is_diagonal(_values(cells), edge)
    n = int(lengths.max()) + (not diagonal)
    names = _names(stairs, labelled, n)
    if (names and len(names) != n) or stairs.count not in (None, n):
        raise ValueError(
            f"{source} is a triangle of costs between {n:,} points, and it names or counts "
            f"{stairs.count or len(names):,}; check that no row is lost, and write 0 on the diagonal"
        )
    half = np.tril_indices(n, diagonal - 1) if stairs.lower else np.triu_indices(n, 1 - diagonal)
    places = np.full((n, n), len(cells))
    places[half] = places.T[half] = np.arange(len(cells))
    cells = pa.concat_arrays([cells, strings(["0"])])
    form = f"{'a lower' if stairs.lower else 'an upper'} triangle {'with' if diagonal else 'without'} its diagonal"
    columns = [cells.take(column) for column in places]
    table = Table(source, names or [""] * n, columns, f"{grid.origin}, {form}", delimiter=grid.delimiter)
    corner = stairs.header[0] if len(stairs.header) > n else ""
    return table.with_index(names, corner) if labelled else table


def check_no_triangle(grid: Grid, rows: Indices, source: str, reading: Reading) -> None:
    """Name the way out for a triangle that is read as points, which would only be called ragged or incomplete."""
    if reading.columns or reading.drop or reading.missing != "error" or not (stairs := _stairs(grid, rows)):
        return
    longest = grid.cells(stairs.rows[[-1 if stairs.lower else 0]])[0][stairs.column + 1 :]
    if len(stairs.rows) >= FEWEST_POINTS and not parse(strings(longest)).words.any():
        finding = "its rows have every length, so it may be a triangle of costs"
        raise DoubtError(source, [Doubt(finding, [Flag("metric", "precomputed")], [])])


def _stairs(grid: Grid, rows: Indices) -> Stairs | None:
    if len(rows) < 2 or abs(np.diff(_present(grid, rows[-2:]).sum(1))[0]) != 1:
        return None
    present = _present(grid, rows)
    steps = np.diff(present.sum(1))
    start = int(np.flatnonzero(np.append(True, steps != steps[-1]))[-1])
    column = int(grid.filled[rows].any(0).argmax())
    start += _is_above(grid, rows[start:], column)
    padded = len(set(grid.lengths[rows[start:]])) == 1
    if len(rows) - start < 2 + padded:  # two rows of one length are more likely a matrix with a value missing
        return None
    first = grid.columns[column].take(rows[start:]).to_pylist()
    above = [[cell for cell in row if cell] for row in grid.cells(rows[:start][-10:])]
    header = above.pop() if above and _is_header(above[-1], first) else []
    count = int(above.pop()[0]) if above and len(above[-1]) == 1 and above[-1][0].isdecimal() else None
    if any(parse(strings(row)).numeric for row in above):
        return None
    return Stairs(rows[start:], present[start:], first, column, header, count)


def _present(grid: Grid, rows: Indices) -> Mask:
    return np.column_stack([~is_among(column.take(rows), NO_NUMBER) for column in grid.columns])


def _is_above(grid: Grid, rows: Indices, column: int) -> bool:
    """Whether the first row is a header, a title or a count, which by chance has the length of a step."""
    top, second = (parse(strings(row[column:])).words for row in grid.cells(rows[:2]))
    if top[1:].any() or top[0] != second[0]:
        return True
    lone, *below = ([cell for cell in row if cell] for row in grid.cells(rows[:10]))
    zero_ends = not _values(strings(row[-1] for row in below)).any()
    return len(lone) == 1 and zero_ends and len({row[0] for row in below}) > 1 and _values(strings(lone))[0] != 0


def _is_header(cells: list[str], first: list[str]) -> bool:
    if len(cells) < max(2, len(first) - 1):
        return False
    counting = [[str(start + j) for j in range(len(cells))] for start in (0, 1)]
    return not parse(strings(cells)).numeric or cells in counting or len(set(first) - set(cells)) <= 1


def _is_labelled(stairs: Stairs, source: str, reading: Reading) -> bool:
    first, present = stairs.first, stairs.present
    if not all(first) or len(set(first)) < len(first):
        return False
    indented = not stairs.lower and not present[-2, stairs.column + 1]
    named = stairs.header[-len(first) :] == first
    if reading.id or named or indented or present.sum(1).min() > 1 or not parse(strings(first)).numeric:
        return True
    values = _values(strings(first))
    if values[0] == 0 and stairs.count in (None, len(first)) and not (np.diff(values) == 1).all():
        return False
    if stairs.count is None and (np.diff(values) == 1).all() and len(first) > 2 and reading.layout is None:
        finding = "the first column may be labels, and not costs"
        raise DoubtError(source, [Doubt(finding, [Flag("id", "1")], [Flag("layout", "triangle")])])
    return stairs.count == len(first) and values[0] != 0


def _is_diagonal(values: Floats, edge: Indices) -> bool:
    """Zeros, or else the one largest value, as in a matrix of similarities."""
    own, others, largest = values[edge], np.delete(values, edge), values.max()
    return not own.any() or bool(largest in FULL_SIMILARITY and (own == largest).all() and (others < largest).any())


def _names(stairs: Stairs, labelled: bool, n: int) -> list[str]:
    if not labelled:
        return stairs.header
    if len(stairs.first) == n:
        return stairs.first
    # R prints no row for the point that has no cost in it, and only the header names that one.
    extra = [name for name in stairs.header if name not in stairs.first]
    if len(extra) > 1:
        extra = [name for name in extra if not re.fullmatch(f"{LABELS.corner}|{LABELS.thing}", name)] or extra[1:]
    return extra + stairs.first if stairs.lower else stairs.first + extra


def _values(cells: pa.Array) -> Floats:
    return parse(cells).either
