"""Costs as a list with one origin, one destination and one cost in each row."""

import re
from collections.abc import Iterable
from dataclasses import replace
from math import inf

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ekm.solution import Floats, Indices

from ...text import quoted
from ..columns.given import one_column, set_aside
from ..columns.profile import Profile
from ..columns.values import choose
from ..dataset import Note
from ..names import DESTINATION, ORIGIN
from ..numbers import Cells, as_text, matches, parse, strings
from ..reading import Reading
from ..table import Table, from_array
from ..unpack import check_dense
from .labels import is_hollow

_FEWEST_SHUFFLED = 9  # with fewer rows, a matrix of small whole costs may look like pairs by chance


def has_pair_names(table: Table) -> bool:
    origin, destination = (any(re.fullmatch(role, name) for name in table.names) for role in (ORIGIN, DESTINATION))
    return origin and destination


def looks_like_pairs(table: Table, reading: Reading) -> bool:
    """Whether two columns are keys: each repeats its values, and no pair of them comes twice."""
    used, named = _in_order(table, reading), has_pair_names(table)
    if len(used) < 3 or len(table) < 3:
        return False
    keys = [Profile("", parse(table.columns[j]).point) for j in used[:2]]
    words = [bool(np.isnan(key.known).any()) for key in keys]
    if not all(word or key.whole for word, key in zip(words, keys, strict=True)):
        return False
    a, b = (np.asarray(as_text(table.columns[j]).dictionary_encode().indices, dtype=np.int64) for j in used[:2])
    origins, destinations, pairs = a.max() + 1, b.max() + 1, len(table)
    if max(origins, destinations) == pairs:
        return False
    if named or (any(words) and len(used) == 3):
        return True
    grouped = any((np.diff(key) >= 0).all() and 2 * (key.max() + 1) <= pairs for key in (a, b))
    unlike_keys = not Profile("", parse(table.columns[used[2]]).point).whole
    dense = 2 * pairs > origins * destinations and (pairs >= _FEWEST_SHUFFLED or unlike_keys)
    fits = (grouped or dense) if len(used) == 3 else (grouped and dense)
    return bool(fits and len(np.unique(a * destinations + b)) == pairs)


def pairs_as_points(table: Table) -> bool:
    """Whether a table that is read as points has nothing but named pairs and their costs, or has numbers as keys."""
    if not has_pair_names(table) or not looks_like_pairs(table, Reading()):
        return False
    used = _in_order(table, Reading())
    return len(used) == 3 or parse(table.columns[used[0]]).numeric


def pivot(table: Table, reading: Reading) -> Table:
    """The matrix, with a row for each origin and a column for each destination."""
    weights, target = one_column(table, reading.weights, "--weights"), one_column(table, reading.target, "--target")
    if len(used := _in_order(table, reading)) != 3:
        raise ValueError(f"--layout pairs needs three columns, not {len(used)}; pass --columns ORIGIN,DESTINATION,COST")
    origin, destination, cost = used
    parsed = choose(table, Reading(columns=(table.name(cost),), decimal=reading.decimal, na=reading.na))
    costs, origins, destinations = parsed.features[cost], _keys(table, origin), _keys(table, destination)
    if np.isnan(costs).any():
        raise table.fault(int(np.isnan(costs).argmax()), cost, "the value is missing; fill it in")
    points, candidates = _sorted(origins.unique().to_pylist()), _sorted(destinations.unique().to_pylist())
    listed = np.unique(_positions(origins, points) * len(candidates) + _positions(destinations, candidates))
    complete = len(listed) == len(points) * len(candidates)
    one_set = set(points) == set(candidates) or (not complete and not set(points).isdisjoint(candidates))
    if one_set:
        points = candidates = _sorted(points + candidates)
    check_dense(len(points), len(candidates), table.source)
    rows, columns = _positions(origins, points), _positions(destinations, candidates)
    matrix = np.full((len(points), len(candidates)), np.nan)
    matrix[rows, columns] = costs
    if (clash := matrix[rows, columns] != costs).any():
        raise table.fault(int(clash.argmax()), cost, "this pair comes again with another cost; keep one of them")
    notes = [*table.notes, *parsed.notes, *(_fill_by_symmetry(matrix) if one_set else [])]
    if np.isnan(matrix).any():
        i, j = np.argwhere(np.isnan(matrix))[0]
        raise ValueError(
            f"{table.source} has no cost from {quoted(points[i])} to {quoted(candidates[j])} "
            f"({np.isnan(matrix).sum():,} missing in all); list every pair, with a large cost where there is no way"
        )
    described = f"{len(table):,} pairs from {table.label(origin)} to {table.label(destination)}, by {table.label(cost)}"
    result = from_array(matrix, table.source, described, candidates).with_index(points, table.names[origin])
    for j in weights:
        result = result.with_weights(_by_origin(table, j, rows, points), table.name(j))
    for j in target:
        result = result.with_target(_by_origin(table, j, rows, points), table.name(j))
    return replace(result, notes=tuple(notes), delimiter=table.delimiter)


