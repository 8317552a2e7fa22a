"""Seeded synthetic data."""

import numpy as np

from ..tables.dataset import Dataset

GENERATORS = ("gaussian", "uniform")
_HALF_BOX = 10.0


def generate(generator: str, n: int, d: int = 2, clusters: int = 3, seed: int = 0) -> Dataset:
    """``uniform`` fills the unit cube. ``gaussian`` draws centres uniformly from [-10, 10]^d, and point ``i`` is
    centre ``i mod clusters`` plus standard normal noise. With one seed, a smaller set is the start of a larger one.
    """
    if generator not in GENERATORS:
        raise ValueError(f'unknown generator "{generator}"; choose gaussian or uniform')
    if min(n, d, clusters) < 1 or seed < 0:
        raise ValueError("synthetic data needs n, d and clusters of at least 1, and a seed of at least 0")
    # Unlike default_rng, RandomState promises the same stream in every NumPy release.
    random = np.random.RandomState(seed)
    if generator == "uniform":
        return Dataset(f"uniform-n{n}-d{d}-s{seed}", random.random_sample((n, d)))
    centres = random.uniform(-_HALF_BOX, _HALF_BOX, (clusters, d))
    values = centres[np.arange(n) % clusters] + random.standard_normal((n, d))
    return Dataset(f"gaussian-n{n}-d{d}-c{clusters}-s{seed}", values)
