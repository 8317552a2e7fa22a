"""Random draws that differ from set to set: a solver's seeds, and subsamples of the rows."""

import hashlib

import numpy as np

from ..tables.dataset import Dataset


def seed_for(dataset: str, seed: int) -> int:
    """One seed picks the same row numbers on every set, so results that share it are not independent."""
    return int.from_bytes(hashlib.sha256(f"{seed} {dataset}".encode()).digest()[:4]) % 2**31


def subsample(data: Dataset, n: int, seed: int) -> Dataset:
    """``n`` distinct rows, in their order. With one seed, a smaller subsample is part of a larger."""
    # Unlike default_rng, RandomState promises the same stream in every NumPy release.
    rows = np.sort(np.random.RandomState(seed).permutation(len(data.values))[:n])
    return Dataset(
        data.name,
        data.values[rows],
        data.metric,
        weights=None if data.weights is None else data.weights[rows],
        rows=np.array(data.in_file(rows)),
        target=None if data.target is None else data.target[rows],
        names=data.names,
    )
