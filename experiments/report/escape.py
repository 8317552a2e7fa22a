"""Until the command line imports it from ``page``."""

from ..page.escape import csv_cell, plot_text

__all__ = ["csv_cell", "plot_text"]
