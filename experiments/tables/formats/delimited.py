"""CSV and its kin: find the dialect, and leave the parsing to the csv module."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from ...text import quoted
from ..grid import COMMENT, GAP, Grid, Row, collect
from ..layout import find_table
from ..numbers import matches, parse, strings
from ..reading import Reading
from ..table import Table

DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", GAP: "spaces", " ": "spaces"}
_SAMPLE_LINES = 200
_SAMPLE_CHARACTERS = 1 << 19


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
    if text[:100].lstrip().lower().startswith(("[{", "[[", "[\n", '{"', "{\n", "<!doctype", "<html", "<?xml")):
        raise ValueError(f"{name} is JSON, HTML or XML; save the table as CSV or xlsx")
    rows, delimiter = _split(text, name, reading)
    columns, lines, lengths = collect(rows, name)
    origin = f"separated by {DELIMITERS.get(delimiter, quoted(delimiter))}" if len(columns) > 1 else "one cell a line"
    return find_table(Grid(columns, lines, lengths, origin, delimiter), name, reading)


def _split(text: str, name: str, reading: Reading) -> tuple[Iterator[Row], str]:
    """The records of a text, and its delimiter."""
    csv.field_size_limit(1 << 24)
    lines = [line + "\n" for line in text.split("\n")]
    lines[: reading.skip_rows] = ["\n"] * min(reading.skip_rows, len(lines))
    delimiter = reading.delimiter
    if lines and (hint := re.fullmatch(r'"?sep=(.)"?[,;\t ]*\n', lines[0], re.I)):
        delimiter, lines[0] = delimiter or hint[1], "\n"
    sample = _sample(lines)
    delimiter = delimiter or _delimiter(sample, name, reading)
    if "#" in text:
        lines = [_without_remark(line, delimiter) if "#" in line else line for line in lines]
    return _records(lines, _quoting("".join(sample), delimiter), name), delimiter


def _without_remark(line: str, delimiter: str) -> str:
    """Disarm a lone quote in a comment line, and cut a comment that follows a line's last number."""
    if re.match(r"\s*#+\s", line):
        return line.replace('"', "") if line.count('"') % 2 else line
    mark = r"\s" if delimiter in (" ", GAP) else re.escape(delimiter)
    inside = '"' if delimiter in (" ", GAP) else '"' + mark
    return re.sub(rf"((?:^|{mark}) ?[-+]?[\d.][-+\d.eE]*)\s+#\s[^{inside}]*$", r"\1\n", line)


def _sample(lines: list[str]) -> list[str]:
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
    """General sniffers go by regular rows alone, and "1,5;2,5" is regular in two ways; numbers tell them apart."""
    rest = [line.strip() for line in sample[1:]]
    if rest and all(re.fullmatch(r"[+-]?[\d.]+(,\d+)?", line) for line in rest) and any("," in line for line in rest):
        if reading.decimal == ",":
            return ";"
        if "," not in sample[0] and reading.decimal is None:
            raise ValueError(
                f"{name} may be one column of decimals or two columns; pass --decimal comma or --delimiter comma"
            )
    present = [mark for mark in DELIMITERS if mark.isspace() or any(mark in line for line in sample)]
    best = max(present, key=lambda mark: _score(sample, mark))
    splits, numbers, *_ = _score(sample, best)
    return best if splits and (numbers or best not in (" ", GAP)) else ","


def _score(sample: list[str], delimiter: str) -> tuple[bool, bool, int, bool]:
    """In order of weight: it splits the rows, gives numbers, gives rows of one length, and leaves nothing unsplit."""
    rows = [[cell.strip() for cell in row] for row in Dialect(delimiter).reader(sample)]
    width, _ = Counter(map(len, rows[len(rows) // 3 :])).most_common(1)[0] if rows else (0, 0)
    regular = [row for row in rows if len(row) == width]
    cells = strings(cell for row in regular for cell in row)
    numbers = parse(cells).numbers
    stronger = "".join(list(DELIMITERS)[: list(DELIMITERS).index(delimiter)]).strip(" ")
    unsplit = matches(cells, r"^[-+\d.,]+( +[-+\d.,]+)+$") & (~numbers | (delimiter == GAP))
    if stronger:
        unsplit |= matches(cells, f"[{stronger}]") & ~numbers
    return width > 1, bool(numbers.any()), len(regular), bool(2 * unsplit.sum() < len(regular))


def _quoting(sample: str, delimiter: str) -> Dialect:
    edge = re.escape(delimiter[0])
    if re.search(rf"(?m)(^|{edge}) ?'[^'\n]*'({edge}|$)", sample) and '"' not in sample:
        return Dialect(delimiter, "'")
    if re.search(rf'\\"(?!{edge}|\n|$)', sample):
        from clevercsv import Detector

        if (found := Detector().detect(sample, delimiters=[delimiter[0]])) and found.escapechar == "\\":
            return Dialect(delimiter, escape="\\")
    return Dialect(delimiter)


def _records(lines: list[str], dialect: Dialect, name: str) -> Iterator[Row]:
    reader, start = dialect.reader(lines), 0
    try:
        for cells in reader:
            if reader.line_num > start + 1:
                # An unclosed quote swallows the rows below it, and only a strict parse notices.
                list(dialect.reader(lines[start : reader.line_num], strict=True))
                # Two lone quotes, such as ditto marks, close each other around lines that are whole rows.
                counts = {line.count(dialect.delimiter) for line in lines[max(0, start - 1) : reader.line_num]}
                if start and len(counts) == 1 and counts != {0}:
                    raise csv.Error
            yield start + 1, cells
            start = reader.line_num
    except csv.Error:
        raise ValueError(f"{name}, line {start + 1}: a quote is opened and not closed; close or remove it") from None
