"""The signs that a column of numbers is no feature. A sure sign decides its role, and a doubtful one asks the user."""

import numpy as np

from ..names import COUNTER, ENDS_LIKE_AN_ID, ID_OR_COUNT, LIKELY_ID, NUMBERED_THING, PLACEHOLDER, SURE_ID, WEIGHT
from .profile import Profile

Profiles = dict[int, Profile]  # by position in the table

_FEWEST_ROWS = 6  # with fewer, any pattern in the values may be chance
_FEWEST_SHUFFLED = 10  # for numbers that are consecutive once they are sorted
_ALIKE = 1.5  # another column is like a class if it has at most this many times its values
_LONG_ID = 10_000
_LONG_NUMBER = 1000  # more than a count of things in a row is likely to be
_UNIT_STEPS = 0.2  # the share of steps of 1 among the ids of a register from which some were taken out
_DWARFS = 100  # how many times the other columns' typical values an id is
_UNIX_SECONDS = (6.3e8, 2.2e9)  # 1990 to 2039
_DECADE_SECONDS = 3.2e8

# These patterns are for a name's words.
_COORDINATE = "x|y|z"
_MEASURE = r"(.+ )?(age|depth|height|length|width|distance|dose|size|temperature)( .+)?"
_LARGE_QUANTITY = (
    r".*(price|cost|value|amount|total|income|salary|wage|revenue|sales|profit|budget|gdp|pop|count\b|area|volume|mass"
    r"|weight|mile|odometer|easting|northing|pressure).*"
)
_TIME = r"(.+ )?(date|datum|day|time|timestamp|datetime|epoch|ts|created|updated)( .+)?"


def has_id_name(column: Profile, is_only_id: bool) -> bool:
    """A sure sign. The words "no", "number" and "index" also name measurements, so their values must agree."""
    if not column.whole:
        return False
    if column.has_words(SURE_ID) or column.name.lower() == "no.":
        return True
    if column.has_words(NUMBERED_THING) and (
        column.known.min() >= _LONG_NUMBER or (is_only_id and column.mostly_distinct)
    ):
        return True
    return len(column.known) > 2 and column.has_words(COUNTER) and column.consecutive


def name_suggests_an_id(column: Profile) -> bool:
    if not column.whole or column.lies_within(0, 1):  # as under "member" or "student"
        return False
    named = column.has_words(f"{LIKELY_ID}|{ID_OR_COUNT}")
    return named or (column.has_words(ENDS_LIKE_AN_ID) and column.mostly_distinct)


def counts_the_rows(j: int, columns: Profiles) -> bool:
    """A sure sign: consecutive numbers from 0 or 1, in the first or the last column."""
    column = columns[j]
    measured = column.has_words(_MEASURE) or _is_coordinate(column, columns)
    return _runs_at_an_edge(j, columns) and column.levels[0] in (0, 1) and not measured


def may_be_an_id(j: int, columns: Profiles) -> str | None:
    """The doubtful sign, if there is one."""
    column = columns[j]
    if not column.whole:
        return None
    if name_suggests_an_id(column):
        return "its name suggests one"
    if _runs_at_an_edge(j, columns) and not _is_coordinate(column, columns) and not 1 < column.levels[0] < 1000:
        return "its numbers are consecutive"
    if j == 0 and column.is_named(PLACEHOLDER) and _dwarfs(column, [columns[k] for k in columns if k != j]):
        return "its numbers are long, and dwarf the other columns"
    if _is_a_register(j, columns):
        return "its numbers are long, and count up with gaps"
    return None


def may_be_a_time(column: Profile) -> str | None:
    if column.has_words("year|yr") and column.whole:
        return "it is named as a year"
    named = column.has_words(_TIME)
    for per_second in (1, 1e3, 1e6, 1e9):
        in_range = column.lies_within(*(per_second * end for end in _UNIX_SECONDS))
        if in_range and (named or np.ptp(column.known) < per_second * _DECADE_SECONDS):
            return "its numbers look like Unix times"
    if column.has_words(r"(.+ )?(date|datum|datetime|timestamp)( .+)?|day") and column.lies_within(10_000, np.inf):
        return "its numbers look like dates"
    return None


def may_be_a_class(j: int, columns: Profiles) -> str | None:
    """A few whole numbers in the first or the last column. Ratings and counts look so too, so more must show."""
    column = columns[j]
    if len(columns) < 2 or len(column.known) < _FEWEST_ROWS or not _is_edge(j, columns) or not column.has_few_levels:
        return None
    if _is_coordinate(column, columns):
        return None
    like_it = (other.has_few_levels and len(other.levels) <= _ALIKE * len(column.levels) for other in columns.values())
    alone = sum(like_it) == 1
    few = f"it holds {len(column.levels)} different whole numbers"
    if column.is_named(PLACEHOLDER, "(?i)y"):
        return few if alone else None
    in_blocks = np.count_nonzero(np.diff(column.known)) < len(column.levels)
    codes = column.levels[0] in (-1, 0, 1) and column.levels[-1] <= len(column.levels) + 1
    return f"{few}, in blocks" if in_blocks and (alone or codes) else None


def may_be_weights(column: Profile, columns: Profiles) -> bool:
    """A demand beside nothing but coordinates, as in a location problem."""
    others = sorted(other.words[:3] for other in columns.values() if other is not column)
    on_a_map = others in (["lat", "lon"], ["lat", "lng"])
    return (on_a_map and column.is_named(WEIGHT)) or (others == ["x", "y"] and column.has_words("demands?"))


def _is_edge(j: int, columns: Profiles) -> bool:
    return j in (next(iter(columns)), next(reversed(columns)))


def _is_coordinate(column: Profile, columns: Profiles) -> bool:
    return column.has_words(_COORDINATE) and sum(other.has_words(_COORDINATE) for other in columns.values()) > 1


def _runs_at_an_edge(j: int, columns: Profiles) -> bool:
    column = columns[j]
    if len(columns) < 2 or not _is_edge(j, columns):
        return False
    return len(column.known) >= (_FEWEST_ROWS if column.rising else _FEWEST_SHUFFLED) and column.consecutive


def _is_a_register(j: int, columns: Profiles) -> bool:
    """Long numbers that often differ by 1, or that rise in the first column and stay close or dwarf the rest."""
    column = columns[j]
    if len(columns) < 2 or len(column.known) < _FEWEST_ROWS or column.known.min() < _LONG_ID or not column.distinct:
        return False
    if column.has_words(f"{_MEASURE}|{_LARGE_QUANTITY}") or _is_coordinate(column, columns):
        return False
    if np.mean(np.diff(column.levels) == 1) >= _UNIT_STEPS:
        return True
    first, *others = columns.values()
    narrow = np.ptp(column.known) < column.known.min() / 10
    return column is first and column.rising and bool(narrow or (" " not in column.words and _dwarfs(column, others)))


def _dwarfs(column: Profile, others: list[Profile]) -> bool:
    if not others or len(column.known) < 4 or column.known.min() <= 0 or np.median(column.known) < _LONG_ID:
        return False
    typical = max((float(np.median(np.abs(other.known))) for other in others if len(other.known)), default=0)
    return column.mostly_distinct and bool(np.median(column.known) >= _DWARFS * typical)
