"""Tell comments from data that only looks like them, such as a row "% fat" or the address "12 # 4-56"."""

import re
from collections.abc import Callable

import numpy as np

from ekm.solution import Indices

from ...text import listing
from ..dataset import Note, warning
from ..numbers import Mask, matches, parse, strings
from ..reading import Reading
from .cells import GAP, Grid, Quoted, taken

COMMENT = r"(#|%|//)"
_NUMBER = r"[-+]?[\d.][-+\d.eE]*"
_LABEL = r"^(%$|%\s+\S|#\s+(of\s|\d))"  # "per cent" and "number", as they start a row's name
_COLUMNS_SEEN = 50


def remark_cutter(sample: list[str], delimiter: str) -> Callable[[str], str]:
    """What disarms a lone quote in a comment line, and cuts a remark that follows a line's last number."""
    spaces = delimiter in (" ", GAP)
    mark = r"\s" if spaces else re.escape(delimiter)
    remark = re.compile(rf'((?:^|{mark}) ?{_NUMBER})\s+#\s([^"{"" if spaces else mark}]*)$')
    remarks = [found[2] for line in sample if "#" in line and (found := remark.search(line))]
    ends = parse(strings(re.split(mark, line.strip())[-1] for line in sample[1:] if "#" not in line))
    # A remark follows a column of numbers. Where every line has one, only its being words can show that.
    cuts = ends.numeric if len(ends.missing) else all(re.match(r"\s*[^\W\d]{2}", text) for text in remarks)

    def cut(line: str) -> str:
        if '"' in line and line.count('"') % 2:
            return line.replace('"', "") if re.match(rf"\s*{COMMENT}+\s", line) else line
        return remark.sub(r"\1\n", line) if cuts and "#" in line and not line.lstrip().startswith("#") else line

    return cut


def find_comments(grid: Grid, rows: Indices, reading: Reading) -> tuple[Mask, list[Note]]:
    """Which of the rows are comments, and a warning about those that may not be."""
    first = taken(grid.columns[0], rows)
    marked = matches(first, f"^{COMMENT}") & ~matches(first, r"^#(N/A|[A-Z/0]+[!?])$")
    if reading.comments is not None or not marked.any():
        return marked & bool(reading.comments), []
    counts = grid.filled_counts(rows)
    spaced = matches(first, rf"^{COMMENT}+(\s|$)")
    plain = ~(marked & spaced)
    full = counts >= (np.median(counts[plain]) if plain.any() else np.inf)
    numbers = np.sum([parse(column.take(rows)).numbers for column in grid.columns[:_COLUMNS_SEEN]], axis=0)
    numbered = parse(first.filter(~marked)).numeric  # then "#3.5,2" is a row that was commented out
    data = full & (numbers > 0) & (~spaced | (not np.any(numbers * ~marked))) & (not numbered)
    header = full & (numbers == 0) & (counts > 1) & (np.cumsum(~marked & (counts > 1)) == 0)
    header &= matches(first, "^[#%]$") & (grid.delimiter not in (" ", GAP))
    comments = marked & ~data & ~header
    if numbered or not np.any(numbers * ~marked):
        return comments, []

    # Among named rows, a marked one with all its numbers is a row that was commented out, or one with such a name.
    top = int(np.argmin(marked))
    in_body = (np.arange(len(rows)) > top) | (numbers[top] > 0)
    whole = (numbers > 0) & (numbers >= np.median(numbers[~marked & (numbers > 0)]) - (counts < counts.max()))
    doubtful = comments & whole & in_body & (grid.lengths[rows] == np.median(grid.lengths[rows[~marked]]))
    doubtful &= ~matches(first, f"^{COMMENT}+$") | (grid.delimiter not in (" ", GAP))
    percent_comments = (comments & ~doubtful & matches(first, "^%")).any()
    quoted = grid.quoted(rows, Quoted.FIRST, Quoted.ALL)
    named = quoted | (matches(first, _LABEL) & ~(matches(first, "^%") & percent_comments))
    notes = [
        warning(f"{verdict}: line{'s' * (len(lines) > 1)} {listing(lines.tolist())}")
        for verdict, lines in (
            ("taken as data (pass --comments to skip them)", grid.lines[rows[doubtful & named & ~quoted]]),
            ("taken as comments (pass --no-comments if they are data)", grid.lines[rows[doubtful & ~named]]),
        )
        if len(lines)
    ]
    return comments & ~(doubtful & named), notes


def commented_names(grid: Grid, comments: Indices, width: int) -> list[str]:
    """The names in a last comment such as "# x y", which is how NumPy writes a header."""
    if not len(comments):
        return []
    cells = grid.cells(comments[-1:])[0]
    names = [name for name in [re.sub(r"^(#+|//|%+$)\s*", "", cells[0]), *cells[1:]] if name]
    return names if len(names) == width and not parse(strings(names)).numbers.any() else []
