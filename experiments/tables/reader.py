"""The one reader of users' files: from bytes to a table, and from that to a data set."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import cast

import pyarrow as pa

from ekm.runtime.machine import trim_heap
from ekm.solution import Floats, Indices

from ..files import decode, encoding_of
from .advice import with_later_doubts
from .columns.lists import spread_lists
from .columns.roles import ID, with_roles
from .columns.values import choose
from .costs.matrix import as_matrix
from .dataset import Dataset, Note
from .doubts import DoubtError, Fault
from .features import to_dataset
from .migration import is_from_before_roles, other_script
from .names import LABELS
from .numbers import as_text, holds_lists, parse
from .reading import Reading
from .registry import BINARY, COSTS, TEXT
from .table import Table, from_array
from .unpack import read_bytes, unpack

_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook",
    b"%PDF": "a PDF document",
    b"\x80\x04\x95": "a pickle, which is never loaded",
    b"\x80\x05\x95": "a pickle, which is never loaded",
    b"\x1f\x8b": "an archive inside another",
    b"BZh9": "packed with bzip2",
    b"\xfd7zXZ": "packed with xz",
}


@dataclass(frozen=True)
class Loaded:
    dataset: Dataset
    table: Table  # the user's own rows, with the columns that were left out
    used: list[int]  # the columns of the table that the points came from
    metric: str  # as the user named it; the data set has "gower" as city-block coordinates
    reading: Reading  # the options to store, with the roles that were decided
    id_columns: list[int] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)  # by name, each with its other role or the reason

    @property
    def candidates_are_rows(self) -> bool:
        """The candidates of a cost matrix are columns. A graph's table lists its nodes."""
        return self.dataset.metric != "precomputed" or not self.used

    @cached_property
    def ids(self) -> list[str] | None:
        """What the user calls each row of the table, or each candidate of a cost matrix."""
        if not self.candidates_are_rows:
            names = [self.table.names[j] for j in self.used]
            return names if all(names) else None
        column = self._naming_column()
        return None if column is None else [text.strip() for text in as_text(self.table.columns[column]).to_pylist()]

    def _naming_column(self) -> int | None:
        """The first id that tells all rows apart, or else the first id. Without ids, an unused column that does."""
        table, used = self.table, set(self.used)
        unused = [j for j, cells in enumerate(table.columns) if j not in used and not holds_lists(cells)]
        named = [j for j in unused if re.fullmatch(f"{LABELS.id}|{LABELS.thing}", table.names[j])]
        worded = [j for j in unused if not parse(table.columns[j]).numeric]
        for column in self.id_columns or [*table.index, *named, *worded]:
            if len(as_text(table.columns[column]).unique()) == len(table):
                return column
        return self.id_columns[0] if self.id_columns else None


def read(content: bytes | Path, name: str, reading: Reading) -> Loaded:
    """A path saves memory: the bytes are dropped once they are parsed, and fetched again if there are doubts."""
    try:
        return _read(content, name, reading)
    except (DoubtError, Fault) as error:
        if reading.as_given:
            raise
        first = error.with_traceback(None)  # whose frames would keep the table in memory
    raise with_later_doubts(first, name, reading, lambda options: _read(content, name, options))


def _read(content: bytes | Path, name: str, reading: Reading) -> Loaded:
    reading = _with_canonical_metric(reading)
    if reading.layout in COSTS and reading.metric != "precomputed":
        raise ValueError(f"--layout {reading.layout} is for costs, so it does not go with --metric {reading.metric}")
    raw = unpack(read_bytes(content) if isinstance(content, Path) else content, name, reading.sheet)
    if is_from_before_roles(reading):
        raw = unpack(raw, name, reading.sheet)
    for start, what in _FOREIGN.items():
        if raw.startswith(start):
            raise ValueError(f"{name} is {what}; save the table as CSV or xlsx")
    for start, module in BINARY.items():
        if re.match(start, raw, re.DOTALL):
            return _loaded(import_module(f".formats.{module}", __package__).read(raw, name, reading), reading)
    encoding = reading.encoding or (is_from_before_roles(reading) and other_script(raw)) or encoding_of(raw, name)
    text = decode(raw, name, encoding)
    del raw  # a file's bytes, its text and its table are never all held at once
    table = _read_text(text, name, reading)
    del text
    if not reading.encoding and encoding != "utf-8":
        note = f"the text is not UTF-8, and was read as {encoding}; if names look wrong, pass --encoding"
        table = replace(table, notes=(Note(note), *table.notes))
    return _loaded(table, reading)


def _read_text(text: str, name: str, reading: Reading) -> Table:
    # These say what a table holds, so the formats of tables are still told apart.
    if reading.layout in (*COSTS, "table"):
        modules = [TEXT[layout] for layout in ("json", "phylip", "table")]
    else:
        modules = [TEXT[reading.layout]] if reading.layout else list(TEXT.values())
    *tried, last = (import_module(f".formats.{module}", __package__) for module in modules)
    found = next((module for module in tried if module.recognises(text, name)), last)
    return cast(Table, found.read(text, name, reading))


def read_array(
    values: Floats, names: list[str], name: str, reading: Reading, target: Indices | None, origin: str
) -> Loaded:
    table = from_array(values, name, origin, names)
    return _loaded(table if target is None else table.with_target(target), _with_canonical_metric(reading))


def _with_canonical_metric(reading: Reading) -> Reading:
    if reading.metric is None:
        return reading
    from ekm.distances.pairwise import check_metric

    metric = reading.metric.strip().lower()
    return reading.updated(Reading(metric=metric if metric == "gower" else str(check_metric(metric))))


def _loaded(table: Table, given: Reading) -> Loaded:
    if table.problem:
        return Loaded(table.problem, table, [], table.problem.metric, given)
    _release_memory()
    reading = given.updated(Reading(metric=given.metric or table.metric))
    table = spread_lists(table, reading)
    table, chosen = as_matrix(table, reading) if reading.metric == "precomputed" else (table, choose(table, reading))
    _release_memory()
    dataset, roles = to_dataset(table, chosen, reading), chosen.roles
    numbers = {j: values for j, values in (chosen.features | chosen.weights).items() if j not in roles.categories}
    reshaped = reading.layout in ("pairs", "condensed")  # then the matrix's columns are not the file's
    stored = (given if reshaped else with_roles(given, table, roles)).model_copy(update=table.decided)
    ids = [] if reshaped else table.find(reading.id, "--id") or roles.having(ID)
    metric, left_out = reading.metric or dataset.metric, table.reasons(roles.left_out)
    return Loaded(dataset, replace(table, numbers=numbers), roles.features, metric, stored, ids, left_out)


def _release_memory() -> None:
    """A large array cannot use what Arrow and the heap keep of earlier steps."""
    pa.default_memory_pool().release_unused()
    trim_heap()
