"""A released import path. The code is in ``records.record``."""

from .records.record import Outcome, Record

__all__ = ["Outcome", "Record"]
