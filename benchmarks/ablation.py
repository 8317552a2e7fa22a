"""What each strand of the bounded search earns: the same cases, with one strand left out at a time."""

from collections.abc import Iterator
from dataclasses import replace
from unittest import mock

import ekm
from ekm.bounded import portfolio

from .context import Bench

CASES = [  # with their limits in seconds
    ("rl1304", 100, 10),
    ("u1432", 300, 10),
    ("u1432", 400, 10),
    ("fl1400", 200, 15),
    ("PR2392", 50, 10),
    ("pcb3038", 500, 10),
    ("fl3795", 400, 15),
    ("usa13509", 5000, 10),
]
STRANDS = ("annealing", "lp_trees", "priced")


def ablation(context: Bench) -> Iterator[str]:
    ekm.warm_up("ekm-bounded")
    schedules = {"nothing": portfolio.SCHEDULE} | {name: replace(portfolio.SCHEDULE, **{name: 0}) for name in STRANDS}
    for name, k, seconds in CASES:
        points = context.library.load(name).values
        for strand, schedule in schedules.items():
            with mock.patch.object(portfolio, "SCHEDULE", schedule):
                solution = ekm.solve(points, k, metric="floor-euclidean", time_limit=seconds, trust_mip=True)
            yield f"{name}, K = {k}, without {strand}: {_outcome(solution)}"


def _outcome(solution: ekm.Solution) -> str:
    if solution.status == "optimal":
        return f"{solution.objective:,.0f} proven in {solution.seconds:.1f} s"
    return f"{solution.objective:,.0f}, with a bound of {solution.lower_bound:,.0f} after {solution.seconds:.0f} s"
