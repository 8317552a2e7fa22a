"""``--labels``: the user's table, with each row's cluster, medoid and distance."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...files import replacing
from ...page.escape import csv_cell
from ...tables.columns.values import DECIMAL_COMMAS
from ...tables.names import OUR_CLUSTERS, OUR_DETAILS
from ...tables.numbers import Cells, as_text, matches, parse
from ...tables.table import Table
from .result import Solved

_SHEET_ROWS = 1_048_575
_SHEET_COLUMNS = 16_384
_BATCH_ROWS = 10_000
_ADDED = 3  # columns for each K


def check_fits(path: Path, table: Table, solutions: int) -> None:
    width = len(_own_columns(table)) + _ADDED * solutions
    if path.suffix.lower() == ".xlsx" and (len(table) > _SHEET_ROWS or width > _SHEET_COLUMNS):
        raise ValueError(
            f"a worksheet holds {_SHEET_ROWS:,} rows of {_SHEET_COLUMNS:,} columns; write --labels as .csv or .parquet"
        )


def is_labels(path: Path) -> bool:
    """Whether the file ends with the columns that are added here. If the user has added more, it is theirs."""
    try:
        names = _header(path)
    except Exception:  # a file of another kind surfaces as almost any exception
        return False
    return re.fullmatch(f"{OUR_CLUSTERS},{OUR_DETAILS},{OUR_DETAILS}", ",".join(names[-_ADDED:])) is not None


def _header(path: Path) -> list[str]:
    if path.suffix.lower() == ".parquet":
        import pyarrow.parquet

        return list(pyarrow.parquet.read_schema(path).names)
    if path.suffix.lower() == ".xlsx":
        from openpyxl import load_workbook

        with path.open("rb") as book:
            (sheet,) = load_workbook(book, read_only=True).worksheets
            return [str(name) for name in next(sheet.values)]
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return re.split("[,;\t]", ",".join(next(csv.reader(stream))))


def _own_columns(table: Table) -> range:
    """A column of lists stays one column."""
    return range(min((part.start for part in table.parts.values()), default=len(table.names)))


def write_labels(path: Path, results: list[Solved]) -> None:
    table, suffix = results[0].loaded.table, path.suffix.lower()
    own = _own_columns(table)
    names, columns = [table.name(j) for j in own], [table.columns[j] for j in own]
    if table.lines is not None:  # its cells are text, however they are stored
        columns = [as_text(cells) if pa.types.is_dictionary(cells.type) else cells for cells in columns]
    as_numbers = suffix in (".parquet", ".xlsx")
    for result in results:
        for stem, cells in _added_columns(result, comma=not as_numbers and _has_decimal_commas(result)).items():
            name = stem if len(results) == 1 else f"{stem}_k{result.k}"
            while name.casefold() in map(str.casefold, names):
                name += "_new"
            names.append(name)
            columns.append(cells)
    with replacing(path) as scratch:
        if suffix == ".parquet":
            import pyarrow.parquet

            pyarrow.parquet.write_table(pa.table(_typed(columns, results[0]), names=names), scratch)
            return
        for j in table.index:
            names[j] = table.names[j]  # an index with no name is known as one when the file is read again
        if suffix == ".xlsx":
            _write_workbook(scratch, names, _typed(columns, results[0]))
        else:
            _write_text(scratch, names, columns, "\t" if suffix == ".tsv" else ";" if table.delimiter == ";" else ",")


def _added_columns(result: Solved, comma: bool) -> dict[str, Cells]:
    """With a value for each row of the table, but for the rows that were dropped."""
    rows, labels = result.loaded.dataset.rows, result.solution.labels
    points = np.full(len(result.loaded.table), -1)
    points[slice(None) if rows is None else rows] = np.arange(len(labels))
    distances = pa.array(result.solution.distances)
    added = {
        "cluster": pa.array(labels),
        "medoid": pa.array(result.medoid_names).take(labels),
        "distance": pc.replace_substring(as_text(distances), ".", ",") if comma else distances,
    }
    return {name: cells.take(pa.array(points, mask=points < 0)) for name, cells in added.items()}


def _has_decimal_commas(result: Solved) -> bool:
    return DECIMAL_COMMAS in result.loaded.dataset.notes


def _typed(columns: list[Cells], result: Solved) -> list[Cells]:
    """Numbers as numbers, for formats that tell them from text. Ids such as 007 stay as they were written."""
    typed = list(columns)
    for j, cells in enumerate(columns):
        if pa.types.is_string(cells.type) and j in result.loaded.table.numbers:
            values = result.loaded.table.numbers[j]
            typed[j] = pa.array(values, mask=np.isnan(values))
        elif pa.types.is_string(cells.type) and matches(cells, r"^(-?(0|[1-9]\d{0,14}))?$").all():
            parsed = parse(cells)
            typed[j] = pa.array(parsed.point, mask=parsed.missing).cast(pa.int64())
    return typed


def _rows(columns: list[Cells]) -> Iterator[tuple[Any, ...]]:
    for start in range(0, len(columns[0]), _BATCH_ROWS):
        yield from zip(*(cells.slice(start, _BATCH_ROWS).to_pylist() for cells in columns), strict=True)


def _write_text(path: Path, names: list[str], columns: list[Cells], delimiter: str) -> None:
    texts = [as_text(cells) for cells in columns]
    for j, cells in enumerate(texts):
        if (matches(cells, r"^\s*[=+@-]") & (~parse(cells).numbers | matches(cells, "^="))).any():
            texts[j] = pa.array(map(csv_cell, cells.to_pylist()), pa.string())
    # Excel takes a file for UTF-8 only if it has the mark, which plain ASCII is better without.
    plain = "".join(names).isascii() and not any(matches(cells, r"[^\x00-\x7f]").any() for cells in texts)
    with path.open("w", encoding="utf-8" if plain else "utf-8-sig", newline="") as stream:
        writer = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
        writer.writerow(map(csv_cell, names))
        writer.writerows(_rows(texts))


def _write_workbook(path: Path, names: list[str], columns: list[Cells]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("clusters")

    def cell(value: Any) -> Any:
        if value is None or isinstance(value, int | float):
            return value
        text = Cell(sheet, row=1, column=1, value=ILLEGAL_CHARACTERS_RE.sub("\ufffd", str(value)))
        text.data_type = "s"  # or "=1+1" would be stored as a formula
        return text

    sheet.append([cell(name) for name in names])
    for row in _rows(columns):
        sheet.append([cell(value) for value in row])
    book.save(path)
