"""What a long solve shows on standard error: a bar on a terminal, and otherwise a line now and then.

Before it comes a warning if it will be long, and after it a hint if it ran out of time.
"""

import argparse
import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ekm.options import Progress
from ekm.problem import Problem
from ekm.runtime import clock
from ekm.solution import Solution
from ekm.solvers import SOLVERS

from ..estimate import duration

Show = Callable[[Progress], None]

_SHORT_SECONDS = 0.5  # a shorter solve shows no bar
_LONG_SECONDS = 2.0  # a shorter solve shows no line and no hint
_MOST_SECONDS_APART = 30.0  # lines come ever more rarely, so that a log stays short
_HINT = "Ctrl-C stops the search and keeps the best answer so far."
_QUICK_TERMS = 10**9  # a search of fewer is over before a trial could time it
_LONG_SEARCH_SECONDS = 30
_SMALL_GAP = 0.02
_MOST_POINTS_PER_MEDOID = 50  # with more, a search seldom reaches HiGHS's MIP solver


def long_search_warning(problem: Problem, solver: str, device: str, threads: int | None) -> list[str]:
    """For a solver whose time is known beforehand."""
    predict, free = SOLVERS[solver].predict, problem.k - len(problem.fixed)
    if predict is None or not free:
        return []
    from ekm.exhaustive.estimate import count_terms

    if count_terms(problem.n, problem.m, free) < _QUICK_TERMS:
        return []
    d = 0 if problem.metric == "precomputed" else problem.values.shape[1]
    seconds = predict(problem.n, problem.m, d, free, device, threads)
    time_taken = f"At K = {problem.k}, the predicted time of {solver} on this machine is {duration(seconds)}."
    advice = "The default solver, ekm-bounded, proves the same optimum, usually in far less time."
    return [f"{time_taken} {advice}"] if seconds > _LONG_SEARCH_SECONDS else []


def hints(solutions: list[Solution], args: argparse.Namespace) -> list[str]:
    stalled = [each for each in solutions if each.status != "optimal" and each.stopped in ("time_limit", "interrupt")]
    if not stalled or (solution := stalled[-1]).solver != "ekm-bounded" or not solution.lower_bound:
        return []
    gap = (solution.objective - solution.lower_bound) / abs(solution.objective or solution.lower_bound)
    if 0 < gap <= _SMALL_GAP:
        digit = 10.0 ** math.floor(math.log10(gap))
        rounded_up = math.ceil(gap / digit) * digit
        return [f"To stop as soon as the answer is proven to be this close, pass --gap {rounded_up:g}."]
    is_large_k = len(solution.labels) <= _MOST_POINTS_PER_MEDOID * len(solution.medoids)
    if is_large_k and not args.trust_mip and args.min_size is None and args.max_size is None:
        return ["At a large K, --trust-mip may find a proof sooner. It then rests on HiGHS's tolerances."]
    return []


class Display:
    """One for all K of a sweep, so that the hint is given once."""

    def __init__(self) -> None:
        self._hinted = False

    @contextmanager
    def showing(self, k: int) -> Iterator[Show]:
        if not sys.stderr.isatty():
            yield self._lines(k)
            return
        from tqdm import tqdm

        with tqdm(total=1.0, delay=_SHORT_SECONDS, leave=False, miniters=0, bar_format="{desc} [{elapsed}]") as bar:
            start = clock.seconds()

            def show(progress: Progress) -> None:
                if clock.seconds() - start < _SHORT_SECONDS:
                    return
                if clock.seconds() - start >= _LONG_SECONDS:
                    self._hint(lambda text: bar.write(text, file=sys.stderr))
                bar.set_description_str(_described(k, progress), refresh=False)
                if progress.fraction is not None:
                    bar.bar_format = "{desc} {percentage:3.0f}%|{bar}| [{elapsed}, {remaining} left]"
                bar.update((progress.fraction or 0.0) - bar.n)

            yield show

    def _lines(self, k: int) -> Show:
        start, due = clock.seconds(), _LONG_SECONDS

        def show(progress: Progress) -> None:
            nonlocal due
            if (elapsed := clock.seconds() - start) >= due:
                due = elapsed + min(max(elapsed / 2, _LONG_SECONDS), _MOST_SECONDS_APART)
                self._hint(_say)
                done = "" if progress.fraction is None else f", {progress.fraction:.1%} searched"
                _say(f"{_described(k, progress)}{done} [{elapsed:.0f} s]")

        return show

    def _hint(self, say: Callable[[str], object]) -> None:
        if not self._hinted:
            self._hinted = True
            say(_HINT)


def _described(k: int, progress: Progress) -> str:
    text = f"K = {k}: best {progress.objective:.8g}"
    if progress.lower_bound is None or not progress.objective:
        return text
    gap = (progress.objective - progress.lower_bound) / abs(progress.objective)
    return f"{text}, bound {progress.lower_bound:.8g}, gap {100 * gap:.3g}%"


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
