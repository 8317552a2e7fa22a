"""A column of numbers, as the signs see it."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow.compute as pc

from ekm.solution import Floats

from ..names import words_of

_MOST_CLASSES = 20
_MOSTLY_DISTINCT = 0.9  # public sets repeat some ids


@dataclass(frozen=True)
class Profile:
    name: str
    known: Floats  # its values, without the missing ones

    @classmethod
    def of(cls, name: str, values: Floats) -> "Profile":
        missing = np.isnan(values)
        return cls(name, values[~missing] if missing.any() else values)

    @cached_property
    def words(self) -> str:
        return words_of(self.name)

    @cached_property
    def whole(self) -> bool:
        return bool(len(self.known) and (self.known == np.floor(self.known)).all())

    @cached_property
    def levels(self) -> Floats:
        return np.unique(pc.unique(self.known))  # by hashing, since sorting them all would take a second copy

    @property
    def distinct(self) -> bool:
        return len(self.levels) == len(self.known)

    @property
    def mostly_distinct(self) -> bool:
        return len(self.levels) >= _MOSTLY_DISTINCT * len(self.known)

    @property
    def consecutive(self) -> bool:
        """In any order."""
        return self.whole and bool(np.ptp(self.known) == len(self.known) - 1) and self.distinct

    @property
    def rising(self) -> bool:
        return bool((np.diff(self.known) > 0).all())

    @property
    def has_few_levels(self) -> bool:
        return self.whole and 2 <= len(self.levels) <= min(_MOST_CLASSES, len(self.known) / 2)

    def lies_within(self, low: float, high: float) -> bool:
        return bool(len(self.known) and low <= self.known.min() and self.known.max() <= high)

    def is_named(self, *patterns: str) -> bool:
        return any(re.fullmatch(pattern, self.name) for pattern in patterns)

    def has_words(self, pattern: str) -> bool:
        return re.fullmatch(pattern, self.words) is not None
