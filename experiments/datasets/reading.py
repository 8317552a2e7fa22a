"""A released import path. The code is in ``tables.reading``."""

from ..tables.reading import Reading

__all__ = ["Reading"]
