"""Choosing how the search holds a problem's costs."""

from dataclasses import replace

import numpy as np

from ...arrays import LARGE, is_symmetric, transposed
from ...distances.metrics import BUILT_IN, Kernel, is_whole
from ...distances.products import Products
from ...errors import UnsupportedError
from ...fixed import Folded
from ...options import Options
from ...problem import Problem
from ...runtime.machine import free_memory, reserve
from ...solution import Floats
from .capacitated import CapacitatedOracle
from .duplicates import Distinct, distinct_rows
from .kernels import SINGLES, STORED, CostView
from .listed import ListedOracle
from .neighbours import MAX_TREE_DIMENSIONS, PassFinder, TreeFinder, spatial_order
from .oracle import Oracle
from .screened import ScreenedOracle

MAX_MATRIX_BYTES = 2**29  # beyond this, computing costs as needed is worth the memory that it saves
MAX_ROUNDED_BYTES = 2**32  # with many features, a cost takes a hundred times longer to compute than to read
MAX_MEMORY_SHARE = 0.5  # of the free memory; the rest is for the core and the tree
MIN_SCREENED_TERMS = 4 * 10**9  # a matrix of fewer differences takes a fraction of a second
MIN_LISTED_POINTS = 1000  # with fewer, a pass over all costs takes no longer than the steps around it
MIN_LISTED_MEDOIDS = 100  # with fewer, a list holds too much of the whole
MAX_LISTED_CLUSTER = 128  # candidates for each medoid; with more, the lists take too much memory
ROWS_PER_MEDOID = 4  # the fewest rows that a screened search keeps: so many for each medoid ...
MIN_ROWS = 512  # ... and these


def oracle_of_folded(folded: Folded, matrix: bool | None, options: Options) -> Oracle:
    """On many features, fixed medoids cap the products. Otherwise they are folded into a matrix."""
    whole, kept = folded.whole, folded.kept
    spec, weights = whole.metric_spec, np.ones(whole.n) if whole.weights is None else whole.weights
    is_slow = spec.is_wide(whole.values.shape[1]) and len(kept) * whole.values.size >= MIN_SCREENED_TERMS
    # The checker merges the candidates whose capped costs are equal. Coordinates show which, if no weight is 0.
    by_coordinates = whole.candidates is None and weights.all()
    if not (len(folded.fixed) and is_slow and by_coordinates) or matrix or spec.kernel is None:
        return oracle_of(folded.problem, matrix, options)
    coordinates = spec.embed(whole.values)
    groups = np.where(folded.caps > 0, distinct_rows(coordinates).places, -1.0)  # copies of fixed ones save nothing
    distinct = distinct_rows(groups[kept, None])
    products = Products.among(coordinates, spec.kernel).capped(folded.caps, kept[distinct.originals])
    integral = is_whole(weights) and spec.is_integral(whole.values)
    return _screened(products, weights, distinct, integral, options, folded.k, _room())


def oracle_of(problem: Problem, matrix: bool | None, options: Options) -> Oracle:
    """Equal candidates count once, unless sizes are limited. ``matrix`` is the user's choice, if any."""
    if problem.size_limited:
        return CapacitatedOracle.of(problem, options)
    if (kernel := problem.metric_spec.kernel) is not None and problem.candidates is None:
        return _of_points(problem, kernel, matrix, options)
    return _listed_by_a_pass(_of_costs(problem, matrix, options.threads), problem.k)


def lists_pay(n: int, m: int, k: int) -> bool:
    return n >= MIN_LISTED_POINTS and k >= MIN_LISTED_MEDOIDS and m <= MAX_LISTED_CLUSTER * k


def _listed_by_a_pass(whole: Oracle, k: int) -> Oracle:
    if not lists_pay(whole.n, whole.m, k):
        return whole
    return ListedOracle.of(whole, PassFinder(whole.costs, np.arange(whole.m)), k)


