"""One record for each metric: its names, how it is computed, and what it needs of the points."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import Any

import numpy as np

from ..arrays import blocks
from ..errors import unknown
from ..solution import Floats, Reals

Metric = str | Callable[[Floats, Floats], float]  # what users pass

EARTH_DIAMETER_KM = 12742.0176
MANY_FEATURES = 32  # from so many, loops run along the features and not along the points, and matrix products pay


class Kernel(IntEnum):
    """The formulas that ``narrow`` compiles. Each grows with every coordinate's difference."""

    SUM_OF_SQUARES = auto()
    LENGTH = auto()
    FLOORED_LENGTH = auto()
    ARC = auto()  # on the Earth, from the chord between two unit vectors
    HALF_SUM_OF_SQUARES = auto()
    SUM = auto()
    MAXIMUM = auto()

    def is_wide(self, features: int) -> bool:
        """Whether ``wide`` and ``products`` compute its distances over so many features."""
        kernels = Kernel.SUM_OF_SQUARES, Kernel.LENGTH, Kernel.HALF_SUM_OF_SQUARES, Kernel.SUM
        return features >= MANY_FEATURES and self in kernels


def is_whole(values: Reals) -> bool:
    return all((block == np.floor(block)).all() for block in blocks(values))


def _contiguous(points: Reals) -> Reals:
    return np.require(points, requirements=["C", "W"])


def _on_the_globe(points: Reals) -> Floats:
    if points.shape[1] != 2 or np.abs(points[:, 0]).max() > 90:
        raise ValueError("haversine needs two columns in degrees: latitude (-90 to 90), then longitude")
    latitude, longitude = np.radians(points, dtype=np.float64).T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def _unit_vectors(points: Reals) -> Reals:
    largest = np.abs(points).max(axis=1, keepdims=True).astype(np.float64)
    if not largest.all():
        raise ValueError(f"the cosine distance is undefined for row {largest.argmin()}, which is all zeros")
    points = points / largest
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    return _contiguous(points)


def _squared_diagonal(sides: Floats) -> float:
    total = float((sides**2).sum())
    if sides.any() and total < 1e-290:
        raise ValueError("the points are so close that squared distances underflow float64; rescale the data")
    return total


def _diagonal(sides: Floats) -> float:
    return math.sqrt(_squared_diagonal(sides))


def _variances(points: Reals) -> dict[str, Any]:
    variance = np.asarray(points, dtype=np.float64).var(axis=0, ddof=min(1, len(points) - 1))
    if not variance.all():
        raise ValueError(f"seuclidean is undefined, because column {variance.argmin()} is constant")
    return {"V": variance}


def _inverse_covariance(points: Reals) -> dict[str, Any]:
    points = np.asarray(points, dtype=np.float64)
    if np.linalg.matrix_rank(points - points.mean(axis=0)) < points.shape[1]:
        raise ValueError("mahalanobis is undefined, because the columns are linearly dependent")
    return {"VI": np.linalg.inv(np.atleast_2d(np.cov(points.T)))}


@dataclass(frozen=True)
class MetricSpec:
    """A metric with a kernel is built in, and needs no N x N matrix. scipy computes the others, by their names."""

    name: str
    kernel: Kernel | None = None
    aliases: tuple[str, ...] = ()
    # With a kernel:
    embed: Callable[[Reals], Reals] = _contiguous  # the coordinates that it is applied to
    extent: Callable[[Floats], float] = _diagonal  # the size of distances in a box of them, from its sides
    is_integral: Callable[[Reals], bool] = lambda points: False  # whether all distances are whole numbers
    # Without:
    fit: Callable[[Reals], dict[str, Any]] = lambda points: {}  # what scipy would estimate anew in each call
    boolean: bool = False  # every number but 0 counts as true

    @property
    def built_in(self) -> bool:
        return self.kernel is not None

    def is_wide(self, features: int) -> bool:
        return self.kernel is not None and self.kernel.is_wide(features)


METRICS = (
    MetricSpec("sqeuclidean", Kernel.SUM_OF_SQUARES, extent=_squared_diagonal, is_integral=is_whole),
    MetricSpec("euclidean", Kernel.LENGTH, aliases=("l2",)),
    MetricSpec("floor-euclidean", Kernel.FLOORED_LENGTH, is_integral=lambda points: True),
    MetricSpec("haversine", Kernel.ARC, embed=_on_the_globe),
    MetricSpec("cosine", Kernel.HALF_SUM_OF_SQUARES, embed=_unit_vectors),
    MetricSpec("cityblock", Kernel.SUM, aliases=("manhattan", "l1"), extent=np.sum, is_integral=is_whole),
    MetricSpec("chebyshev", Kernel.MAXIMUM, extent=np.sum, is_integral=is_whole),
    MetricSpec("seuclidean", aliases=("s", "se"), fit=_variances),
    MetricSpec("mahalanobis", aliases=("mah", "mahal"), fit=_inverse_covariance),
    MetricSpec("hamming", aliases=("matching",)),
    *map(MetricSpec, ("braycurtis", "canberra", "correlation", "jensenshannon", "minkowski", "precomputed")),
    *(
        MetricSpec(name, boolean=True)
        for name in ("dice", "jaccard", "rogerstanimoto", "russellrao", "sokalsneath", "yule")
    ),
)
BUILT_IN = tuple(spec.name for spec in METRICS if spec.built_in)
IN_SCIKIT_LEARN = ("sqeuclidean", "euclidean", "cityblock", "chebyshev", "cosine")  # those that mean the same there
_BY_NAME = {name: spec for spec in METRICS for name in (spec.name, *spec.aliases)}


def describe(metric: object) -> MetricSpec:
    """The record of a metric, given by any of its names or as a function."""
    if callable(metric):
        return MetricSpec("callable")
    name = str(metric).strip().lower()
    if name in _BY_NAME:
        return _BY_NAME[name]
    from scipy.spatial.distance import cdist

    try:  # scipy's short names, and metrics that only some of its versions have
        cdist(np.eye(3, 2), np.eye(3, 2), name)  # type: ignore[call-overload]
    except ValueError:
        raise unknown("metric", metric, _BY_NAME) from None
    return MetricSpec(name)
