"""What each part of the bounded search earns: the same cases, with one part left out at a time."""

from collections.abc import Iterator
from contextlib import nullcontext
from unittest import mock

import ekm
from ekm.bounded.decomposition.search import Decomposition
from ekm.bounded.heuristics.annealing import Annealer

from .context import Context

SECONDS = 120
CASES = {
    "rl1304": (100, 300),
    "u1432": (100, 300),
    "PR2392": (50,),
    "pcb3038": (100, 400),
    "fl3795": (300,),
    "fl1400": (200, 300, 400, 500),
}
WITHOUT = {
    "nothing": nullcontext(),
    "annealing": mock.patch.object(Annealer, "turns", lambda self: iter(())),
    "islands": mock.patch.object(Decomposition, "by_islands", lambda self, context: iter(())),
}


def ablation(context: Context) -> Iterator[str]:
    ekm.warm_up("ekm-bounded")
    for name, counts in CASES.items():
        points = context.library.load(name).values
        for k in counts:
            results = []
            for part, switch in WITHOUT.items():
                with switch:
                    solution = ekm.solve(points, k, metric="floor-euclidean", time_limit=SECONDS, trust_mip=True)
                results.append(f"{part}: {_outcome(solution)}")
            yield f"{name}, K = {k}, without " + "; ".join(results)


def _outcome(solution: ekm.Solution) -> str:
    if solution.status == "optimal":
        return f"{solution.objective:,.0f} proven in {solution.seconds:.1f} s"
    return f"{solution.objective:,.0f}, with a bound of {solution.lower_bound:,.0f}"
