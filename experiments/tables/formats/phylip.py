"""PHYLIP's distances: a count, then each point's name and its row, which may be wrapped over several lines."""

import re
from collections.abc import Callable

from ..grid.cells import Grid, Row, collect
from ..grid.layout import find_table
from ..reading import Reading
from ..table import Table
from ..unpack import check_text

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_START = re.compile(r"\s*(\d+)[ \t]*\n\s*\S")
_FEWEST_POINTS = 3


def recognises(text: str, name: str) -> bool:
    return bool(_rows(text))


def read(text: str, name: str, reading: Reading) -> Table:
    check_text(text, " ", name)
    if not (rows := _rows(text)):
        raise ValueError(f"{name} should be the number of points, and then each one's name and distances")
    columns, lines, lengths = collect((row for row in rows if row[0] > reading.skip_rows), name)
    return find_table(Grid(columns, lines, lengths, "PHYLIP", " "), name, reading)


def _rows(text: str) -> list[Row]:
    """The count and each point's row, if they form a triangle or a square."""
    if not (start := _START.match(text)) or not _FEWEST_POINTS <= (n := int(start[1][:9])) <= len(text) ** 0.5:
        return []
    count, *lines = ((number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip())
    rising = list(range(1, n + 1))
    with_diagonal = [length + 1 for length in rising]
    shapes = (rising, rising[::-1], with_diagonal, with_diagonal[::-1], [n + 1] * n)
    # A wrapped line starts with a number. Where names are numbers too, only its indent shows it.
    for is_wrapped in (_starts_with_a_number, lambda line: line[0].isspace() and _starts_with_a_number(line)):
        rows = _joined(lines, is_wrapped)
        if [len(cells) for _, cells in rows] in shapes and all(_NUMBER.fullmatch(cells[-1]) for _, cells in rows[1:-1]):
            return [(count[0], [str(n)]), *rows]
    return []


def _starts_with_a_number(line: str) -> bool:
    return bool(_NUMBER.fullmatch(line.split(None, 1)[0]))


def _joined(lines: list[tuple[int, str]], is_wrapped: Callable[[str], bool]) -> list[Row]:
    rows: list[Row] = []
    for number, line in lines:
        words = line.split()
        if rows and is_wrapped(line):
            rows[-1][1].extend(words)
        else:
            name_length = next((at for at in range(1, len(words)) if _NUMBER.fullmatch(words[at])), len(words))
            rows.append((number, [" ".join(words[:name_length]), *words[name_length:]]))
    return rows
