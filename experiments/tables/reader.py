"""The one reader of users' files. The content decides the format; the name of a file does not."""

from dataclasses import dataclass, replace

import numpy as np

from ekm.solution import Floats

from ..files import decode
from . import benchmarks
from .columns import choose
from .dataset import Dataset
from .features import to_dataset
from .grid import from_text, from_workbook
from .layout import find_table
from .reading import Reading
from .table import Table, from_array, from_npy, from_parquet
from .unpack import ZIP, unpack

_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook",
    b"%PDF": "a PDF document",
    b"\x80\x04\x95": "a pickle, which is never loaded",
    b"\x80\x05\x95": "a pickle, which is never loaded",
    b"BZh9": "packed with bzip2",
    b"\xfd7zXZ": "packed with xz",
}


@dataclass(frozen=True)
class Loaded:
    dataset: Dataset
    table: Table  # the user's own rows, with the columns that were left out
    used: list[int]  # the columns of the table that the points came from
    metric: str  # as the user named it; the data set has "gower" as city-block coordinates


def read(raw: bytes, name: str, reading: Reading) -> Loaded:
    reading = _with_canonical_metric(reading)
    raw = unpack(raw, name, reading.sheet)
    for start, what in _FOREIGN.items():
        if raw.startswith(start):
            raise ValueError(f"{name} is {what}; save the table as CSV or xlsx")
    if raw.startswith(b"\x93NUMPY"):
        return _loaded(from_npy(raw, name), reading)
    if raw.startswith(b"PAR1") and b"\0" in raw:
        return _loaded(from_parquet(raw, name), reading)
    if raw.startswith(ZIP):
        return _loaded(find_table(from_workbook(raw, name, reading), name, reading), reading)
    text = decode(raw, name, reading.encoding)
    layout = reading.layout or benchmarks.detect(text, name)
    if layout == "orlib":
        return _graph(text, name, reading)
    if layout == "tsplib":
        return _loaded(
            benchmarks.read_tsplib(text, name), reading.updated(Reading(metric=reading.metric or "floor-euclidean"))
        )
    if text[:100].lstrip().lower().startswith(("[{", "[[", "[\n", '{"', "{\n", "<!doctype", "<html", "<?xml")):
        raise ValueError(f"{name} is JSON, HTML or XML; save the table as CSV or xlsx")
    return _loaded(find_table(from_text(text, name, reading), name, reading), reading)


def read_array(values: Floats, names: list[str], name: str, reading: Reading) -> Loaded:
    return _loaded(from_array(values, name, "scikit-learn's copy", names), _with_canonical_metric(reading))


def _with_canonical_metric(reading: Reading) -> Reading:
    if reading.metric is None:
        return reading
    from ekm.distances import check_metric

    metric = reading.metric.strip().lower()
    return reading.updated(Reading(metric=metric if metric == "gower" else str(check_metric(metric))))


def _loaded(table: Table, reading: Reading) -> Loaded:
    chosen = choose(table, reading)
    dataset = to_dataset(table, chosen, reading)
    numbers = {j: values for j, values in (chosen.features | chosen.weights).items() if j not in chosen.categories}
    return Loaded(dataset, replace(table, numbers=numbers), list(chosen.features), reading.metric or dataset.metric)


def _graph(text: str, name: str, reading: Reading) -> Loaded:
    idle = reading.stored().keys() - {"layout", "encoding", "sheet", "metric"}
    if idle or reading.metric not in (None, "precomputed"):
        flag = min(idle, default="metric").replace("_", "-")
        raise ValueError(f"{name} is an OR-Library graph, to which --{flag} does not apply; see --layout table")
    costs, k = benchmarks.read_orlib(text, name)
    note = f"read {len(costs):,} nodes from {name} (OR-Library graph with K = {k}; costs are shortest paths)"
    nodes = replace(from_array(np.arange(1, len(costs) + 1), name, "OR-Library", ["node"]), index=(0,))
    return Loaded(Dataset(name, costs, "precomputed", k=k, notes=(note,)), nodes, [], "precomputed")