def _in_order(table: Table, reading: Reading) -> list[int]:
    """The columns in use, with the origin and the destination first if their names say which they are."""
    if asked := table.find(reading.columns, "--columns"):
        return asked
    unused = {*table.index, *table.extras, *set_aside(table, reading)}
    used = [j for j in range(len(table.names)) if j not in unused]
    origin, destination = ([j for j in used if re.fullmatch(role, table.names[j])] for role in (ORIGIN, DESTINATION))
    keys = origin + destination if len(origin) == len(destination) == 1 else []
    return keys + [j for j in used if j not in keys]


def _keys(table: Table, column: int) -> Cells:
    keys = pc.utf8_trim_whitespace(as_text(table.columns[column]))
    if (blank := matches(keys, "^$")).any():
        raise table.fault(int(blank.argmax()), column, "the name is missing; fill it in")
    numbers = parse(keys).point
    if not matches(keys, r"^\d+$").all() and (np.abs(numbers) < 2**53).all() and not (numbers % 1).any():
        return as_text(pa.array(numbers.astype(np.int64)))  # ids that pandas or NumPy wrote as floats
    return keys


def _sorted(names: Iterable[str]) -> list[str]:
    """In an order that the file's does not change, with 2 before 10."""
    return sorted(set(names), key=lambda name: (len(name) if name.isdecimal() else inf, name))


def _positions(keys: Cells, names: list[str]) -> Indices:
    return np.asarray(pc.index_in(keys, strings(names)), dtype=np.int64)


def _fill_by_symmetry(matrix: Floats) -> list[Note]:
    """Fill in what a list leaves unsaid: each point's cost to itself, and the way back if no pair has one."""
    notes, unknown = [], np.isnan(matrix)
    if np.diagonal(unknown).any() and is_hollow(matrix):
        np.fill_diagonal(matrix, 0)
        notes.append(Note("a point that is not paired with itself costs 0 there"))
    one_way = unknown & ~unknown.T
    if one_way.any() and not (matrix < matrix.T).any():
        matrix[one_way] = matrix.T[one_way]
        notes.append(Note("a pair that is listed one way costs the same both ways"))
    return notes


def _by_origin(table: Table, column: int, rows: Indices, points: list[str]) -> Cells:
    """Each point's value in a column that repeats it beside all of that point's pairs."""
    cells, (listed, first) = table.columns[column], np.unique(rows, return_index=True)
    if len(listed) < len(points):
        absent = points[np.setdiff1d(np.arange(len(points)), listed)[0]]
        raise ValueError(f"{table.source}: {quoted(absent)} is never an origin, so it has no {table.label(column)}")
    if (differs := np.asarray(pc.not_equal(as_text(cells), as_text(cells).take(first[rows])))).any():
        raise table.fault(int(differs.argmax()), column, "{cell} differs from this origin's earlier rows; fix it")
    return cells.take(first)
