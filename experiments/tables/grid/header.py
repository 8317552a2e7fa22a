"""Decide from the top rows of a grid where the data starts, and which row names the columns."""

import re
from dataclasses import dataclass

import numpy as np

from ekm.solution import Floats

from ..dataset import Note, warning
from ..doubts import Doubt, DoubtError, Flag
from ..migration import labels_for
from ..names import LABELS, Labels
from ..numbers import Mask, parse, strings
from ..reading import Reading

_YEARS = np.arange(1800, 2101)
_ABOVE_TEXT = r"(?i:(.*[ ._])?(name|code)|country|countries|state|region|province|area|entity|geo|company|land|pays)"
_FEWEST_BELOW = 4  # rows, for one year to be told from their values
_FEWEST_SORTED = 7  # names, for their order to be no chance
_FAR, _FAR_BESIDE_WORDS = 10, 2


@dataclass(frozen=True)
class Top:
    """The first rows of a grid, with what kind of thing each cell is."""

    cells: list[list[str]]
    lines: list[int]
    values: Floats
    words: Mask
    filled: Mask
    numeric: Mask  # by column
    quoted: Mask  # by row: whether every cell is in quotes

    @classmethod
    def of(cls, cells: list[list[str]], lines: list[int], quoted: Mask) -> "Top":
        shape = (len(cells), len(cells[0]))
        parsed = parse(strings(cell for row in cells for cell in row))
        values = parsed.either.reshape(shape)
        words = parsed.words.reshape(shape)
        below = slice(len(cells) // 2, None)  # clear of any titles
        numeric = (~np.isnan(values[below])).sum(0) >= np.maximum(1, words[below].sum(0))
        return cls(cells, lines, values, words, np.array([[bool(c) for c in row] for row in cells]), numeric, quoted)

    @property
    def numbers(self) -> Mask:
        return np.logical_not(np.isnan(self.values))

    @property
    def used(self) -> Mask:
        """The columns that hold something below any titles."""
        return np.asarray(self.filled[len(self.cells) // 2 :].any(0))


@dataclass(frozen=True)
class HeaderLines:
    header: int | None
    start: int  # the first row of data
    notes: tuple[Note, ...] = ()
    by_name: bool = False  # whether only its words showed a row of numbers to be the header


def find_heading(top: Top, source: str, reading: Reading, square: bool) -> HeaderLines:
    """``square`` says that the whole grid has as many rows as columns."""
    numbers, words = (mask[:, top.numeric].sum(1) for mask in (top.numbers, top.words))
    filled, width = top.filled.sum(1), top.used.sum()
    broad = (2 * filled > width) | (filled >= width - 1)  # an index column has no name
    if not top.numeric.any():
        first = int(np.argmax(filled))
        return HeaderLines(None, 0) if reading.header is False else HeaderLines(first, first + 1)
    wordy = words > numbers
    first = _first_data_row(top, (numbers > 0) & ~wordy & broad, wordy & (filled >= width))
    above = [row for row in range(first) if wordy[row] and broad[row] and (filled[row] > 1 or _alone_is_name(top, row))]
    if above and reading.header is not False:
        # The fullest row; among equals the first below the last blank line, since units go under the names.
        block = np.cumsum(np.diff(top.lines, prepend=0) > 1)
        header = max(above, key=lambda row: (min(filled[row], width), block[row], -row))
        start = header + 1
        if start < first and not numbers[start] and (words[start] > 1 or _is_units(top.cells[start])):
            note = warning(f"line {top.lines[start]} has no numbers, and was skipped as a second header row")
            return HeaderLines(header, start + 1, (note,))
        return HeaderLines(header, start)
    # With no row of names, only rows too narrow to be data are titles.
    start = next((row for row in range(first) if not _is_title(top, row, bool(broad[row]))), first)
    notes: tuple[Note, ...] = ()
    if start and top.lines[start - 1] + 1 == top.lines[start]:
        notes = (warning(f"line {top.lines[start - 1]} has too few cells for a header or a point; skipped"),)
    if reading.header is False:
        return HeaderLines(None, start, notes)
    if reading.is_fresh and not reading.header and _has_words_of_a_header(top, start, reading):
        return HeaderLines(start, start + 1, notes, by_name=True)
    named, more = (True, ()) if reading.header else _numbers_are_names(top, start, source, reading, square)
    return HeaderLines(start, start + 1, notes + more) if named else HeaderLines(None, start, notes + more)


def _first_data_row(top: Top, like_data: Mask, like_header: Mask) -> int:
    """The first row that looks like data, other than a line such as "Year, 2024" above the header."""
    first = int(np.argmax(like_data))
    header = int(np.argmax(like_header))
    if like_header.any() and first < header < min(10, len(top.cells) // 2 + 1) and like_data[header:].any():
        apart = top.lines[header] - top.lines[header - 1] > 1
        labelled = top.words[:header, np.argmax(top.used)].all()
        if labelled and (apart or top.numeric[np.argmax(top.used)]):
            return header + int(np.argmax(like_data[header:]))
    return first


def _is_units(cells: list[str]) -> bool:
    return all(re.fullmatch(r"[-–=]*|\(.*\)|\[.*\]", cell) for cell in cells)


def _alone_is_name(top: Top, row: int) -> bool:
    """A lone cell names the last column (the one before is an index), or is in a file of one column."""
    return bool(top.filled[row, np.flatnonzero(top.used)[-1]]) or (row == 0 and top.used.sum() == 1)


def _is_title(top: Top, row: int, broad: bool) -> bool:
    if not top.words[row].any() or (broad and top.filled[row].sum() > 1):
        return False
    # "Ann,," among named rows is a point with its values missing; "Ann,3," is one in any case.
    return not (top.numbers[row] & top.numeric).any() or bool((top.words[row] & top.numeric).any())


def _numbers_are_names(
    top: Top, row: int, source: str, reading: Reading, square: bool
) -> tuple[bool, tuple[Note, ...]]:
    """Whether a first row of numbers is a header: pandas' 0, 1, 2, years, wavelengths or a matrix's labels."""
    used = np.flatnonzero(top.used)
    cells, values, below = [top.cells[row][j] for j in used], top.values[row, used], slice(row + 1, None)
    labels = [other[used[0]] for other in top.cells[below]]
    if not labels:
        return False, ()
    line = f"line {top.lines[row]}"
    taken = (warning(f"{line} was taken as the header; pass --no-header if it is data"),)
    if len(cells) > 1 and np.isnan(values[0]) and cells[1 : len(labels) + 1] == labels[: len(cells) - 1]:
        return True, ()
    if not cells[0] and all(cells[1:]) and is_index(labels, strict=True):
        return True, ()
    if top.quoted[row] and not top.quoted[below].any():  # as R writes names that are numbers
        return True, ()
    if reading.metric == "precomputed" and _labels_candidates(
        cells, labels, top.values[row:, used], labels_for(reading)
    ):
        return True, ()
    if cells == [str(j) for j in range(len(cells))]:
        printed_as_floats = any(all(not other[j].lstrip("-").isdigit() for other in top.cells[below]) for j in used)
        if printed_as_floats:
            return True, taken
        if len(cells) > 1 and not (square and reading.metric == "precomputed"):
            raise DoubtError(source, [header_doubt(f"{line} may be a numbered header, and not a point")])
        return False, (warning(f"{line} was taken as data; pass --header if it is a numbered header"),)
    short = cells[1:] if not cells[0] else cells[:-1] if not cells[-1] else []  # nothing stands above an index
    counting = short in ([str(j + first) for j in range(len(short))] for first in (0, 1))
    if len(short) > 1 and is_index(labels) and (counting or short[: len(labels)] == labels[: len(short)]):
        return True, taken if cells[0] else ()
    return _series_of_names(top, row, source, taken, reading)


def _labels_candidates(cells: list[str], labels: list[str], values: Floats, names: Labels) -> bool:
    """Whether a row is a corner and then ids, as above a pivot table."""
    corner, ids = cells[0], cells[1:]
    whole = all(re.fullmatch(r"\d+(\.0)?", cell) for cell in ids)
    if not ids or not whole or len(set(ids)) < len(ids) or not all(labels) or not np.diagonal(values, 1).any():
        return False
    word_above_numbers = np.isnan(values[0, 0]) and not np.isnan(values[1:, 0]).any()
    return bool(not corner or word_above_numbers or re.fullmatch(f"{names.corner}|{names.thing}", corner))


def _series_of_names(
    top: Top, row: int, source: str, taken: tuple[Note, ...], reading: Reading
) -> tuple[bool, tuple[Note, ...]]:
    """Years and evenly spaced numbers may name columns. They are data if they fit among the rows below."""
    own, rest = top.values[row, top.numbers[row]], top.values[row + 1 :, top.numbers[row]]
    if not np.isfinite(own).all() or np.abs(own).max(initial=0) > 1e9 or not len(own):
        return False, ()
    steps, labelled = np.diff(own), top.words[row].any()
    close = (np.abs(steps) <= 25).all() and ((steps > 0).all() or (steps < 0).all())
    years = close and _are_years(own).all() and _are_years(rest).mean() < 0.5
    even = len(own) > 2 and steps[0] != 0 and np.allclose(steps, steps[0]) and not np.allclose(np.diff(rest[0]), steps)
    if (years and len(own) + labelled > 2) or (even and (top.words[row] & top.numeric).any()):
        return True, taken
    apart = ~((own >= rest).any(0) & (own <= rest).any(0))
    likely = (years and (labelled or apart.all())) or (even and (len(own) > 3 or (len(rest) > 2 and apart.all())))
    if likely and not reading.as_given:
        if years and _are_unlike(own, rest, _FAR_BESIDE_WORDS if labelled else _FAR):
            return True, ()
        raise DoubtError(source, [header_doubt(f"line {top.lines[row]} may name the columns, and not be a point")])
    return False, ()


def _has_words_of_a_header(top: Top, row: int, reading: Reading) -> bool:
    """Whether a row is a corner and the candidates' ids, or else years beside a word such as "Country"."""
    used, below = np.flatnonzero(top.used), top.cells[row + 1 :]
    cells = [top.cells[row][j] for j in used]
    if not below or not top.words[row].any():
        return False
    if reading.metric == "precomputed":
        return _labels_candidates(cells, [other[used[0]] for other in below], top.values[row:, used], LABELS)
    own = top.values[row, top.numbers[row]]
    if len(below) < _FEWEST_BELOW or not len(own) or not _are_years(own).all():
        return False
    return any(
        _names_its_column(top.cells[row][j], [other[j] for other in below]) for j in np.flatnonzero(top.words[row])
    )


def _names_its_column(cell: str, below: list[str]) -> bool:
    """By being such a name, as "Country Code" is, or by standing out from texts that are all alike or in order."""
    if cell in below:
        return False
    if len(set(below)) == 1 or (len(set(below)) >= _FEWEST_SORTED and below == sorted(below) and cell > below[0]):
        return True
    is_name = re.compile(f"{LABELS.thing}|{LABELS.corner}|{_ABOVE_TEXT}").fullmatch
    return bool(is_name(cell)) and not any(map(is_name, below))


def _are_unlike(years: Floats, below: Floats, times: float) -> bool:
    """Whether the values below are mostly fractions, or all so many times larger or smaller."""
    known = np.abs(below[~np.isnan(below)])
    if len(known) < _FEWEST_BELOW:
        return False
    return bool(np.mean(known % 1 > 0) > 0.8 or known.min() > times * years.max() or times * known.max() < years.min())


def header_doubt(finding: str) -> Doubt:
    return Doubt(finding, [Flag("header", True)], [Flag("header", False)])


def _are_years(values: Floats) -> Mask:
    return np.isin(values, _YEARS)


def is_index(cells: list[str], strict: bool = False) -> bool:
    """Whether cells could be row names: all different, and words or whole numbers (counting up by one, if strict)."""
    if not all(cells) or len(set(cells)) < len(cells):
        return False
    if all(cell.isdecimal() for cell in cells):
        return not strict or [int(cell) - int(cells[0]) for cell in cells] == list(range(len(cells)))
    return not parse(strings(cells)).numeric
