"""Holding BLAS, OpenMP and other native thread pools to a job's number of threads."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from threadpoolctl import threadpool_limits

_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "RAYON_NUM_THREADS",
)


@contextmanager
def limited_threads(threads: int | None) -> Iterator[None]:
    """threadpoolctl reaches the libraries that are loaded, and the variables reach those that a solver loads later.

    The latter keep the count for as long as the process lives.
    """
    if threads is None:
        yield
        return
    if "numba" not in sys.modules:  # it refuses a change once its threads run
        os.environ["NUMBA_NUM_THREADS"] = str(threads)
    before = {name: os.environ[name] for name in _VARIABLES if name in os.environ}
    os.environ.update(dict.fromkeys(_VARIABLES, str(threads)))
    try:
        with threadpool_limits(threads):
            yield
    finally:
        for name in _VARIABLES:
            os.environ.pop(name, None)
        os.environ.update(before)
