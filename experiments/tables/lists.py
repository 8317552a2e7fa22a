"""A column of lists of numbers, such as embeddings, as a column for each position."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .columns import set_aside
from .dataset import WARNING
from .numbers import Cells, parse
from .reading import Reading
from .table import Table
from .unpack import check_dense

_LISTS = (pa.ListType, pa.LargeListType, pa.FixedSizeListType)


def spread_lists(table: Table, reading: Reading) -> Table:
    """Spread the lists that --columns names, or else all of them if the table has no other numbers."""
    lists = [j for j, cells in enumerate(table.columns) if _holds_lists(cells)]
    if not lists:
        return table
    unused, asked = set_aside(table, reading), table.find(reading.columns, "--columns")
    wanted = [j for j in lists if j not in unused and (j in asked or not asked)]
    others = set(range(len(table.names))) - {*lists, *unused, *table.index, *table.nominal}
    if not asked and any(parse(table.columns[j]).numeric for j in others):
        advice = "{0}{1} holds lists of numbers, and is left out; pass --columns {1} to cluster those"
        return replace(table, notes=(*table.notes, *(advice.format(WARNING, table.label(j)) for j in wanted)))
    for j in wanted:
        table = _spread(table, j)
    return table


def _holds_lists(cells: Cells) -> bool:
    kind = cells.type.value_type if isinstance(cells.type, _LISTS) else pa.null()
    return bool(pa.types.is_integer(kind) or pa.types.is_floating(kind))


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
