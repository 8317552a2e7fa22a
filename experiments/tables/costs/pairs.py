"""Costs as a list with one origin, one destination and one cost in each row."""

import re
from collections.abc import Iterable
from dataclasses import replace
from math import inf

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ekm.solution import Floats, Indices

from ...text import listing, quoted
from ..columns.given import one_column
from ..columns.markers import marker_doubts
from ..columns.values import choose
from ..dataset import Note
from ..doubts import Doubt, DoubtError
from ..names import WEIGHT
from ..numbers import Cells, as_text, matches, parse, strings
from ..reading import Reading
from ..table import Table, from_array
from ..unpack import check_dense
from .labels import is_hollow
from .trips import find_trips, in_order


def pivot(table: Table, reading: Reading) -> Table:
    """The matrix, with a row for each origin and a column for each destination."""
    weights, target = one_column(table, reading.weights, "--weights"), one_column(table, reading.target, "--target")
    origin, destination, cost = used = _three_columns(table, reading)
    parsed = choose(table, Reading(columns=(table.key(cost),), decimal=reading.decimal, na=reading.na))
    parsed.roles.vouched = set(table.find(reading.keep, "--keep"))  # --columns only says which is which
    doubts = marker_doubts(table, parsed, reading) if reading.is_fresh else []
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
    decided = table.decided | ({} if used == in_order(table, reading) else {"columns": tuple(map(table.key, used))})
    result = replace(result, made_from=tuple(map(table.name, used)))
    return replace(result, notes=tuple(notes), delimiter=table.delimiter, doubts=tuple(doubts), decided=decided)


def _three_columns(table: Table, reading: Reading) -> list[int]:
    """The origin, the destination and the cost."""
    used = in_order(table, reading)
    if len(used) == 3:
        return used
    if reading.columns or not (trips := find_trips(table, used) or find_trips(table, used, is_sure=True)):
        raise ValueError(f"--layout pairs needs three columns, not {len(used)}; pass --columns ORIGIN,DESTINATION,COST")
    origin, destination, (cost, *others) = trips
    doubts = []
    if others:
        so, no = ([table.flag("columns", origin, destination, j)] for j in (cost, others[0]))
        doubts.append(
            Doubt(f"{table.title(cost)} may be the cost, and not {listing(map(table.label, others))}", so, no)
        )
    demands = [j for j in used if re.fullmatch(WEIGHT, table.names[j]) and j not in trips.costs]
    if demands and reading.weights is None:
        so, no = ([table.flag(option, demands[0])] for option in ("weights", "drop"))
        doubts.append(Doubt(f"{table.title(demands[0])} may weight the origins", so, no))
    if doubts:
        raise DoubtError(table.source, doubts)
    return [origin, destination, cost]


def _keys(table: Table, column: int) -> Cells:
    keys = pc.utf8_trim_whitespace(pc.replace_substring(as_text(table.columns[column]), "\xa0", " "))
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
