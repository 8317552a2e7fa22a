"""Seeded synthetic data."""

from typing import NamedTuple

import numpy as np

from ..tables.dataset import Dataset
from ..text import listing

GENERATORS = ("gaussian", "uniform", "random-costs")
_HALF_BOX = 10.0
_BYTES_PER_VALUE = 56  # at the peak, while it is fingerprinted
_SECONDS_PER_VALUE = 1e-7  # on a quick machine


class Cost(NamedTuple):
    shape: tuple[int, int]
    memory_bytes: int
    seconds: float


def cost_of(generator: str, n: int, d: int, clusters: int) -> Cost:
    """What ``generate`` would take."""
    width = n if generator == "random-costs" else d
    values = (n + (clusters if generator == "gaussian" else 0)) * width
    return Cost((n, width), _BYTES_PER_VALUE * values, _SECONDS_PER_VALUE * values)


def generate(generator: str, n: int, d: int = 2, clusters: int = 3, seed: int = 0) -> Dataset:
    """``uniform`` fills the unit cube. ``gaussian`` draws centres uniformly from [-10, 10]^d, and point ``i`` is
    centre ``i mod clusters`` plus standard normal noise. With one seed, fewer points are the start of more.

    ``random-costs`` is an n x n matrix of independent costs, uniform in [0, 1), whatever ``d`` and ``clusters``.
    """
    if generator not in GENERATORS:
        raise ValueError(f'unknown generator "{generator}"; choose from {listing(GENERATORS)}')
    if min(n, d, clusters) < 1 or seed < 0:
        raise ValueError("synthetic data needs n, d and clusters of at least 1, and a seed of at least 0")
    # Unlike default_rng, RandomState promises the same stream in every NumPy release.
    random = np.random.RandomState(seed)
    if generator == "random-costs":
        return Dataset(f"random-costs-n{n}-s{seed}", random.random_sample((n, n)), "precomputed")
    if generator == "uniform":
        return Dataset(f"uniform-n{n}-d{d}-s{seed}", random.random_sample((n, d)))
    centres = random.uniform(-_HALF_BOX, _HALF_BOX, (clusters, d))
    values = centres[np.arange(n) % clusters] + random.standard_normal((n, d))
    return Dataset(f"gaussian-n{n}-d{d}-c{clusters}-s{seed}", values)
