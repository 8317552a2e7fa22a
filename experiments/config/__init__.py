"""What an experiment is, and how configs are read and merged."""

from ..validation import describe
from .schema import (
    FORMAT,
    SAVED_NAME,
    Config,
    DatasetEntry,
    Experiment,
    Fit,
    Series,
    SolverEntry,
    check_format,
    load_saved,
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
    "check_format",
    "describe",
    "load_saved",
    "parse",
]
