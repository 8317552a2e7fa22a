"""Warnings about columns that are used, though they may be ids or classes, or hold markers of missing values."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ekm.solution import Floats

from ..text import listing
from .columns import Columns
from .dataset import WARNING
from .names import CLASS, ID, JOINED_ID, OUR_CLUSTERS, PLACEHOLDER, THING
from .table import Table

_MOST_CLASSES = 20
_MOST_ODD_CODES = 8  # such as 2 and 4, which do not count up from 0 or 1
_MOST_CLASSES_AMONG_FRACTIONS = 100  # whole numbers stand out more where no other column has them
_FEWEST_ROWS = 6  # with fewer, any pattern in the values may be chance
_FEWEST_RISING = 10
_LONG_ID = 10_000
_DWARFS = 100  # how many times the other columns' typical values an id is
_MOSTLY_DISTINCT = 0.9  # public sets repeat some ids
_MARKER = r"-9{2,}(\.9+)?|9{3,}(\.9+)?|-999\.25|-(7777|8888|32767|32768|2147483648)|65535"
_SHORT_MARKERS = (-9, 99)  # real values too, so they must repeat
_HUGE = 1e19  # fill values such as 1e20 and 9.97e36


@dataclass(frozen=True)
class Profile:
    """A column's name and values."""

    name: str
    known: Floats  # without the missing ones

    @cached_property
    def whole(self) -> bool:
        return bool(len(self.known) and (self.known == np.floor(self.known)).all())

    @cached_property
    def levels(self) -> Floats:
        return np.unique(self.known)

    @property
    def distinct(self) -> bool:
        return len(self.levels) == len(self.known)

    @property
    def consecutive(self) -> bool:
        return self.whole and self.distinct and bool(np.ptp(self.known) == len(self.known) - 1)

    @property
    def rising(self) -> bool:
        return bool((np.diff(self.known) > 0).all())

    def has_few_levels(self, most: int = _MOST_CLASSES) -> bool:
        return self.whole and 2 <= len(self.levels) <= min(most, len(self.known) / 2)

    def is_named(self, *patterns: str) -> bool:
        return any(re.fullmatch(pattern, self.name) for pattern in patterns)


def profiles(table: Table, chosen: Columns) -> dict[int, Profile]:
    numbers = {j: values for j, values in chosen.features.items() if j not in chosen.categories}
    return {j: Profile(table.names[j], _known(values)) for j, values in numbers.items()}


def _known(values: Floats) -> Floats:
    missing = np.isnan(values)
    return values[~missing] if missing.any() else values


def column_warnings(table: Table, chosen: Columns) -> list[str]:
    columns, notes = profiles(table, chosen), []
    for j, column in columns.items():
        word, first = table.word(j), j == 0
        start = f"{WARNING}column {word}"
        if column.is_named(OUR_CLUSTERS) and column.whole:
            notes.append(f"{start} looks like earlier clusters, and is used; pass --drop {word} or --target {word}")
        elif _has_class_name(column) or (chosen.target is None and _has_class_values(j, columns)):
            flag = "--target" if chosen.target is None else "--drop"
            notes.append(f"{start} looks like a class, and is used; pass {flag} {word} to leave it out")
        elif _is_id(column) or (first and _is_leading_id(column, [columns[k] for k in columns if k != j])):
            notes.append(f"{start} looks like an id, and is used; pass --id {word} to leave it out")
        elif first and not column.name and len(columns) > 1 and all(table.names[k] for k in columns if k != j):
            notes.append(f"{start} has no name, as an index has none, and is used; pass --id {word} to leave it out")
    nominal = [j for j, reason in chosen.left_out.items() if reason == table.nominal.get(j)]
    if len(nominal) > len(chosen.features):
        notes.append(f"{WARNING}most columns are not numbers, and are left out; pass --metric gower to use them")
    return notes


def _has_class_name(column: Profile) -> bool:
    return (column.is_named(CLASS) and column.whole) or column.is_named("(?i)target|label|class")


def _has_class_values(j: int, columns: dict[int, Profile]) -> bool:
    """Few whole numbers, where the other columns have many. A column with a real name must show more signs."""
    column = columns[j]
    if len(column.known) < _FEWEST_ROWS or len(columns) < 2 or not column.has_few_levels(_MOST_CLASSES_AMONG_FRACTIONS):
        return False
    edge = j in (min(columns), max(columns))
    among_fractions = not any(other.whole for k, other in columns.items() if k != j)
    alone = among_fractions or not any(other.has_few_levels() for k, other in columns.items() if k != j)
    in_blocks = np.count_nonzero(np.diff(column.known)) < len(column.levels)
    codes = column.levels[0] in (-1, 0, 1) and column.levels[-1] <= len(column.levels) + 1
    if column.is_named(PLACEHOLDER) and edge and (codes or len(columns) > 2):
        few = column.has_few_levels(_MOST_CLASSES if codes else _MOST_ODD_CODES)
        return among_fractions or (few and bool(alone or (in_blocks and codes)))
    return bool(codes and alone and column.has_few_levels() and (in_blocks or (edge and among_fractions)))


def _is_id(column: Profile) -> bool:
    if len(column.known) < 3 or not column.whole:
        return False
    if column.is_named(ID) and "id" in column.name.lower():
        return True
    named = column.is_named(ID, JOINED_ID, THING)
    return (named and column.distinct) or (len(column.known) > 3 and column.consecutive)


def _is_leading_id(column: Profile, others: list[Profile]) -> bool:
    """A first column with no telling name, which counts up with gaps or has long numbers that dwarf the rest."""
    known = column.known
    if not others or not column.whole or len(known) < 4 or len(column.levels) < _MOSTLY_DISTINCT * len(known):
        return False
    unnamed = column.is_named(PLACEHOLDER)
    if unnamed and column.rising and len(known) >= _FEWEST_RISING:
        return True
    typical = max((float(np.median(np.abs(other.known))) for other in others if len(other.known)), default=0)
    one_length = len(f"{known.min():.0f}") == len(f"{known.max():.0f}") and known.min() >= 10 * _LONG_ID
    return bool(known.min() > 0 and np.median(known) >= max(_LONG_ID, _DWARFS * typical) and (unnamed or one_length))


def marker_warnings(table: Table, chosen: Columns, negative_only: bool) -> list[str]:
    """Among costs, a large number is the usual way to bar a pair, and no marker."""
    found: dict[str, list[str]] = {}
    for j, column in profiles(table, chosen).items():
        for end in map(float, (column.known.min(initial=0), column.known.max(initial=0))):
            if (end < 0 or not negative_only) and _is_marker(end, column.known):
                found.setdefault(repr(end).removesuffix(".0"), []).append(table.word(j))
    return [
        f"{WARNING}{marker} in column{'s' * (len(words) > 1)} {listing(words, 5)} is used as a number; "
        f"if it marks a missing value, pass --na={marker}"
        for marker, words in found.items()
    ]


def _is_marker(end: float, known: Floats) -> bool:
    """A customary marker at one end of a column, further from the other values than they are from each other."""
    short = end in _SHORT_MARKERS
    if not (short or abs(end) >= _HUGE or re.fullmatch(_MARKER, f"{end:.15g}")):
        return False
    rest = known[known != end]
    if len(rest) < 2 or (short and len(known) - len(rest) < 2):
        return False
    if abs(end) >= _HUGE:
        return bool(np.abs(rest).max() < _HUGE**0.5)
    return bool(end < 0 <= rest.min() or np.abs(rest - end).min() > np.ptp(rest))
