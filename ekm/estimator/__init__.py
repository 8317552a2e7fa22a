"""``KMedoids``, and what only it needs."""

from .kmedoids import KMedoids

__all__ = ["KMedoids"]
