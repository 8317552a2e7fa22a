"""Until the command line imports it from ``page``."""

from ..page.style import COLOURS, MARKERS, encode, figure, log_axes, series

__all__ = ["COLOURS", "MARKERS", "encode", "figure", "log_axes", "series"]
