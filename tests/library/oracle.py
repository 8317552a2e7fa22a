"""Awkward small problems, and their answers by itertools in exact arithmetic."""

import threading
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import combinations, count
from unittest import mock

import numpy as np
import pytest
from hypothesis import strategies as st
from scipy.linalg import block_diag
from scipy.spatial.distance import cdist

import ekm
from ekm.bounded import portfolio
from ekm.bounded.costs import choice, listed
from ekm.bounded.lagrangian import dual, enumeration
from ekm.bounded.monitor import Monitor


@dataclass
class Case:
    X: np.ndarray
    k: int
    metric: str = "sqeuclidean"
    weights: np.ndarray | None = None

    def solve(self, solver, **options):
        return ekm.solve(self.X, self.k, solver, self.metric, self.weights, as_given=True, **options)

    def verify(self, certificate):
        return ekm.verify(self.X, certificate, self.weights)

    @property
    def costs(self):
        if self.metric == "precomputed":
            costs = self.X
        elif self.metric == "floor-euclidean":
            costs = np.floor(cdist(self.X, self.X))
        else:
            costs = cdist(self.X, self.X, self.metric)
        return costs if self.weights is None else costs * self.weights[:, None]

    def ranked(self):
        """Every (total, medoids), in lexicographic order of the medoids."""
        exact = np.vectorize(Fraction, otypes=[object])(self.costs)
        return [(exact[:, s].min(axis=1).sum(), list(s)) for s in combinations(range(exact.shape[1]), self.k)]

    def best(self):
        total, medoids = min(self.ranked())
        return float(total), medoids

    def optimum(self):
        """In floating point, for problems too large for fractions."""
        columns = self.costs.T
        return min(
            np.minimum(columns[list(head)].min(axis=0, initial=np.inf), columns).sum(axis=1).min()
            for head in combinations(range(len(columns)), self.k - 1)
        )


def _values(random, shape, kind):
    if kind == "ties":
        return random.integers(0, 3, shape).astype(float)
    if kind == "integers":
        return random.integers(0, 50, shape).astype(float)
    if kind == "near-ties":  # far below the resolution of float32
        return random.integers(0, 3, shape) + 1e-11 * random.random(shape)
    if kind == "mixed scales":
        return random.random(shape) * 10.0 ** random.integers(-8, 9, (shape[0], 1))
    return np.ones(shape) if kind == "equal" else random.random(shape)


@st.composite
def cases(draw, most=10, most_k=10, precomputed=True):
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    kind = random.choice(["plain", "plain", "ties", "ties", "integers", "near-ties", "mixed scales", "equal"])
    n = m = int(max(random.integers(1, most + 1, 2)))
    scale = random.choice([1.0, 1.0, 1.0, 1e-120, 1e120])
    if precomputed and draw(st.booleans()):
        m, metric = int(max(random.integers(1, most + 1, 2))), "precomputed"
        X = (_values(random, (n, m), kind) - random.choice([0, 0, 0, 1])) * scale**2
    else:
        metric = str(random.choice(["sqeuclidean"] * 3 + ["euclidean", "floor-euclidean", "cityblock", "chebyshev"]))
        X = (_values(random, (n, random.integers(1, 4)), kind) + random.choice([0, 0, 1e9])) * scale
    weights = [None, None, random.integers(0, 4, n) + np.eye(n)[0], 10.0 ** random.uniform(-6, 6, n)]
    return Case(X, int(random.integers(1, min(m, most_k) + 1)), metric, weights[random.integers(4)])


def points(n, d=2, seed=0):
    return np.random.default_rng(seed).random((n, d))


def grid(side):
    return np.indices((side, side)).reshape(2, -1).T.astype(float)


@cache
def blocks(seed, whole=True, k=14):
    """Five groups with random costs inside, and the optimum by brute force in each and over all splits of K."""
    far = 400  # the cost between two groups
    random = np.random.default_rng(seed)
    parts = [1 + 9 * random.random((24, 10)) for _ in range(5)]
    parts = [np.floor(3 * part) if whole else 3 * part for part in parts]
    least = np.zeros(1)
    for part in parts:
        own = [
            far * len(part),
            *(min(part[:, s].min(axis=1).sum() for s in combinations(range(10), c)) for c in range(1, 11)),
        ]
        sums = np.full((len(own), len(least) + len(own)), np.inf)
        for c, cost in enumerate(own):
            sums[c, c : c + len(least)] = least + cost
        least = sums.min(axis=0)
    costs = block_diag(*parts)
    return Case(np.where(costs > 0, costs, far), k, "precomputed"), least[k]


def listing(answers):
    """A small problem is usually closed by listing its answers. With room for fewer, the search has to branch."""
    return mock.patch.object(enumeration, "MAX_ANSWERS", answers)


def main_tree_only():
    return mock.patch.object(portfolio, "SCHEDULE", portfolio.Schedule(simplex_root=np.inf))


def strands(main_tree=0.01, lp_trees=0, priced=0, annealing=0):
    """These shares of the work, from the start."""
    schedule = portfolio.Schedule(
        main_tree, lp_trees, priced, annealing, simplex_root=0, simplex_trees=0, priced_late=0
    )
    return mock.patch.object(portfolio, "SCHEDULE", schedule)


def without_volume_steps():
    """The main tree then proves nothing soon."""
    return mock.patch.object(dual, "STEPS_PER_ROUND", 0)


@contextmanager
def on_short_lists():
    """Neighbour lists for any problem, each of which starts with one candidate."""
    always = mock.patch.object(choice, "lists_pay", lambda n, m, k: True)
    with always, mock.patch.object(listed, "first_length", lambda cluster: 1):
        yield


def assert_proven(case, optimum, **options):
    solution = case.solve("ekm-bounded", certificate=True, time_limit=10, **options)
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(optimum, rel=1e-9, abs=0))
    assert optimum - 1e-9 * abs(optimum) <= solution.lower_bound <= optimum + 1e-15 * abs(optimum)
    verdict = case.verify(solution.certificate)
    assert verdict.optimal, verdict.reason
    return solution


def assert_stops_cleanly(polls):
    """Ctrl-C after so many polls leaves a true and certified bound, and no thread."""
    (case, optimum), calls, poll, threads = blocks(1), count(), Monitor.poll, threading.active_count()

    def stopping(monitor, work=0):
        poll(monitor, work)
        if next(calls) == polls:
            raise KeyboardInterrupt

    with mock.patch.object(Monitor, "poll", stopping):
        solution = case.solve("auto", certificate=True, threads=2)
    assert solution.lower_bound <= optimum <= solution.objective
    assert (verdict := case.verify(solution.certificate)), verdict.reason
    assert threading.active_count() == threads
