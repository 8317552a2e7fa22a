"""Which ranks an exhaustive search has yet to scan, and the checkpoint that stores them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

from ..options import whole_number
from ..problem import Problem
from .ranking import Combination, unrank
from .settings import Ranged

FORMAT = 1


@dataclass
class Ledger:
    """Ranks leave ``remaining`` in one assignment, after their result is in, so Ctrl-C can lose none."""

    ranks: range
    remaining: list[range]
    best: Combination  # lies within ``ranks``; between searches, no finished rank beats it

    @classmethod
    def open(cls, problem: Problem, settings: Ranged) -> Self:
        count = math.comb(problem.m, problem.k)
        ranks = range(count) if settings.ranks is None else _range(settings.ranks, count)
        if (state := settings.resume) is None:
            return cls(ranks, [ranks], unrank(ranks.start, problem.m, problem.k))
        try:
            if state["format"] != FORMAT:
                raise ValueError(f"it has format {state['format']!r}, and this version reads format {FORMAT}")
            if (state["digest"], state["k"]) != (problem.digest, problem.k):
                raise ValueError("it belongs to other data, weights, metric or K")
            if settings.ranks is not None and _range(state["ranks"], count) != ranks:
                raise ValueError("it belongs to other ranks")
            best = tuple(whole_number("a medoid", j, least=0) for j in state["medoids"])
            if len(best) != problem.k or list(best) != sorted(set(best)) or best[-1] >= problem.m:
                raise ValueError("its medoids are not a combination")
            return cls(_range(state["ranks"], count), [_range(pair, count) for pair in state["remaining"]], best)
        except (KeyError, TypeError, ValueError) as error:
            raise ValueError(f"cannot resume from this state: {error}") from None

    def state(self, problem: Problem) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "digest": problem.digest,
            "k": problem.k,
            "ranks": [self.ranks.start, self.ranks.stop],
            "remaining": [[part.start, part.stop] for part in self.remaining],
            "medoids": list(self.best),
        }

    @property
    def left(self) -> int:
        return sum(part.stop - part.start for part in self.remaining)

    @property
    def fraction(self) -> float:
        return 1 - self.left / (self.ranks.stop - self.ranks.start)

    def chunks(self, smallest: int, largest: int, share: int) -> Iterator[range]:
        """Ranges of one ``share``-th of what is left, so that workers finish together."""
        left = self.left
        for part in self.remaining:
            start = part.start
            while start < part.stop:
                size = min(max(left // share, smallest, 1), max(largest, 1), part.stop - start)
                yield range(start, start + size)
                start, left = start + size, left - size

    def finish(self, done: range) -> None:
        self.remaining = [
            piece
            for part in self.remaining
            for piece in (range(part.start, min(part.stop, done.start)), range(max(part.start, done.stop), part.stop))
            if piece
        ]


def _range(pair: Any, count: int) -> range:
    try:
        start, stop = (pair.start, pair.stop) if isinstance(pair, range) and pair.step == 1 else pair
    except (TypeError, ValueError):
        raise ValueError(f"ranks must be a pair (start, stop), not {pair!r}") from None
    if not whole_number("ranks", start, least=0) < whole_number("ranks", stop) <= count:
        raise ValueError(f"ranks must satisfy 0 <= start < stop <= C(N, K) = {count}, not {pair!r}")
    return range(int(start), int(stop))
