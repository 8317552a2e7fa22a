"""What a request for a data set gives: the set, or the reason why there is none."""

from ..tables.dataset import Dataset

__all__ = ["Dataset", "Unavailable"]


class Unavailable(Exception):
    """A data set that cannot be had here and now; the message says why."""

    def __init__(self, message: str, common: dict[str, str] | None = None) -> None:
        super().__init__(message)
        self._common = common or {}

    def cause(self, name: str) -> str:
        """The message, worded so that sets missing for one cause read alike, if ``common`` does so for this set."""
        return self._common.get(name, str(self))
