"""Whether one unscaled column decides the clusters nearly alone."""

from typing import NamedTuple

import numpy as np

from ekm.solution import Floats, Indices

from ..text import quoted
from .dataset import Dataset

_NEARLY_ALL = 0.9
_METRICS = ("sqeuclidean", "euclidean", "floor-euclidean", "minkowski", "cityblock")
_CELLS_AT_A_TIME = 2**20


class Dominance(NamedTuple):
    column: str
    share: float  # of the objective

    def __str__(self) -> str:
        share = f"{self.share:.1%}" if self.share < 0.9995 else "over 99.9%"
        return f"column {quoted(self.column)} makes up {share} of the objective"


def dominance(dataset: Dataset, medoids: Floats, labels: Indices) -> Dominance | None:
    """From the medoids' coordinates. A column that varies less than another is large only within the clusters."""
    made = dataset.preparation
    if made is None or made.scale != "none" or made.metric not in _METRICS or len(dataset.names) < 2:
        return None
    weights = np.ones(len(labels)) if dataset.weights is None else dataset.weights
    step, totals = 1 + _CELLS_AT_A_TIME // len(dataset.names), np.zeros(len(dataset.names))
    for rows in (slice(start, start + step) for start in range(0, len(labels), step)):
        totals += weights[rows] @ _parts_of_costs(dataset.values[rows] - medoids[labels[rows]], made.metric)
    largest = int(totals.argmax())
    if totals[largest] <= _NEARLY_ALL * totals.sum() or largest != dataset.values.var(axis=0).argmax():
        return None
    return Dominance(dataset.names[largest], float(totals[largest] / totals.sum()))


def _parts_of_costs(differences: Floats, metric: str) -> Floats:
    """Each row adds up to its cost. A Euclidean distance is shared out as its square is."""
    if metric == "cityblock":
        return np.abs(differences)
    squares = differences**2
    if metric == "sqeuclidean":
        return squares
    lengths = np.sqrt(squares.sum(axis=1, keepdims=True))
    return np.asarray(squares / np.where(lengths > 0, lengths, 1))
