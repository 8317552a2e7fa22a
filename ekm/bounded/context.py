"""What all steps of one search share."""

from dataclasses import dataclass

import numpy as np

from .costs.oracle import Oracle
from .incumbent import Incumbent
from .monitor import Monitor

SEED = 0  # the user's seed plays no part, so that an exact solver always gives the same answer


@dataclass(frozen=True)
class Context:
    oracle: Oracle
    incumbent: Incumbent
    monitor: Monitor
    random: np.random.Generator  # with a fixed seed, so that a run repeats
