"""Read the columns that have been chosen as numbers."""

from dataclasses import dataclass

import numpy as np

from ekm.solution import Floats

from ...text import quoted
from ..dataset import Note, warning
from ..doubts import Doubt, DoubtError, Flag
from ..numbers import Mask, Parsed, parse, text_codes
from ..reading import Reading
from ..table import Table
from .decision import assign_roles
from .given import one_column
from .profile import Profile
from .roles import WEIGHTS, Roles

DECIMAL_COMMAS = Note("numbers have decimal commas")


@dataclass
class Columns:
    """Values by position in the table. NaN is a missing value, and a category is a code from 0."""

    roles: Roles
    features: dict[int, Floats]
    weights: dict[int, Floats]
    notes: list[Note]

    def profiles(self, table: Table) -> dict[int, Profile]:
        numbers = {j: values for j, values in self.features.items() if j not in self.roles.categories}
        return {j: Profile.of(table.names[j], values) for j, values in numbers.items()}


def choose(table: Table, reading: Reading) -> Columns:
    roles, parsed = assign_roles(table, reading)
    weights = one_column(table, reading.weights, "--weights") or roles.having(WEIGHTS)
    parsed = {j: parsed[j] for j in roles.features if j in parsed} | {j: parse(table.columns[j]) for j in weights}
    notes: list[Note] = []
    values = _settle(table, parsed, reading, notes)
    features = {j: text_codes(table.columns[j]) if j in roles.categories else values[j] for j in roles.features}
    return Columns(roles, features, {j: values[j] for j in weights}, notes)


def _settle(table: Table, columns: dict[int, Parsed], reading: Reading, notes: list[Note]) -> dict[int, Floats]:
    """Give each column one decimal mark: the one asked for, or shown by its own cells, or by the other columns."""
    written = {j: _written(table, j) for j in columns}
    for j, parsed in columns.items():
        _check_words(table, j, parsed)
    shown = {j: _marks_shown(parsed, written[j]) for j, parsed in columns.items()}
    in_file = {mark for marks in shown.values() for mark in marks}
    if len(in_file) > 1 and not reading.decimal:
        notes.append(warning("some columns have decimal points and others decimal commas; each is read its own way"))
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
            problem = "{cell} is not finite; fix it or pass {drop}" + ", or --metric precomputed for costs" * (
                not is_cost
            )
            raise table.fault(int(np.argmax(infinite)), j, problem)
        if mark == "," and DECIMAL_COMMAS not in notes:
            notes.append(DECIMAL_COMMAS)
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
        advice, way_out = "fix it or pass {drop}", [table.flag("drop", column)]
        if not parsed.numeric:
            advice, way_out = "only --metric gower can use a column of text", []
        elif table.lines is None or table.filled_lines is None:  # the format says where the data is
            pass
        elif row < 10 and not any(table.names):
            advice, way_out = "fix it, or pass --header or --skip-rows if the line is not data", []
        elif row == 0:
            advice = f"fix it, or pass {{drop}}, or --skip-rows {table.lines[0] - 1} if it is the header"
        elif row == len(table) - 1:
            advice, way_out = f"fix it, or pass {{drop}} or {table.skip_from(row)}", [table.skip_from(row)]
        raise table.fault(row, column, "{cell} is not a number; " + advice, way_out)
    if len(set(parsed.units) - {""}) > 1 or {"", "%"} <= set(parsed.units):
        signs = " and ".join(unit or "bare numbers" for unit in parsed.units)
        raise ValueError(f"{table.source}: column {table.label(column)} mixes {signs}; give it one unit")


def _by_context(table: Table, column: int, row: int, in_file: set[str], notes: list[Note]) -> str:
    """The mark of a column whose only separators are as in "1,234" or "1.234"."""
    if len(in_file) == 1:
        return next(iter(in_file))
    if "," not in table.cell(row, column):
        if table.delimiter != ";" and not in_file:
            return "."
    elif table.delimiter == "," and not in_file:
        where = f"{table.place(row)}, {table.public.title(column)}"
        notes.append(warning(f"{where}: a comma was taken to separate thousands; pass --decimal comma if it does not"))
        return "."
    cell = table.cell(row, column)
    marks = ("comma", "point") if "," in cell else ("point", "comma")
    finding = f"{table.place(row)}, {table.title(column)}: {quoted(cell)} may have decimals, and not thousands"
    raise DoubtError(table.source, [Doubt(finding, *([Flag("decimal", mark)] for mark in marks))])
