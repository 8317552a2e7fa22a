"""CSV and its kin: find the dialect, and leave the parsing to the csv module."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from statistics import multimode
from typing import Any

import numpy as np
from clevercsv import Detector

from ...text import quoted
from ..doubts import Doubt, DoubtError, Flag
from ..grid.cells import GAP, Grid, Quoted, Row, collect
from ..grid.comments import COMMENT, remark_cutter
from ..grid.layout import find_table
from ..numbers import TRUTHS, is_among, matches, parse, strings
from ..reading import Reading
from ..table import Table
from ..unpack import check_text
from .capacitated import check_not_capacitated

DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", GAP: "spaces", " ": "spaces"}
_SAMPLE_LINES = 200
_SAMPLE_CHARACTERS = 1 << 19
_DETECTED_LINES, _DETECTED_CHARACTERS = 30, 500  # the last of the sample, clear of any titles


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    quote: str = '"'
    escape: str | None = None

    def reader(self, lines: Iterable[str], strict: bool = False) -> Any:
        if self.delimiter == GAP:
            lines = (re.sub(r"\s{2,}", "\t", line.strip()) for line in lines)
        elif self.delimiter == " ":
            lines = (line.replace("\t", " ").strip() for line in lines)
        return csv.reader(
            lines,
            delimiter="\t" if self.delimiter == GAP else self.delimiter,
            quotechar=self.quote,
            escapechar=self.escape,
            skipinitialspace=True,
            strict=strict,
        )


def read(text: str, name: str, reading: Reading) -> Table:
    if text[:100].lstrip().lower().startswith(("<!doctype", "<html", "<?xml")):
        raise ValueError(f"{name} is HTML or XML; save the table as CSV or xlsx")
    if not (reading.columns or reading.layout or reading.as_given):
        check_not_capacitated(text, name)
    csv.field_size_limit(1 << 24)
    skip, delimiter = reading.skip_rows, reading.delimiter
    if not skip and (hint := re.match(r'"?sep=(.)"?[,;\t ]*(\n|$)', text, re.I)):
        skip, delimiter = 1, delimiter or hint[1]
    sample = _sample(_lines(text, skip))
    delimiter = delimiter or _delimiter(sample, name, reading)
    check_text(text, delimiter, name)
    cut = remark_cutter(sample, delimiter) if reading.comments is not False else str
    quoting = bytearray()
    records = _records(_lines(text, skip), _quoting("".join(sample), delimiter), cut, quoting, name)
    columns, lines, lengths = collect(records, name)
    origin = f"separated by {DELIMITERS.get(delimiter, quoted(delimiter))}" if len(columns) > 1 else "one cell a line"
    return find_table(Grid(columns, lines, lengths, origin, delimiter, quoting=np.asarray(quoting)), name, reading)


def _lines(text: str, skip: int) -> Iterator[str]:
    """The lines, of which the first ``skip`` are made blank. A list of them all would dwarf the text."""
    lines = (found[0] for found in re.finditer(r".*\n|.+", text))
    return chain(("\n" for _ in islice(lines, skip)), lines)


def _sample(lines: Iterable[str]) -> list[str]:
    sample: list[str] = []
    size = 0
    for line in lines:
        if line.strip(" \t\n,;") and not re.match(rf"\s*{COMMENT}\s", line):
            sample.append(line)
            size += len(line)
        if len(sample) == _SAMPLE_LINES or (size > _SAMPLE_CHARACTERS and len(sample) > 2):
            break
    return sample


def _delimiter(sample: list[str], name: str, reading: Reading) -> str:
    rest = [line.strip() for line in sample[1:]]
    if rest and all(re.fullmatch(r"[+-]?[\d.]+(,\d+)?", line) for line in rest) and any("," in line for line in rest):
        if reading.decimal == ",":
            return ";"
        if "," not in sample[0] and reading.decimal is None:
            finding = "each line may be one number with a decimal comma, and not two"
            raise DoubtError(name, [Doubt(finding, [Flag("decimal", "comma")], [Flag("delimiter", "comma")])])
    body = [line[:_DETECTED_CHARACTERS].strip(" \n") for line in sample[len(sample) // 3 :][-_DETECTED_LINES:]]
    found = Detector().detect("\n".join(body), delimiters=list("\t;|,"))
    mark = str((found and found.delimiter) or ",")
    if mark in ";|":
        return mark
    # clevercsv does not know runs of blanks, and takes the tabs or the decimal commas among them for the delimiter.
    is_spaced_matrix = reading.metric == "precomputed" and any(re.search(r"\d -?\d", line) for line in body)
    return max([mark, " "] if is_spaced_matrix else [mark, GAP, " "], key=lambda each: _fit(sample, each, reading))


def _fit(sample: list[str], delimiter: str, reading: Reading) -> tuple[int, bool]:
    """How many rows it splits into the usual number of cells, and whether it leaves no run of numbers unsplit."""
    rows = list(Dialect(delimiter).reader(sample))
    width = max(multimode(map(len, rows[len(rows) // 3 :])), default=0)
    regular = [row for row in rows if len(row) == width]
    cells = strings(cell.strip() for row in regular for cell in row)
    numbers = parse(cells).numbers | (is_among(cells, chain(*TRUTHS)) & reading.has_truth_values)
    unsplit = matches(cells, r"^[-+\d.,]+( +[-+\d.,]+)+$") & (~numbers | (delimiter == GAP))
    return (len(regular), 2 * int(unsplit.sum()) < len(regular)) if width > 1 and numbers.any() else (0, False)


def _quoting(sample: str, delimiter: str) -> Dialect:
    edge = re.escape(delimiter[0])
    if re.search(rf"(?m)(^|{edge}) ?'[^'\n]*'({edge}|$)", sample) and '"' not in sample:
        return Dialect(delimiter, "'")
    may_escape = re.search(rf'\\"(?!{edge}|\n|$)', sample)
    if may_escape and (found := Detector().detect(sample, delimiters=[delimiter[0]])) and found.escapechar == "\\":
        return Dialect(delimiter, escape="\\")
    return Dialect(delimiter)


def _records(
    lines: Iterable[str], dialect: Dialect, cut: Callable[[str], str], quoting: bytearray, name: str
) -> Iterator[Row]:
    """The rows. How each is quoted is added to ``quoting``."""
    record: list[str] = []

    def noted() -> Iterator[str]:
        for line in lines:
            record.append(line if record else cut(line))  # inside quotes, nothing is a comment
            yield record[-1]

    start, above = 1, list[str]()
    try:
        for cells in dialect.reader(noted()):
            if len(record) > 1:
                _check_quotes(record, above, dialect)
            quoting.append(_quoted(record[0], cells, dialect) if dialect.quote in record[0] else Quoted.NOT_FIRST)
            yield start, cells
            start, above = start + len(record), record[-1:]
            record.clear()
    except csv.Error:
        raise ValueError(f"{name}, line {start}: a quote is opened and not closed; close or remove it") from None


def _check_quotes(record: list[str], above: list[str], dialect: Dialect) -> None:
    # An unclosed quote swallows the rows below it, and only a strict parse notices.
    list(dialect.reader(record, strict=True))
    # Two lone quotes, such as ditto marks, close each other around lines that are whole rows.
    counts = {line.count(dialect.delimiter) for line in above + record}
    if above and len(counts) == 1 and counts != {0}:
        raise csv.Error


def _quoted(line: str, cells: list[str], dialect: Dialect) -> Quoted:
    if not line.lstrip().startswith(dialect.quote) or dialect.delimiter in cells[0]:  # then it needs its quotes
        return Quoted.NOT_FIRST
    return Quoted.ALL if line.count(dialect.quote) >= 2 * len(cells) else Quoted.FIRST
