"""What all steps of one search share."""

from dataclasses import dataclass

import numpy as np

from .incumbent import Incumbent
from .monitor import Monitor
from .source import Source
from .tuning import Tuning


@dataclass(frozen=True)
class Context:
    source: Source
    incumbent: Incumbent
    monitor: Monitor
    tuning: Tuning
    random: np.random.Generator  # with a fixed seed, so that a run repeats
