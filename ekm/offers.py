"""The answers that a solver offers as it goes. They are only noted while it runs, and scored afterwards."""

import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .solution import Indices

if TYPE_CHECKING:
    from .problem import Problem

MOST_OFFERS = 200


class Offer(NamedTuple):
    seconds: float  # on the clock of ``Solution.seconds``
    medoids: Indices  # as they were given: neither checked nor sorted
    lower_bound: float | None


class Offers:
    """Pass one to ``solve`` as ``offers``. Of very many it keeps some, spread evenly over the logarithm of time."""

    def __init__(self) -> None:
        self._kept: list[Offer] = []
        self._span = 2.0**-10  # in doublings of time

    def __iter__(self) -> Iterator[Offer]:
        return iter(self._kept)

    def add(self, seconds: float, medoids: Any, lower_bound: float | None) -> None:
        copy = np.array(list(medoids) if isinstance(medoids, set | frozenset) else medoids)
        self._kept.append(Offer(seconds, copy, lower_bound))
        if len(self._kept) > MOST_OFFERS:
            self._thin()

    def _thin(self) -> None:
        """Keep the first offer, and the last of each span of time. Spans only merge, so that none is left empty."""
        while True:
            first, *others = self._kept
            last_of_span = {math.log2(max(offer.seconds, 1e-6)) // self._span: offer for offer in others}
            self._kept = [first, *last_of_span.values()]
            if len(self._kept) <= MOST_OFFERS // 2:
                return
            self._span *= 2


def objectives(problem: "Problem", offers: Iterable[Offer]) -> list[float]:
    """That of each offer. One that is no answer to the problem raises a ``ValueError``."""
    answers = [tuple(problem.checked(offer.medoids, "the offered medoids").tolist()) for offer in offers]
    known = {medoids: problem.objective(medoids) for medoids in set(answers)}
    return [known[medoids] for medoids in answers]
