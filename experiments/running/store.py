"""A released import path. The code is in ``records.store``."""

from ..records.store import read_history, read_records

__all__ = ["read_history", "read_records"]
