"""Choose a table's columns and read them as numbers, saying what was left out and why."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow.compute as pc

from ekm.solution import Floats

from . import coordinates
from .dataset import WARNING
from .numbers import NO_VALUE, Mask, Parsed, as_text, is_among, matches, parse
from .reading import Reading
from .table import Table

_WEIGHTS, _TARGET = "the weights", "the target"


@dataclass
class Columns:
    """Values by position in the table. NaN is a missing value, and a category is a code from 0."""

    features: dict[int, Floats] = field(default_factory=dict)
    categories: set[int] = field(default_factory=set)
    weights: dict[int, Floats] = field(default_factory=dict)
    target: int | None = None
    left_out: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def set_aside(table: Table, reading: Reading) -> dict[int, str]:
    """The columns that have another job than to be a feature, by a flag or by the format, each with that job."""
    reasons = dict.fromkeys(table.find(reading.drop, "--drop"), "--drop")
    reasons |= dict.fromkeys(one_column(table, reading.id, "--id"), "--id")
    roles = {
        _WEIGHTS: (one_column(table, reading.weights, "--weights"), table.weights),
        _TARGET: (one_column(table, reading.target, "--target"), table.target),
    }
    taken = {*reasons, *table.find(reading.columns, "--columns"), *(j for given, _ in roles.values() for j in given)}
    for role, (given, declared) in roles.items():
        reasons |= dict.fromkeys(given or ([] if declared is None or declared in taken else [declared]), role)
    return reasons


def choose(table: Table, reading: Reading) -> Columns:
    reasons = set_aside(table, reading)
    weights = one_column(table, reading.weights, "--weights") or [j for j in reasons if reasons[j] == _WEIGHTS]
    chosen = Columns(target=next((j for j in reasons if reasons[j] == _TARGET), None))
    asked = [part for j in table.find(reading.columns, "--columns") for part in table.parts.get(j, [j])]
    everything = [j for j in range(len(table.names)) if j not in table.parts]
    if reading.metric == "haversine" and (place := coordinates.by_name(table, asked or everything)):
        reasons = dict.fromkeys(set(everything) - set(place), "not a coordinate") | reasons
        asked = place
    if asked:
        reasons = dict.fromkeys(set(everything) - set(asked), "not in --columns") | reasons
    else:
        nominal = {} if reading.metric == "gower" else table.nominal
        reasons = nominal | table.extras | dict.fromkeys(_index(table, reading), "an index") | reasons

    numeric: dict[int, Parsed] = {}
    for j in [j for j in asked or everything if j not in reasons] + weights:
        parsed = parse(table.columns[j])
        category = reading.metric == "gower" and (j in table.nominal or not parsed.numeric)
        required = j in weights or (parsed.missing.all() and _ends_a_triangle(table, reading))
        if required or ((parsed.numeric or asked) and not category):
            numeric[j] = parsed
        elif parsed.missing.all():
            reasons[j] = "empty"
        elif category:
            codes = _codes(table, j)
            if not asked and len(table) > 2 and len(np.unique(codes)) == len(table) and not np.isnan(codes).any():
                reasons[j] = "a different text in every row"
            else:
                chosen.features[j] = codes
                chosen.categories.add(j)
        else:
            reasons[j] = "text"
            chosen.notes += _near_numbers(table, j, parsed)
    values = _settle(table, numeric, reading, chosen.notes)
    chosen.weights = {j: values.pop(j) for j in weights}
    values |= chosen.features
    chosen.features = {j: values[j] for j in asked or everything if j in values}
    chosen.left_out = {j: reasons[j] for j in sorted(reasons) if table.names[j] or reasons[j] != "empty"}
    return chosen


def one_column(table: Table, word: str | None, flag: str) -> list[int]:
    found = [] if word is None else table.find([word], flag)
    if len(found) > 1:
        raise ValueError(f"{flag} takes one column")
    return found


def _ends_a_triangle(table: Table, reading: Reading) -> bool:
    """A square array with NaN on its diagonal and on one side has a column of nothing else."""
    return reading.metric == "precomputed" and table.lines is None and len(table.names) - len(table.index) == len(table)


def _index(table: Table, reading: Reading) -> tuple[int, ...]:
    square = reading.metric == "precomputed" and len(table.names) == len(table) + 1
    return (0,) if square and as_text(table.columns[0]).to_pylist() == table.names[1:] else table.index


def _codes(table: Table, column: int) -> Floats:
    text = as_text(table.columns[column])
    codes = np.asarray(pc.utf8_trim_whitespace(text).dictionary_encode().indices)
    return np.where(is_among(text, NO_VALUE), np.nan, codes)


def _near_numbers(table: Table, column: int, parsed: Parsed) -> list[str]:
    """A warning for a text column that its owner probably thinks of as numbers."""
    with_unit = matches(
        as_text(table.columns[column]), r"^[<>~]?\s*[-+]?\d[\d.,]*\s*[\pL°/²³]*$|^[A-Z]{3}\s+-?[\d.,]+$"
    )
    if not (parsed.numbers.any() or with_unit.mean() > 0.5):
        return []
    row = int(np.argmax(parsed.words))
    return [WARNING + str(table.fault(row, column, "{cell} is not a number, so the column is left out as text"))]


def _settle(table: Table, columns: dict[int, Parsed], reading: Reading, notes: list[str]) -> dict[int, Floats]:
    """Give each column one decimal mark: the one asked for, or shown by its own cells, or by the other columns."""
    written = {j: _written(table, j) for j in columns}
    for j, parsed in columns.items():
        _check_words(table, j, parsed)
    shown = {j: _marks_shown(parsed, written[j]) for j, parsed in columns.items()}
    in_file = {mark for marks in shown.values() for mark in marks}
    if len(in_file) > 1 and not reading.decimal:
        notes.append(f"{WARNING}some columns have decimal points and others decimal commas; each is read its own way")
    values, others = {}, set(range(len(table.names))) - set(columns)
    for j, parsed in columns.items():
        commonest = max(shown[j], key=shown[j].__getitem__, default="")
        mark: str = reading.decimal or commonest
        either = written[j] & parsed.numbers & (parsed.point != parsed.comma)
        if not mark and either.any():
            if not in_file and others:  # leaving a column out must not change how the rest are read
                parsed_others = ((parse(table.columns[other]), _written(table, other)) for other in others)
                in_file = {mark for p, cells in parsed_others if p.numeric for mark in _marks_shown(p, cells)}
                others = set()
            mark = _by_context(table, j, int(np.argmax(either)), in_file, notes)
        values[j] = np.where(written[j], parsed.comma, parsed.point) if mark == "," else parsed.point
        if (misfit := parsed.numbers & np.isnan(values[j])).any():
            kind = "comma" if mark == "," else "point"
            raise table.fault(int(np.argmax(misfit)), j, f"{{cell}} is not a number with a decimal {kind}; fix it")
        if reading.na:
            values[j] = np.where(np.isin(values[j], reading.na), np.nan, values[j])
        is_cost = reading.metric == "precomputed"  # there, inf means that a candidate cannot serve a point
        if (infinite := np.isneginf(values[j]) if is_cost else np.isinf(values[j])).any():
            raise table.fault(int(np.argmax(infinite)), j, "{cell} is not finite; fix it or pass --drop {column}")
        if mark == "," and "numbers have decimal commas" not in notes:
            notes.append("numbers have decimal commas")
    return values


def _marks_shown(parsed: Parsed, written: Mask) -> dict[str, int]:
    """For each decimal mark, how many cells are numbers under that mark alone."""
    only = {".": np.isnan(parsed.comma), ",": np.isnan(parsed.point)}
    return {mark: count for mark in ".," if (count := int((only[mark] & parsed.numbers & written).sum()))}


def _written(table: Table, column: int) -> Mask:
    """The cells that hold a number as text, so that its decimal mark is in question."""
    return np.ones(len(table), bool) if table.stored is None else ~table.stored[:, column]


def _check_words(table: Table, column: int, parsed: Parsed) -> None:
    if parsed.words.any():
        row = int(np.argmax(parsed.words))
        way_out = "fix it or pass --drop {column}"
        if not parsed.numeric:
            way_out = "only --metric gower can use a column of text"
        elif table.lines is None or table.filled_lines is None:  # the format says where the data is
            pass
        elif row < 10 and not any(table.names):
            way_out = "fix it, or pass --header or --skip-rows if the line is not data"
        elif row == 0:
            way_out = f"fix it, or pass --drop {{column}}, or --skip-rows {table.lines[0] - 1} if it is the header"
        elif row == len(table) - 1:
            way_out = f"fix it, or pass --drop {{column}} or {table.skip_from(row)}"
        raise table.fault(row, column, "{cell} is not a number; " + way_out)
    if len(set(parsed.units) - {""}) > 1 or {"", "%"} <= set(parsed.units):
        signs = " and ".join(unit or "bare numbers" for unit in parsed.units)
        raise ValueError(f"{table.source}: column {table.label(column)} mixes {signs}; give it one unit")


def _by_context(table: Table, column: int, row: int, in_file: set[str], notes: list[str]) -> str:
    """The mark of a column whose only separators are as in "1,234" or "1.234"."""
    if len(in_file) == 1:
        return next(iter(in_file))
    if "," not in table.cell(row, column):
        if table.delimiter != ";" and not in_file:
            return "."
    elif table.delimiter == "," and not in_file:
        problem = "the comma in {cell} was taken to separate thousands; pass --decimal comma if it does not"
        notes.append(WARNING + str(table.fault(row, column, problem)))
        return "."
    raise table.fault(row, column, "{cell} may have decimals or thousands; pass --decimal point or --decimal comma")
