"""MATLAB's .mat, versions 4 to 7: one matrix of points, and any vectors that have a value for each point."""

import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from math import prod
from typing import Any

import numpy as np
from scipy.io import loadmat, whosmat
from scipy.sparse import issparse

from ekm.errors import TooLargeError
from ekm.runtime.machine import reserve

from ...text import listing, quoted
from ..dataset import warning
from ..doubts import Doubt, Flag
from ..names import CLASS
from ..reading import Reading
from ..table import Table, from_array
from ..unpack import check_dense


def read(raw: bytes, name: str, reading: Reading) -> Table:
    variables = _load(raw, name)
    chosen = _points(variables, name, reading.sheet)
    points = variables.pop(chosen)
    vectors = {key: value for key, value in variables.items() if value.ndim == 1}
    classes = [key for key, value in vectors.items() if _are_classes(key, value) and len(value) in points.shape]
    notes, doubts = [], []
    if classes and len(vectors[classes[0]]) != points.shape[0]:
        points = points.T
        notes.append(warning(f"the columns of {quoted(chosen)} are the points, as each has one {quoted(classes[0])}"))
    if not isinstance(points, np.ndarray):
        check_dense(points.shape[0], points.shape[1], name)
        points = points.toarray()
        if reading.metric == "precomputed" and reading.layout is None:
            finding = "the matrix is sparse, and a pair that it leaves out may not cost 0; save every cost"
            doubts.append(Doubt(finding, [], [Flag("layout", "matrix")]))
    table = from_array(points, name, f"MATLAB variable {quoted(chosen)}")
    table = replace(table, notes=tuple(notes), doubts=tuple(doubts))
    for key, value in vectors.items():
        if len(value) == len(table):
            cells = value.tolist()
            table = table.with_target(cells, key) if [key] == classes else table.with_column(cells, key, "a variable")
    return table


def _load(raw: bytes, name: str) -> dict[str, Any]:
    stream: Any = io.BytesIO(raw)
    try:
        with warnings.catch_warnings(action="ignore"):  # about variables that hold no data, such as functions
            sizes = [prod(shape) for _, shape, kind in whosmat(stream) if kind != "sparse"]
            reserve(8 * sum(sizes), f"reading {name}")
            return dict(_arrays(loadmat(stream, simplify_cells=True)))
    except TooLargeError:
        raise
    except Exception as error:  # a damaged file surfaces as almost any exception
        raise ValueError(f"{name} is not a readable MATLAB file ({error}); save it again with -v7") from None


def _arrays(struct: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The arrays of numbers or of text, with a struct's fields named as in data.X."""
    for key, value in struct.items():
        if isinstance(value, dict):
            yield from _arrays(value, f"{prefix}{key}.")
        elif issparse(value):
            yield prefix + key, _dense_if_vector(value)
        elif isinstance(value, np.ndarray) and value.size > 1 and not key.startswith("__"):
            texts = value.ndim == 1 and all(isinstance(cell, str) for cell in value)
            if texts or value.dtype.kind in "biufc":
                yield prefix + key, value.astype(str) if texts else value


def _dense_if_vector(sparse: Any) -> Any:
    return sparse.toarray().ravel() if 1 in sparse.shape else sparse


def _points(variables: dict[str, Any], name: str, wanted: str | None) -> str:
    numeric = [key for key, value in variables.items() if value.dtype.kind != "U"]
    if not numeric:
        raise ValueError(f"{name} holds no matrix of numbers; convert a table or cells with table2array or cell2mat")
    found = [key for key in numeric if variables[key].ndim > 1] or numeric
    if len(found) > 1:  # a vector of classes is not the points
        found = [key for key in found if not re.fullmatch(CLASS, key)] or found
    if wanted is not None:
        named = [key for key in numeric if key == wanted] or [key for key in numeric if key.lower() == wanted.lower()]
        found = named or (found if wanted.lower().endswith(".mat") else [])  # or a file in a zip
    if len(found) != 1:
        held = listing(f"{quoted(key)} ({' x '.join(map(str, variables[key].shape))})" for key in numeric)
        raise ValueError(f"{name} holds {held}; pass --sheet with the name of the variable to cluster")
    return found[0]


def _are_classes(key: str, values: Any) -> bool:
    named = re.fullmatch(f"{CLASS}|(?i:y|gnd|gt)", key.rpartition(".")[2])
    return bool(named) and (values.dtype.kind in "biuU" or (values.dtype.kind == "f" and not (values % 1 > 0).any()))
