"""What the user calls each row."""

import re

from ..names import ID, THING
from ..numbers import as_text, holds_lists, parse
from ..table import Table


def naming_column(table: Table, ids: list[int], used: list[int]) -> int | None:
    """The first id that tells all rows apart, or else the first id. Without ids, an unused column that does."""
    unused = [j for j in sorted(set(range(len(table.names))) - set(used)) if not holds_lists(table.columns[j])]
    named = [j for j in unused if re.fullmatch(ID, table.names[j]) or re.fullmatch(THING, table.names[j])]
    worded = [j for j in unused if not parse(table.columns[j]).numeric]
    for column in ids or [*table.index, *named, *worded]:
        if len(as_text(table.columns[column]).unique()) == len(table):
            return column
    return ids[0] if ids else None
