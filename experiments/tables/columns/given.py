"""The roles that need no judgement: those that flags give, that a format declares, and that text or gaps imply."""

import re

import numpy as np

from ekm.distances.coordinates import latitude_and_longitude

from ...text import quoted
from ..doubts import Doubt
from ..numbers import Parsed, as_text, holds_lists, matches, parse, strings, text_codes, truths_as_numbers
from ..reading import Reading
from ..table import Table
from .roles import ID, TARGET, WEIGHTS, Roles

_WITH_UNIT = r"^[<>~]?\s*[-+]?\d[\d.,]*\s*[\pL°/²³]*$|^[A-Z]{3}\s+-?[\d.,]+$"
_NUMBER = r"\d[\d.,]*"
_MOST_UNITS = 2
_CELLS_SEEN = 1000


def set_aside(table: Table, reading: Reading) -> dict[int, str]:
    """The columns that have another job than to be a feature, by a flag or by the format, each with that job."""
    reasons = dict.fromkeys(table.find(reading.drop, "--drop"), "--drop")
    reasons |= dict.fromkeys(table.find(reading.id, "--id"), ID)
    roles = {
        WEIGHTS: (one_column(table, reading.weights, "--weights"), table.weights),
        TARGET: (one_column(table, reading.target, "--target"), table.target),
    }
    taken = {*reasons, *listed(table, reading), *(j for given, _ in roles.values() for j in given)}
    for role, (given, declared) in roles.items():
        reasons |= dict.fromkeys(given or ([] if declared is None or declared in taken else [declared]), role)
    return reasons


def listed(table: Table, reading: Reading) -> list[int]:
    """The columns that --columns or --keep names."""
    return list(dict.fromkeys(table.find(reading.columns, "--columns") + table.find(reading.keep, "--keep")))


def one_column(table: Table, word: str | None, flag: str) -> list[int]:
    found = [] if word is None else table.find([word], flag)
    if len(found) > 1:
        raise ValueError(f"{flag} takes one column")
    return found


def by_flags_and_format(table: Table, reading: Reading) -> Roles:
    vouched = [part for j in listed(table, reading) for part in table.parts.get(j, [j])]
    everything = [j for j in range(len(table.names)) if j not in table.parts]
    wanted, unwanted = (vouched, "not in --columns") if reading.columns else (everything, "")
    if reading.metric == "haversine" and (place := latitude_and_longitude([table.names[j] for j in wanted])):
        wanted = vouched = [wanted[at] for at in place]
        unwanted = "not a coordinate"
    if unwanted:
        reasons = dict.fromkeys(set(everything) - set(wanted), unwanted)
    else:
        nominal = {} if reading.metric == "gower" else table.nominal
        declared = nominal | table.extras | dict.fromkeys(_index(table, reading), "an index")
        reasons = {j: reason for j, reason in declared.items() if j not in vouched}
    reasons |= set_aside(table, reading)
    return Roles([j for j in wanted if j not in reasons], reasons, set(vouched))


def _index(table: Table, reading: Reading) -> tuple[int, ...]:
    square = reading.metric == "precomputed" and len(table.names) == len(table) + 1
    return (0,) if square and as_text(table.columns[0]).to_pylist() == table.names[1:] else table.index


def by_content(table: Table, roles: Roles, reading: Reading) -> dict[int, Parsed]:
    """Leave out empty columns and text, unless the user has listed them."""
    numeric = {}
    for j in roles.features:
        if holds_lists(table.columns[j]) and j not in roles.vouched:
            roles.left_out[j] = "lists of numbers"
            continue
        has_truths = reading.has_truth_values and (j in roles.vouched or not reading.settled)
        parsed = parse(truths_as_numbers(table.columns[j]) if has_truths else table.columns[j])
        category = reading.metric == "gower" and (j in table.nominal or not parsed.numeric)
        ends_a_triangle = parsed.missing.all() and _is_square_array(table, reading)
        if ends_a_triangle or ((parsed.numeric or j in roles.vouched) and not category):
            numeric[j] = parsed
        elif parsed.missing.all():
            roles.left_out[j] = "empty"
        elif not category:
            roles.left_out[j] = "text"
            roles.doubts += _nearly_numbers(table, j, parsed)
        elif j not in roles.vouched and len(table) > 2 and _names_the_rows(table, j):
            roles.left_out[j] = "a different text in every row"
        else:
            roles.categories.add(j)
    roles.features = [j for j in roles.features if j not in roles.left_out]
    return numeric


def _is_square_array(table: Table, reading: Reading) -> bool:
    """A triangle with NaN on its diagonal and on one side has a column of nothing else."""
    return reading.metric == "precomputed" and table.lines is None and len(table.names) - len(table.index) == len(table)


def _names_the_rows(table: Table, column: int) -> bool:
    codes = text_codes(table.columns[column])
    return len(np.unique(codes)) == len(table) and not np.isnan(codes).any()


def _nearly_numbers(table: Table, column: int, parsed: Parsed) -> list[Doubt]:
    """A column of text that its owner probably thinks of as numbers, such as "12 kg"."""
    cells = as_text(table.columns[column]).filter(parsed.words)[:_CELLS_SEEN]
    units = {re.sub(r"[-+\d.,\s]", "", cell) for cell in cells.to_pylist()}
    if len(units) > _MOST_UNITS or not (parsed.numbers.sum() > 1 or matches(cells, _WITH_UNIT).all()):
        return []
    digits = strings(found[0] if (found := re.search(_NUMBER, cell)) else "" for cell in cells.to_pylist())
    if parsed.numbers.sum() <= 1 and not parse(digits).numeric:  # such as the date 31.12.2024
        return []
    row = int(np.argmax(parsed.words))
    cell = f"{quoted(table.cell(row, column))} on {table.place(row)}"
    finding = f"{table.title(column)} may be no feature: {cell} is not a number"
    return [Doubt(finding, [table.flag("drop", column)], [])]
