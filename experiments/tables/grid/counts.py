"""A first line that counts the points below it, as in "150" or "150 4"."""

import numpy as np

from ekm.solution import Indices

from ..dataset import Note, warning
from ..doubts import Doubt, DoubtError, Flag
from ..numbers import parse, strings
from ..reading import Reading
from .cells import Grid, Quoted

_MOST_COUNTS = 3  # points, columns and clusters
_FEWEST_POINTS = 3  # below this, a match is as likely to be chance
_ROWS_SEEN = 50


def find_counts(grid: Grid, rows: Indices, source: str, reading: Reading) -> tuple[int, list[Note]]:
    """How many of the first rows hold only counts, and the notes to say so."""
    if len(rows) < _FEWEST_POINTS or not _are_counts(grid, rows[:1]):
        return 0, []
    width = int(np.median(grid.filled_counts(rows[1:])))
    two_lines = width > 1 and (grid.filled_counts(rows[:2]) == 1).all() and _are_counts(grid, rows[:2])
    head, below = np.split(rows, [1 + two_lines])
    counts = [int(cell) for row in grid.cells(head) for cell in row if cell]
    if not len(below):
        return 0, []
    no_data = sum(not parse(strings(row)).numbers.any() for row in grid.cells(below[[0, -1]]))  # a header, or "EOF"
    points, line = len(below) - no_data, int(grid.lines[head[-1]])
    if two_lines or len(counts) != width:
        padded = grid.lengths[head[0]] == grid.lengths[below[-1]]  # then it may be a point with values missing
        if points in counts[:2] and not (padded and counts[1:] and counts[1] not in (width, width - 1)):
            return len(head), [Note(f"line {line} counts the points, and was skipped", is_warning=bool(padded))]
        if len(counts) == 1 and not padded and not no_data and reading.missing == "error" and reading.header is None:
            raise ValueError(
                f"{source}, line {line} seems to promise {counts[0]:,} points, and there are {points:,}; "
                f"the file may be cut short, or pass --skip-rows {line}"
            )
    elif reading.header is None and points >= _FEWEST_POINTS:
        return _as_wide_as_a_point(counts, points, grid.cells(below[:_ROWS_SEEN]), line, source)
    return 0, []


def _are_counts(grid: Grid, rows: Indices) -> bool:
    cells = [cell for row in grid.cells(rows) for cell in row if cell]
    whole = all(cell.isdecimal() and len(cell) < 12 for cell in cells)
    bare = grid.filled[rows, 0] & ~grid.quoted(rows, Quoted.FIRST, Quoted.ALL)
    return whole and len(cells) <= _MOST_COUNTS and bool(bare.all())


def _as_wide_as_a_point(
    counts: list[int], points: int, below: list[list[str]], line: int, source: str
) -> tuple[int, list[Note]]:
    """Counts such as "9 2" above nine points of two columns, which only their values can tell from a point."""
    whole = [all(cell.lstrip("-").isdecimal() for cell in row if cell) for row in below]
    doubt = [warning(f"line {line} was taken as a point; pass --skip-rows {line} if it counts the points")]
    if counts[:2] not in ([points], [points, len(counts)], [len(counts), points]):
        cut_short = counts[1:2] == [len(counts)] and counts[0] > points
        return 0, doubt if (points in counts or cut_short) and 2 * sum(whole) < len(whole) else []
    if len(counts) == 1 and any(whole):
        return 0, doubt
    columns = [parse(strings(row[j] for row in below)).point for j in range(len(counts))]
    if all(whole) and all(column.min() <= n <= column.max() for n, column in zip(counts, columns, strict=True)):
        finding = f"line {line} may be counts, and not a point"
        raise DoubtError(source, [Doubt(finding, [Flag("skip_rows", line)], [Flag("header", False)])])
    return 1, [warning(f"line {line} counts the points, and was skipped; pass --no-header if it is a point")]
