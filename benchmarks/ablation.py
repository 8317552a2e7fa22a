"""What each part of the bounded search earns: the same cases, with one part left out at a time."""

from collections.abc import Iterator
from contextlib import nullcontext
from unittest import mock

import ekm
from ekm.bounded.decomposition.lns import Polisher
from ekm.bounded.decomposition.search import Decomposition
from ekm.bounded.heuristics.annealing import Annealer

from .context import Bench

SHORT, LONG = 10, 75  # seconds
CASES = [
    ("rl1304", 100, SHORT),
    ("u1432", 100, SHORT),
    ("u1432", 300, SHORT),
    ("u1432", 400, SHORT),
    ("PR2392", 50, SHORT),
    ("pcb3038", 500, LONG),
    ("fl3795", 300, SHORT),
    ("fl1400", 200, SHORT),
    ("fl1400", 300, LONG),
    ("fl1400", 400, LONG),
    ("fl1400", 500, LONG),
    ("rl5934", 800, LONG),
]


WITHOUT = {
    "nothing": nullcontext(),
    "annealing": mock.patch.object(Annealer, "turns", lambda self: iter(())),
    "polishing": mock.patch.object(Polisher, "turns", lambda self: iter(())),
    "islands": mock.patch.object(Decomposition, "by_islands", lambda self, context: iter(())),
}


def ablation(context: Bench) -> Iterator[str]:
    ekm.warm_up("ekm-bounded")
    for name, k, seconds in CASES:
        points = context.library.load(name).values
        for part, switch in WITHOUT.items():
            with switch:
                solution = ekm.solve(points, k, metric="floor-euclidean", time_limit=seconds, trust_mip=True)
            yield f"{name}, K = {k}, without {part}: {_outcome(solution)}"


def _outcome(solution: ekm.Solution) -> str:
    if solution.status == "optimal":
        return f"{solution.objective:,.0f} proven in {solution.seconds:.1f} s"
    return f"{solution.objective:,.0f}, with a bound of {solution.lower_bound:,.0f} after {solution.seconds:.0f} s"
