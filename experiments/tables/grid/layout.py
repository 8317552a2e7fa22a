"""Find the table in a grid, among blank rows, comments, titles and footnotes."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ekm.solution import Indices

from ...text import listing
from ..dataset import Note, warning
from ..numbers import Mask, packed, parse, strings, truths_as_numbers
from ..reading import Reading
from ..table import Table
from .cells import GAP, Grid, Quoted, places_of, taken
from .comments import commented_names, find_comments
from .counts import find_counts
from .header import Top, find_heading
from .row_names import check_thousands, fitted_names, index_columns
from .triangle import check_no_triangle, find_triangle

_TOP_ROWS = 200
_TOP_CELLS = 200_000
_FOOTNOTES = 20


def find_table(grid: Grid, source: str, reading: Reading) -> Table:
    written = grid
    if reading.has_truth_values:  # or rows of True and False would pass for headers and footnotes
        grid = replace(grid, columns=[truths_as_numbers(column) for column in grid.columns])
    filled = grid.filled
    rows = places_of(np.asarray(filled.any(1)))
    rows = rows[: max(0, len(rows) - (reading.skip_footer or 0))]
    comments, doubts = find_comments(grid, rows, reading)
    notes = [*grid.notes, *_skipped("comments", grid.lines[rows[comments]]), *doubts]
    rows, comment_rows = rows[~comments], rows[comments]
    if not len(rows):
        raise ValueError(f"{source} has no rows of data")
    if reading.metric != "precomputed":
        check_no_triangle(grid, rows, source, reading)
    elif reading.layout in (None, "table", "triangle") and (triangle := find_triangle(grid, rows, source, reading)):
        return replace(triangle, notes=tuple(notes))
    counts, remarks = find_counts(grid, rows, source, reading)
    rows, notes = rows[counts:], notes + remarks

    head = rows[: max(20, min(_TOP_ROWS, _TOP_CELLS // len(grid.columns)))]
    top = Top.of(grid.cells(head), grid.lines[head].tolist(), grid.quoted(head, Quoted.ALL))
    heading = find_heading(top, source, reading, square=len(rows) == top.used.sum())
    titles = heading.start if heading.header is None else heading.header
    notes += [*_skipped("titles", grid.lines[rows[:titles]]), *heading.notes]
    body = rows[heading.start :]
    if not len(body):
        raise ValueError(f"{source} has no rows of data below its header")
    if footnotes := _count_footnotes(grid, body, filled, top.numeric):
        notes += [warning(note.text) for note in _skipped("footnotes", grid.lines[body[-footnotes:]])]
        body = body[:-footnotes]

    width = int(np.flatnonzero(filled[body].any(0))[-1]) + 1
    if heading.header is None:
        _check_title(top, heading.start, width, grid.delimiter, source)
        adjacent = heading.start and top.lines[heading.start - 1] + 1 == top.lines[heading.start]
        if adjacent and reading.header is None and (named := top.filled[heading.start - 1].sum()) > 1:
            check_thousands(grid, body, named, width, source)
        names = [] if reading.header is False else commented_names(grid, comment_rows[comment_rows < body[0]], width)
    else:
        names = written.cells(rows[[heading.header]])[0][: grid.lengths[rows[heading.header]]]
        repeats = _repeats(grid, body, top.cells[heading.header]) & top.numeric.any()
        notes += _skipped("repeats of the header", grid.lines[body[repeats]])
        body = body[~repeats]
    _check_lengths(grid, body, filled, len(names), source)
    names, doubts = fitted_names(names, grid, body, width, source, reading)
    keep = [j for j in range(len(names)) if j < width or names[j]]
    return Table(
        source,
        [names[j] for j in keep],
        [packed(taken(written.columns[j], body)) for j in keep],
        f"{grid.origin}, " + ("no header" if heading.header is None else f"header on line {top.lines[heading.header]}"),
        taken(grid.lines, body),
        index_columns(grid, body, names),
        grid.delimiter,
        None if grid.stored is None else grid.stored[body][:, keep],
        (*notes, *doubts),
        grid.lines if filled.any(1).all() else grid.lines[filled.any(1)],
        decided={"header": True} if heading.by_name else {},
    )


def _check_title(top: Top, start: int, width: int, delimiter: str | None, source: str) -> None:
    """Refuse "x,y" above "1,5,2,5", which is more likely a header above decimal commas than a title."""
    if start and delimiter == "," and top.lines[start - 1] + 1 == top.lines[start]:
        whole = all(cell.lstrip("+-").isdecimal() for row in top.cells[start:] for cell in row if cell)
        if whole and (named := top.filled[start - 1].sum()) > 1:
            raise ValueError(
                f"{source}, line {top.lines[start]} has {width} cells where {named} are expected; "
                f"quote any decimal commas, or pass --skip-rows {top.lines[start - 1]} if a title is above it"
            )


def _skipped(what: str, lines: Indices) -> list[Note]:
    return [Note(f"skipped as {what}: line{'s' * (len(lines) > 1)} {listing(lines.tolist())}")] if len(lines) else []


def _count_footnotes(grid: Grid, body: Indices, filled: Mask, numeric: Mask) -> int:
    """Last rows of one piece of text, which cannot be points with their values missing."""
    usual = np.median(grid.filled_counts(body))
    for count in range(min(_FOOTNOTES, len(body) - 1), 0, -1):
        tail = body[-count:]
        apart = grid.lines[tail[0]] - grid.lines[body[-count - 1]] > 1 and np.median(np.diff(grid.lines[body])) == 1
        lone = (filled[tail].sum(1) == 1).all() and usual > 1
        if not (lone or apart):
            continue
        parsed = parse(strings(cell for row in grid.cells(tail) for cell in row))
        words, numbers = (mask.reshape(count, -1) for mask in (parsed.words, parsed.numbers))
        start = np.argmax(filled[tail], axis=1)
        if not words[np.arange(count), start].all():
            continue
        misplaced = numeric[start].all() and all(re.search("[ :]", "".join(row)) for row in grid.cells(tail))
        if lone and (apart or misplaced or (grid.lengths[tail] == 1).all()):
            return count
        if apart and not numbers.any() and words[:, numeric].any(1).all():
            return count
    return 0


def _repeats(grid: Grid, body: Indices, header: list[str]) -> Mask:
    same = np.ones(len(body), bool)
    for column, name in zip(grid.columns, header, strict=True):
        if same.any():
            same &= np.asarray(pc.equal(column, name))[body]
    return same & (not parse(strings(header)).numbers.any())


def _check_lengths(grid: Grid, body: Indices, filled: Mask, named: int, source: str) -> None:
    """Refuse rows whose cells may have slipped into the wrong columns."""
    if grid.delimiter is None:
        return
    reach = (filled * np.arange(1, filled.shape[1] + 1, dtype=np.int16)).max(1)[body]
    lengths, counts = np.unique(grid.lengths[body], return_counts=True)
    usual = int(lengths[counts.argmax()])
    spaces = grid.delimiter in (" ", GAP)
    expected = usual if spaces or not named else max(named, min(usual, named + 1))
    wrong = reach != usual if spaces else reach > expected
    if named and not spaces and (reach > named).mean() < 0.5:
        wrong, expected = reach > named, named
    if wrong.any():
        row = int(np.argmax(wrong))
        way_out = "write NA for a missing value" if reach[row] < expected else "quote any cell that holds the delimiter"
        raise ValueError(
            f"{source}, line {grid.lines[body[row]]} has {reach[row]} cells where {expected} are expected; "
            f"{way_out}, or pass --delimiter"
        )
