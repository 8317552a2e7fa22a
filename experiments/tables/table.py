"""A user's table as named columns."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ekm.solution import Floats, Indices

from ..text import listing, quoted, suggestion
from .dataset import Dataset, Note
from .doubts import Doubt, Fault, Flag, is_shell_safe
from .numbers import Cells, Mask, as_text, strings
from .unpack import check_shape

MOST_NAMED = 50  # more columns than this are given as ranges


@dataclass(frozen=True)
class Table:
    source: str
    names: list[str]  # "" where a column has none
    columns: list[Cells]
    origin: str
    lines: Indices | None = None  # each row's line in the file, if the file has lines
    index: tuple[int, ...] = ()  # the columns that only number or name the rows
    delimiter: str | None = None
    stored: Mask | None = None
    notes: tuple[Note, ...] = ()
    filled_lines: Indices | None = None  # every line that is not blank, skipped ones included
    numbers: dict[int, Floats] = field(default_factory=dict)  # the columns that have been read as numbers
    target: int | None = None  # the column that the format declares to be the class
    weights: int | None = None  # and the one that it declares to weight the rows
    nominal: dict[int, str] = field(default_factory=dict)  # declared not to be numbers, each with its declared type
    extras: dict[int, str] = field(default_factory=dict)  # stored beside the points, each with what it is
    parts: dict[int, range] = field(default_factory=dict)  # the columns that a column of lists was spread over
    metric: str | None = None  # the one that the format implies
    doubts: tuple[Doubt, ...] = ()
    decided: dict[str, Any] = field(default_factory=dict)  # the reading options that a sign stood in for
    problem: Dataset | None = None  # where the file gives the costs, and the rows only name the points
    names_are_data: bool = False  # in a cost matrix they are the candidates' labels
    made_from: tuple[str, ...] = ()  # the file's columns, where this matrix was built from a list of pairs

    def __len__(self) -> int:
        return len(self.columns[0])

    @property
    def public(self) -> "Table":
        """The table as records may speak of it: columns whose names are data go by position."""
        return replace(self, names=[""] * len(self.names)) if self.names_are_data else self

    def with_column(self, cells: Any, name: str, what: str) -> "Table":
        """With a last column that is no feature, unless it is asked for."""
        extras = self.extras | {len(self.columns): what}
        return replace(self, names=[*self.names, name], columns=[*self.columns, pa.array(cells)], extras=extras)

    def with_target(self, classes: Any, name: str = "class") -> "Table":
        return replace(self.with_column(classes, name, "a label"), target=len(self.columns))

    def with_weights(self, weights: Any, name: str) -> "Table":
        return replace(self.with_column(weights, name, "the file's weights"), weights=len(self.columns))

    def with_index(self, labels: list[str], name: str) -> "Table":
        """With a first column that names the rows. It is for a table whose columns have no other roles yet."""
        return replace(self, names=[name, *self.names], columns=[strings(labels), *self.columns], index=(0,))

    def name(self, column: int) -> str:
        return self.names[column] or f"column {column + 1}"

    def label(self, column: int) -> str:
        return quoted(self.names[column]) if self.names[column] else self.name(column)

    def title(self, column: int) -> str:
        return f"column {quoted(self.names[column]) if self.names[column] else column + 1}"

    def key(self, column: int) -> str:
        """The word by which ``find`` gives this column: its name, unless that is shared, or else its position."""
        name = self.names[column]
        return name if name and name == name.strip() and self.names.count(name) == 1 else self.span(column, column)

    def span(self, first: int, last: int) -> str:
        """These columns by position. A lone number would be taken for a name, if any column has that name."""
        lone = first == last and str(first + 1) not in map(_fold, self.names)
        return str(first + 1) if lone else f"{first + 1}..{last + 1}"

    def flag(self, option: str, *columns: int) -> Flag:
        """One column goes by its name, if a shell would leave that alone. Others go by position."""
        name = self.names[columns[0]]
        if len(columns) == 1 and self.key(columns[0]) == name and is_shell_safe(name):
            return Flag(option, name)
        return Flag(option, ",".join(self.span(j, j) for j in columns))

    def doubt(self, column: int, finding: str, option: str) -> Doubt:
        """That a column has the role which ``option`` gives."""
        return Doubt(f"{self.title(column)} {finding}", [self.flag(option, column)], [self.flag("keep", column)])

    def names_of(self, columns: list[int]) -> list[str]:
        """Their names; or for many columns, the first and last name of each run of neighbours."""
        if len(columns) <= MOST_NAMED:
            return [self.name(j) for j in columns]
        return [" to ".join(dict.fromkeys(map(self.name, (run[0], run[-1])))) for run in runs(columns)]

    def reasons(self, left_out: dict[int, str]) -> dict[str, str]:
        """By name. Many columns that are left out for one reason are given as runs."""
        by_reason = {reason: [j for j in left_out if left_out[j] == reason] for reason in left_out.values()}
        return {name: reason for reason, columns in by_reason.items() for name in self.names_of(columns)}

    def cell(self, row: int, column: int) -> str:
        return str(as_text(self.columns[column].slice(row, 1))[0].as_py())

    def place(self, row: int) -> str:
        return f"row {row}" if self.lines is None else f"line {self.lines[row]}"

    def skip_from(self, row: int) -> Flag:
        """The flag that leaves out this row and all below it, footnotes and comments included."""
        assert self.lines is not None and self.filled_lines is not None
        return Flag("skip_footer", int(np.count_nonzero(self.filled_lines >= self.lines[row])))

    def fault(self, row: int, column: int, problem: str, way_out: Sequence[Flag] = ()) -> Fault:
        """An error about one cell. ``{cell}`` and ``{drop}`` in ``problem`` are filled in."""

        def worded(table: Table, cell: str) -> str:
            drop = table.flag("drop", column)
            return f"{self.place(row)}, {table.title(column)}: {problem.format(cell=cell, drop=drop)}"

        return Fault(
            self.source, worded(self, quoted(self.cell(row, column))), worded(self.public, "the cell"), way_out
        )

    def find(self, words: Iterable[str], flag: str) -> list[int]:
        """Columns by name, by position from 1, by a range such as 2..5, or by a comma-separated list of these."""
        return list(dict.fromkeys(column for word in words for column in self._find(word.strip(), flag)))

    def _find(self, word: str, flag: str) -> list[int]:
        named = [j for j, name in enumerate(self.names) if name and name == word]
        named = named or [j for j in range(len(self.names)) if _fold(self.name(j)) == _fold(word)]
        if len(named) > 1:
            positions = listing(j + 1 for j in named)
            raise ValueError(f"{flag}: columns {positions} are all named {quoted(word)}; give a position instead")
        if named:
            return named
        if "," in word:
            return self.find(filter(str.strip, word.split(",")), flag)
        first, dots, last = word.partition("..")
        ends = [first, last if dots else first]
        if all(end.isdecimal() for end in ends) and 1 <= int(ends[0]) <= int(ends[1]) <= len(self.names):
            return list(range(int(ends[0]) - 1, int(ends[1])))
        known = listing(map(self.label, range(len(self.names))))
        raise ValueError(
            f"{flag}: {self.source} has no column {quoted(word)}{suggestion(word, self.names)}; it has {known}"
        )


def runs(columns: list[int]) -> list[list[int]]:
    """Split into groups of neighbours."""
    return [[j for _, j in run] for _, run in groupby(enumerate(columns), lambda pair: pair[1] - pair[0])]


def _fold(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().lstrip("#%/").split())


def from_array(array: NDArray[Any], source: str, origin: str, names: list[str] | None = None) -> Table:
    if array.dtype.names and array.ndim == 1:
        names, columns = list(array.dtype.names), [array[field] for field in array.dtype.names]
    elif array.ndim in (1, 2):
        check_shape(len(array), array.shape[1] if array.ndim == 2 else 1, source)
        columns = list(np.atleast_2d(array.T))
    else:
        raise ValueError(f"{source} holds an array of shape {array.shape}; save one with a row for each point")
    if not array.size or any(column.ndim != 1 or column.dtype.kind not in "biufUS" for column in columns):
        raise ValueError(f"{source} holds no table of real numbers (shape {array.shape}, type {array.dtype})")
    kinds = {"b": np.int8, "f": np.float64}
    cells = [pa.array(c.astype(kinds.get(c.dtype.kind, c.dtype.newbyteorder("=")))) for c in columns]
    return Table(source, names or [""] * len(cells), cells, origin)
