"""The flags that several commands share: the values of K, where data is, and how to read it."""

import argparse
import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from ..tables.registry import LAYOUTS
from ..text import quoted, terminal
from .once import YesOrNoOnce

if TYPE_CHECKING:
    from ..datasets.library import Library
    from ..tables.reader import Loaded
    from ..tables.reading import Reading

WITH_ROLES = 3  # the first format of certificates whose reading options hold the roles that were decided
_MOST_NUMBERS = 100_000


def k_values(text: str) -> list[int]:
    return sorted(set(whole_numbers(text, "values of K", least=1, example="5, 2..10 or 2,5,9")))


def whole_numbers(text: str, what: str, least: int, example: str) -> list[int]:
    """Numbers and rising ranges, written 2..5 or 2-5, with commas between them."""
    numbers: list[int] = []
    for part in text.split(","):
        found = re.fullmatch(r"\s*([0-9]{1,10})\s*(?:(?:\.\.|-)\s*([0-9]{1,10})\s*)?", part)
        span = range(int(found[1]), int(found[2] or found[1]) + 1) if found else range(0)
        if not span or span[0] < least or span[-1] >= 2**31:
            raise argparse.ArgumentTypeError(
                f"give {what} as whole numbers from {least} to 2^31 - 1, as {example}, not {text!r}"
            )
        if len(numbers) + len(span) > _MOST_NUMBERS:
            raise argparse.ArgumentTypeError(f"give at most {_MOST_NUMBERS:,} {what}")
        numbers += span
    return numbers


def add_library_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--data-dir", metavar="DIR", help="a folder of data sets, searched first (or EKM_DATA_DIR)")
    parser.add_argument("--offline", action="store_true", help="never download")


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("choosing and preparing columns").add_argument
    add("--columns", action="append", metavar="A,B", help="use only these: names, positions from 1, or ranges (2..5)")
    add("--drop", action="append", metavar="A,B", help="leave these out")
    add("--keep", action="append", metavar="A,B", help="these are features as they stand, whatever they look like")
    add("--id", action="append", metavar="COLUMN", help="a column that names the rows")
    add("--weights", metavar="COLUMN", help="the column that weights the rows")
    add("--target", metavar="COLUMN", help="the column of known classes, to score the clusters against")
    add("--missing", choices=("error", "drop", "median"), help="what to do about missing values (default: error)")
    add("--na", action="append", metavar="NUMBER", help="a number that marks a missing value, such as -999")
    add("--scale", choices=("none", "standard", "minmax"), help="rescale each column (default: none)")
    add("--metric", help="sqeuclidean (default), any scipy metric, haversine, gower, floor-euclidean or precomputed")
    add = parser.add_argument_group("reading the file (all found automatically)").add_argument
    add("--sheet", metavar="NAME", help="the sheet of a workbook, the file in a zip, or the variable in a .mat")
    add("--header", action=YesOrNoOnce, help="whether the first row names the columns")
    add("--delimiter", metavar="MARK", help="comma, semicolon, tab, space, or any one character")
    add("--decimal", metavar="MARK", help="point or comma")
    add("--encoding", metavar="NAME", help="such as utf-8, cp1250 or shift_jis")
    add("--comments", action=YesOrNoOnce, help="whether #, %% and // start comments")
    add("--skip-rows", type=int, metavar="N", help="ignore the first N lines")
    add("--skip-footer", type=int, metavar="N", help="ignore the last N rows that are not blank; 0 keeps a total")
    add("--layout", choices=LAYOUTS, help="the format of a text file, or the form of a table of costs")


def reading_from(args: argparse.Namespace) -> "Reading":
    from ..tables.reading import Reading

    given = {key: value for key, value in vars(args).items() if key in Reading.model_fields and value is not None}
    reading = Reading.parse(given, "bad option")
    others = [*reading.drop, *reading.id, reading.weights or "", reading.target or ""]
    if both := _words(reading.keep) & _words(others):
        raise ValueError(f"--keep and another flag both name {quoted(min(both))}; a column has one role")
    return reading


def _words(lists: Iterable[str]) -> set[str]:
    return {word.strip().casefold() for text in lists for word in text.split(",")} - {""}


def open_data(source: str, library: "Library", reading: "Reading") -> "Loaded":
    """Read a file, a pipe, standard input or a named set, and say what was read."""
    from ..datasets.dataset import Unavailable
    from ..tables.reader import read
    from ..tables.unpack import read_bytes

    path = Path(source).expanduser()
    try:
        if source == "-" or (path.exists() and not path.is_dir()):
            content = path.absolute() if source != "-" and path.is_file() else read_bytes(source)  # a pipe is read once
            loaded = read(content, "standard input" if source == "-" else source, reading)
        else:
            loaded = library.open(source, reading)
    except Unavailable as error:
        raise ValueError(f"{source} is unavailable: {error}") from None
    tell(loaded.dataset.notes)
    return loaded


def tell(notes: Iterable[object]) -> None:
    for note in notes:
        print(terminal(str(note)), file=sys.stderr)