def _of_costs(problem: Problem, matrix: bool | None, threads: int) -> Oracle:
    if matrix is not None and not matrix:
        raise UnsupportedError(f"matrix=False needs one of the metrics {', '.join(BUILT_IN)}")
    is_large_matrix = problem.metric == "precomputed" and problem.values.size >= LARGE
    if is_large_matrix and problem.values.flags.c_contiguous and not problem.has_barred_costs:  # a folded one is not
        return _of_large_matrix(problem, threads)
    return Oracle.of_matrix(problem.columns, threads, merged=True)


def _of_large_matrix(problem: Problem, threads: int) -> Oracle:
    """It keeps its precision, and a symmetric one is not even copied."""
    values = problem.values
    if problem.weights is not None and (values.dtype == np.float64 or not problem.weights.all()):
        return Oracle.of_matrix(problem.columns, threads, merged=True)  # a weight of 0 makes more of them equal
    problem.check_total(max(values.max(), -values.min()))
    if not is_symmetric(values):
        reserve(values.nbytes, f"a copy of the {problem.n:,} x {problem.m:,} cost matrix")
        values = transposed(values, np.arange(problem.m), values.dtype)
    if values.dtype == np.float64:
        return Oracle.of_matrix(np.asarray(values, dtype=np.float64), threads, merged=True)
    distinct, weights = distinct_rows(values), np.ones(problem.n) if problem.weights is None else problem.weights
    view = CostView(SINGLES, weights, distinct.originals, singles=values)
    return Oracle(view, distinct, values.min(axis=0) * weights, is_whole(weights) and is_whole(values), threads)


def _room() -> float:
    """In steps of two, so that small changes of the free memory do not change the search's path."""
    return MAX_MEMORY_SHARE * 2.0 ** (free_memory().bit_length() - 1)


def _screened(
    products: Products, weights: Floats, distinct: Distinct, integral: bool, options: Options, k: int, room: float
) -> Oracle:
    fewest = MIN_ROWS + ROWS_PER_MEDOID * k
    exact_rows = max(fewest, int(min(MAX_MATRIX_BYTES, room / 8) / (8 * len(weights))))
    rounded_rows = max(fewest, int(min(MAX_ROUNDED_BYTES, room) / (2 * len(weights))))
    return ScreenedOracle.of(products, weights, distinct, integral, options, exact_rows, rounded_rows)


def _of_points(problem: Problem, kernel: Kernel, matrix: bool | None, options: Options) -> Oracle:
    """Equal points merge into one heavier point."""
    spec, features, threads = problem.metric_spec, problem.values.shape[1], options.threads
    coordinates = spec.embed(problem.values)
    distinct = distinct_rows(coordinates)
    n = len(distinct.originals)
    if by_tree := features <= MAX_TREE_DIMENSIONS and lists_pay(n, n, problem.k):
        distinct = distinct.reordered(spatial_order(np.asarray(coordinates[distinct.originals], dtype=np.float64)))
    if by_tree or n < problem.n:
        coordinates = coordinates[distinct.originals]
    weights = np.bincount(distinct.places, problem.weights).astype(np.float64)
    integral = (problem.weights is None or is_whole(problem.weights)) and spec.is_integral(problem.values)

    wide = spec.is_wide(features)
    room = _room() if matrix is None else 0.0
    if matrix is None and not by_tree:
        matrix = 8 * n**2 <= min(MAX_MATRIX_BYTES, room) and not (wide and n**2 * features >= MIN_SCREENED_TERMS)
    if wide and not matrix:
        return _screened(Products.among(coordinates, kernel), weights, distinct, integral, options, problem.k, room)
    if matrix:
        points = problem.values[distinct.originals]
        merged = replace(problem, values=points, weights=None if (weights == 1).all() else weights)
        view = CostView(STORED, weights, np.arange(n), merged.columns)
        problem.distance_seconds += merged.distance_seconds
    else:
        rows = np.asarray(coordinates, dtype=np.float64)
        view = CostView(int(kernel), weights, axes=np.array(rows.T, order="C"), low=rows, high=rows)
    whole = Oracle(view, distinct, np.zeros(n), integral, threads)
    if not by_tree:
        return _listed_by_a_pass(whole, problem.k)
    finder = TreeFinder(np.asarray(coordinates, dtype=np.float64), int(kernel), weights, threads, np.arange(n))
    return ListedOracle.of(whole, finder, problem.k)
