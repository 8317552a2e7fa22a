"""A column of lists of numbers, such as embeddings, as a column for each position."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..doubts import Doubt
from ..numbers import holds_lists
from ..reading import Reading
from ..table import Table
from ..unpack import check_dense
from .decision import assign_roles
from .given import listed, set_aside


def spread_lists(table: Table, reading: Reading) -> Table:
    """Spread the lists that the user names, or else all of them if no other column of numbers is a feature."""
    lists = [j for j, cells in enumerate(table.columns) if holds_lists(cells)]
    lists = [j for j in lists if j not in set_aside(table, reading)]
    if not lists:
        return table
    asked = [j for j in lists if j in listed(table, reading)]
    if not asked and not reading.columns:
        roles, _ = assign_roles(table, reading)
        asked = lists if roles.categories.issuperset(roles.features) else []
    doubts = [_doubt(table, j) for j in lists if j not in asked and not reading.columns]
    for j in asked:
        table = _spread(table, j)
    return replace(table, doubts=(*table.doubts, *doubts))


def _doubt(table: Table, column: int) -> Doubt:
    finding = f"{table.title(column)} holds lists of numbers, which may be the points"
    return Doubt(finding, [table.flag("columns", column)], [table.flag("drop", column)])


def _spread(table: Table, column: int) -> Table:
    """The new columns go last, so that the others keep their positions. An empty list is a missing one."""
    cells, first = table.columns[column], len(table.columns)
    lengths = np.asarray(pc.list_value_length(cells).fill_null(0))
    length = max(1, int(lengths[np.argmax(lengths > 0)]))
    if (odd := (lengths > 0) & (lengths != length)).any():
        problem = f"the list has {lengths[odd][0]} values where others have {length}; bring them to one length"
        raise table.fault(int(odd.argmax()), column, problem)
    check_dense(len(table), first + length, table.source)
    values = np.full((len(table), length), np.nan, order="F")
    values[lengths > 0] = cells.flatten().to_numpy(zero_copy_only=False).reshape(-1, length)
    return replace(
        table,
        names=[*table.names, *(f"{table.name(column)}[{position}]" for position in range(length))],
        columns=[*table.columns, *map(pa.array, values.T)],
        parts=table.parts | {column: range(first, first + length)},
    )
