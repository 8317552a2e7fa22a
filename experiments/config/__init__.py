"""What an experiment is, and how configs are read and merged."""

from ..validation import describe
from .saved import SAVED_NAME, load_saved
from .schema import (
    FORMAT,
    Config,
    DatasetEntry,
    Experiment,
    Fit,
    Series,
    SolverEntry,
    Subsamples,
    check_format,
    parse,
)

__all__ = [
    "FORMAT",
    "SAVED_NAME",
    "Config",
    "DatasetEntry",
    "Experiment",
    "Fit",
    "Series",
    "SolverEntry",
    "Subsamples",
    "check_format",
    "describe",
    "load_saved",
    "parse",
]
