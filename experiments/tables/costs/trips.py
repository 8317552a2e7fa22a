"""Recognising a list of origins, destinations and costs, also among further columns."""

import re
from itertools import product
from typing import NamedTuple

import numpy as np

from ekm.solution import Indices

from ..columns.given import set_aside
from ..columns.profile import Profile
from ..doubts import Doubt, Flag
from ..names import DESTINATION, DESTINATION_LIKE, LABELS, ORIGIN, ORIGIN_LIKE, words_of
from ..numbers import as_text, holds_lists, parse
from ..reading import Reading
from ..table import Table

_FEWEST_SHUFFLED = 9  # with fewer rows, a matrix of small whole costs may look like pairs by chance
_FEWEST_TRIPS = 4
_MOST_KEYS = 4  # of each kind that are tried


class Trips(NamedTuple):
    """Columns, by their positions."""

    origin: int
    destination: int
    costs: list[int]  # those that vary with both


def pair_doubts(table: Table, reading: Reading) -> list[Doubt]:
    """For a table that is read as points, or as a matrix."""
    as_matrix, used = reading.metric == "precomputed", in_order(table, reading)
    if as_matrix:
        listed = _starts_with_keys(table, used)
    elif reading.columns:
        return []
    else:
        listed = _has_pair_names(table) and _starts_with_keys(table, used)
        listed = listed and (len(used) == 3 or parse(table.columns[used[0]]).numeric)
    trips = find_trips(table, used) if reading.is_fresh else None
    if not listed and not trips:
        return []
    flags = [Flag("layout", "pairs")]
    if trips and len(used) == 3 and used[:2] != [trips.origin, trips.destination] and not reading.columns:
        flags.append(table.flag("columns", trips.origin, trips.destination, *trips.costs))
    finding = "each row may be a pair of places and its cost"
    return [Doubt(finding, flags, [Flag("layout", "matrix" if as_matrix else "table")])]


def in_order(table: Table, reading: Reading) -> list[int]:
    """The columns in use, with the origin and the destination first if their names say which they are."""
    if asked := table.find(reading.columns, "--columns"):
        return asked
    unused = {*table.index, *table.extras, *set_aside(table, reading)}
    used = [j for j in range(len(table.names)) if j not in unused]
    origin, destination = ([j for j in used if re.fullmatch(role, table.names[j])] for role in (ORIGIN, DESTINATION))
    keys = origin + destination if len(origin) == len(destination) == 1 else []
    return keys + [j for j in used if j not in keys]


def find_trips(table: Table, used: list[int], is_sure: bool = False) -> Trips | None:
    """Two columns that are named as the ends of a trip, or name the same places.

    Unless the table is sure to list trips, they must also list most pairs of those places.
    """
    used = [j for j in used if not holds_lists(table.columns[j])]
    origins, destinations = (
        [j for j in used if re.fullmatch(name, table.names[j]) or re.fullmatch(words, words_of(table.names[j]))]
        for name, words in ((ORIGIN, ORIGIN_LIKE), (DESTINATION, DESTINATION_LIKE))
    )
    keys = [*product(origins[:_MOST_KEYS], destinations[:_MOST_KEYS])]
    if len(used) > 2 and _name_the_same_places(table, *used[:2]):
        keys.append((used[0], used[1]))
    for origin, destination in keys:
        a, b = _codes(table, origin), _codes(table, destination)
        if origin != destination and (is_sure or _list_most_pairs(a, b)):
            costs = [j for j in used if j not in (origin, destination) and _may_be_costs(table, j, a, b)]
            return Trips(origin, destination, costs) if costs else None
    return None


def _codes(table: Table, column: int) -> Indices:
    return np.asarray(as_text(table.columns[column]).dictionary_encode().indices, dtype=np.int64)


def _name_the_same_places(table: Table, first: int, second: int) -> bool:
    if any(parse(table.columns[j][:100]).numeric for j in (first, second)):
        return False
    a, b = (set(as_text(table.columns[j]).unique().to_pylist()) for j in (first, second))
    return len(a) > 2 and len(a ^ b) <= 2  # a list of each pair once has no last origin and no first destination


def _list_most_pairs(a: Indices, b: Indices) -> bool:
    """Each equally often, as when it is listed for several modes of travel."""
    origins, destinations = a.max() + 1, b.max() + 1
    counts = np.unique(a * destinations + b, return_counts=True)[1]
    repeated = max(origins, destinations) < len(counts) >= _FEWEST_TRIPS
    return bool(repeated and 2 * len(counts) >= origins * destinations and np.ptp(counts) == 0)


def _may_be_costs(table: Table, column: int, a: Indices, b: Indices) -> bool:
    parsed, codes = parse(table.columns[column]), _codes(table, column)
    if not parsed.numeric:
        return False
    profile = Profile.of(table.names[column], parsed.either)
    if profile.whole and (profile.is_named(LABELS.id) or (profile.consecutive and profile.rising)):
        return False
    return all(len(np.unique(key * len(codes) + codes)) > key.max() + 1 for key in (a, b))


def _has_pair_names(table: Table) -> bool:
    return all(any(re.fullmatch(role, name) for name in table.names) for role in (ORIGIN, DESTINATION))


def _starts_with_keys(table: Table, used: list[int]) -> bool:
    """Whether the first two columns each repeat their values, and no pair of them comes twice."""
    if len(used) < 3 or len(table) < 3:
        return False
    keys = [Profile("", parse(table.columns[j]).point) for j in used[:2]]
    words = [bool(np.isnan(key.known).any()) for key in keys]
    if not all(word or key.whole for word, key in zip(words, keys, strict=True)):
        return False
    a, b = (_codes(table, j) for j in used[:2])
    origins, destinations, pairs = a.max() + 1, b.max() + 1, len(table)
    if max(origins, destinations) == pairs:
        return False
    if _has_pair_names(table) or (any(words) and len(used) == 3):
        return True
    grouped = any((np.diff(key) >= 0).all() and 2 * (key.max() + 1) <= pairs for key in (a, b))
    unlike_keys = not Profile("", parse(table.columns[used[2]]).point).whole
    dense = 2 * pairs > origins * destinations and (pairs >= _FEWEST_SHUFFLED or unlike_keys)
    fits = (grouped or dense) if len(used) == 3 else (grouped and dense)
    return bool(fits and len(np.unique(a * destinations + b)) == pairs)
