"""The registry: a solver's name, and where it describes itself."""

from collections.abc import Callable, Iterator, Mapping
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from .description import Settings
from .description import Solver as Solver
from .errors import UnsupportedError, unknown
from .options import Options, checked_device, whole_number
from .runtime.machine import cores

if TYPE_CHECKING:
    from .problem import Problem

SolverFunction = Callable[["Problem", Options], Any]  # a user's own; it returns an Answer, or just the medoids
_HOMES = {
    "ekm": "exhaustive.tuned:EKM",
    "ekm-torch": "exhaustive.tuned:EKM_TORCH",
    "ekm-paper": "exhaustive.paper:SOLVER",
    "ekm-reference": "exhaustive.reference:SOLVER",
    "ekm-bounded": "bounded.solver:SOLVER",
    "pam": "adapters.pam:SOLVER",
    "fasterpam": "adapters.fasterpam:SOLVER",
    "alternating": "adapters.alternating:SOLVER",
    "onebatch": "adapters.onebatch:SOLVER",
    "banditpam": "adapters.banditpam:SOLVER",
    "clara": "adapters.clara:SOLVER",
    "clarans": "adapters.clarans:SOLVER",
    "clarans-textbook": "adapters.clarans_textbook:SOLVER",
    "glpk": "adapters.glpk:SOLVER",
    "highs": "adapters.highs:SOLVER",
    "pbp-pmedian": "adapters.pbp:SOLVER",
}


class _Registry(Mapping[str, Solver]):
    def __getitem__(self, name: str) -> Solver:
        solver: Solver = resolve_name(f"{__package__}.{_HOMES[name]}")
        return solver

    def __iter__(self) -> Iterator[str]:
        return iter(_HOMES)

    def __len__(self) -> int:
        return len(_HOMES)


SOLVERS: Mapping[str, Solver] = _Registry()
NAMES = ("auto", *SOLVERS)


def resolve(name: str, size_limited: bool = False) -> str:
    if name not in NAMES:
        raise unknown("solver", name, NAMES)
    if name == "auto":
        return "ekm-bounded"
    if size_limited and not SOLVERS[name].size_limits:
        raise UnsupportedError(f"{name} does not support min_size or max_size; use ekm-bounded, highs or glpk")
    return name


def check(name: str, extras: Mapping[str, Any]) -> Settings:
    """Refuse an unknown solver, a keyword that it lacks, or a bad value. None stands for an option's default."""
    name = resolve(name)
    known = SOLVERS[name].extras
    for key in extras:
        if key not in known:
            others = " or ".join(f'solver="{other}"' for other in SOLVERS if key in SOLVERS[other].extras)
            advice = f"it belongs to {others}" if others else f"its options are: {', '.join(known) or 'none'}"
            raise ValueError(f"{name} has no option {key!r}; {advice}")
    return SOLVERS[name].settings(**{key: value for key, value in extras.items() if value is not None})


def warm_up(name: str, device: str = "auto", threads: int | None = None, size_limited: bool = False) -> None:
    """Import and compile all that a solver needs on this device, so that a timed run pays for neither."""
    from .problem import Problem, warm_up_scoring

    solver = SOLVERS[resolve(name)]
    threads = cores() if threads is None else whole_number("threads", threads)
    options = Options(threads=threads, device=checked_device(device))
    problem = Problem.build([[float(i * i % 7), float(i)] for i in range(9)], 2, solver.warm_metric)
    problem.score(solver.function(problem, options, solver.settings()).medoids)
    warm_up_scoring()
    if size_limited:
        problem = Problem.build([[float(i**3 % 11), float(i * i)] for i in range(12)], 3, min_size=4)
        problem.score(solver.function(problem, options, solver.settings()).medoids)
    if solver.warm:
        solver.warm(options)
