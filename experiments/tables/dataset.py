"""A data set ready to solve, and its order-free fingerprint."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ekm.solution import Floats, Indices

_KEPT_BITS = 24
_CELLS_AT_A_TIME = 2**14  # rounding takes several copies


@dataclass(frozen=True)
class Note:
    """Something to tell about how a file was read. A warning goes into records too, so it quotes no cell or path."""

    text: str
    is_warning: bool = False

    def __str__(self) -> str:
        return f"warning: {self.text}" if self.is_warning else self.text


def warning(text: str) -> Note:
    return Note(text, is_warning=True)


@dataclass(frozen=True)
class Preparation:
    """How a table was turned into a problem. It goes into records, so it names no candidate of a cost matrix."""

    columns: list[str]  # as Table.names_of gives them
    left_out: dict[str, str]  # each column's other role, or the reason why it has none
    scale: str
    metric: str  # as the user named it; the data set has "gower" as city-block coordinates


@dataclass(frozen=True, eq=False)
class Dataset:
    name: str
    values: Floats
    metric: str = "sqeuclidean"
    weights: Floats | None = None
    fingerprint: str = ""
    fingerprint_matches: bool | None = None  # None where no catalogue gives one
    k: int | None = None  # the file's own K, as in OR-Library
    notes: tuple[Note, ...] = ()
    rows: Indices | None = None  # each point's 0-based data row in the file, where some rows were dropped
    target: Indices | None = None  # each point's known class from 0, or -1; no part of the problem or its fingerprint
    names: tuple[str, ...] = ()  # of the features
    preparation: Preparation | None = None

    def __post_init__(self) -> None:
        if not self.fingerprint:
            object.__setattr__(self, "fingerprint", fingerprint(self.values, self.weights))

    @property
    def warnings(self) -> list[str]:
        return [note.text for note in self.notes if note.is_warning]

    @property
    def shape(self) -> tuple[int, int]:
        """N and D. Under Gower's distance, a feature of text takes several columns of ``values``."""
        return len(self.values), len(self.names) or self.values.shape[1]

    def in_file(self, medoids: Iterable[int]) -> list[int]:
        """The medoids as positions in the user's file: data rows, or columns of a cost matrix."""
        if self.rows is None or self.metric == "precomputed":
            return [int(medoid) for medoid in medoids]
        return [int(self.rows[medoid]) for medoid in medoids]


def fingerprint(values: Floats, weights: Floats | None = None) -> str:
    """Hash the rows as a multiset, so that two copies of a set agree however they were sorted and printed.

    Whole numbers count exactly and others to 24 bits. The rounding is binary because decimal data often sits
    right on a decimal rounding boundary, where an error in the last bit would flip it.
    """
    table = values if weights is None else np.column_stack([values, weights])
    canonical = np.empty(table.shape, dtype="<f8")
    step = 1 + _CELLS_AT_A_TIME // table.shape[1]
    for start in range(0, len(table), step):
        canonical[start : start + step] = _rounded(table[start : start + step])
    canonical.view(f"S{8 * table.shape[1]}").ravel().sort()
    digest = hashlib.sha256(f"{values.shape[0]}x{values.shape[1]}".encode())
    digest.update(canonical.data)
    return digest.hexdigest()[:16]


def _rounded(table: Floats) -> Floats:
    whole = table == np.rint(table)
    mantissa, exponent = np.frexp(np.where(whole, 0, table))
    rounded = np.ldexp(np.rint(np.ldexp(mantissa, _KEPT_BITS)), exponent - _KEPT_BITS)
    return np.where(whole, table, rounded) + 0.0  # adding zero clears the sign of -0.0
