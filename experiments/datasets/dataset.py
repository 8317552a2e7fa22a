"""What a request for a data set gives: the set, or the reason why there is none."""

from ..tables.dataset import Dataset

__all__ = ["Dataset", "Unavailable"]


class Unavailable(Exception):
    """A data set that cannot be had here and now; the message says why."""
