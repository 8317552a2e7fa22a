"""Time limits, gap limits and progress reports, and the count of work by which the search shares out its effort."""

import math
import time
from collections.abc import Callable
from typing import Protocol

from ..options import REPORT_SECONDS, Options, Progress
from ..solution import Stop

ROUND_OVERHEAD = 10**6  # a round's time in Python
OFFERED_GAP = 0.7  # of the gap at the last offer


class Bounds(Protocol):
    @property
    def upper_bound(self) -> float: ...

    @property
    def lower_bound(self) -> float: ...


class Halt(Exception):
    """Ends the search early."""

    def __init__(self, reason: Stop) -> None:
        self.reason = reason


def check_time(options: Options) -> None:
    if not options.seconds_left:
        raise Halt(Stop.TIME_LIMIT)


class Limits:
    def __init__(
        self, bounds: Bounds, options: Options, gap: float, most_possible_total: float, offer: Callable[[], None]
    ) -> None:
        """``offer`` tells the options' listener of the incumbent and the bound."""
        self._bounds = bounds
        self._options = options
        self._gap = gap
        self._most_possible_total = most_possible_total  # a higher bound proves that some point cannot be served
        self._offer = offer
        self._last_report = time.perf_counter()
        self._offered_gap = math.inf

    def check(self) -> None:
        """Raise ``Halt`` if a limit is reached; otherwise report progress, if a report is due."""
        check_time(self._options)
        objective = self._bounds.upper_bound
        if self._gap and objective - self._bounds.lower_bound <= self._gap * abs(objective):
            raise Halt(Stop.GAP)
        if objective > self._most_possible_total and self._bounds.lower_bound > self._most_possible_total:
            raise Halt(Stop.GAP)
        if self._options.listener is not None:
            self._offer_news(objective, self._bounds.lower_bound)
        report = self._options.progress
        if report is not None and time.perf_counter() - self._last_report >= REPORT_SECONDS:
            report(Progress(None, objective, self._bounds.lower_bound))
            self._last_report = time.perf_counter()

    def _offer_news(self, objective: float, bound: float) -> None:
        """Each offer is scored later, so one is made only once the gap has shrunk noticeably."""
        if objective - bound < OFFERED_GAP * self._offered_gap:
            self._offer()
            self._offered_gap = objective - bound


class Monitor:
    """Every step that may take long is given a monitor, and polls it between pieces of its work.

    A unit of work is one cost visited, which takes about a nanosecond. The search decides by work and never by
    seconds, so a run repeats.
    """

    def __init__(self, check: Callable[[], None]) -> None:
        self.check = check
        self.work = 0.0

    def poll(self, work: float = 0.0) -> None:
        """Count this much more work, and raise ``Halt`` if the search must end."""
        self.work += work
        self.check()
