"""The public entry point: validate, run a solver, and score its answer."""

import inspect
import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import frames
from .distances.matrix_checks import check_costs
from .distances.pairwise import Metric
from .errors import InfeasibleError, UnsupportedError
from .fixed import fold
from .offers import Offers
from .options import Options, Progress, checked_device, non_negative, whole_number
from .problem import Problem
from .runtime import clock
from .runtime.machine import cores
from .solution import Answer, Solution, Status, Stop, TimeLimitError, check_bound
from .solvers import SOLVERS, SolverFunction, check, resolve


def solve(
    X: ArrayLike,
    k: int = 3,
    solver: str | SolverFunction = "auto",
    metric: Metric | None = None,
    weights: ArrayLike | None = None,
    min_size: int | None = None,
    max_size: int | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    device: str = "auto",
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
    candidates: ArrayLike | None = None,
    fixed: ArrayLike | None = None,
    as_given: bool = False,
    offers: Offers | None = None,
    **extras: Any,
) -> Solution:
    """Choose the ``k`` medoids that minimise the weighted sum of each point's distance to its medoid.

    The status is ``optimal`` only when that is proven. Bad input raises a ``ValueError``. Data frames and series are
    matched by their labels.

    Args:
        X: One row per point. With ``metric="precomputed"`` it holds the distances, one column per candidate, and
            ``inf`` where a candidate cannot serve a point.
        k: The number of medoids.
        solver: A name in ``ekm.solvers.NAMES``, or a function ``(Problem, Options) -> medoids``.
        metric: The name of a metric, ``"precomputed"``, or a function ``(point, candidate) -> cost``. The default is
            ``sqeuclidean``, but a data frame of latitudes and longitudes needs its metric named.
        weights: One for each point; all 1 by default.
        min_size: The fewest rows in a cluster.
        max_size: The most rows in a cluster.
        time_limit: Seconds, after which most solvers give their best so far.
        threads: All cores by default.
        device: ``auto``, ``cpu``, ``cuda``, ``cuda:INDEX`` or ``mps``, for the exhaustive search.
        seed: For the randomised solvers.
        progress: Called with a ``Progress`` about five times a second, by the solvers that report one.
        candidates: One row of coordinates per candidate, if they are not the points. ``medoids`` then index them.
        fixed: Candidates that must be chosen. They count towards ``k``.
        as_given: Solve a precomputed matrix even if it looks like similarities or half of a matrix, and points even
            if they look like a matrix.
        offers: Collects the medoids that the solver passes to ``Options.offer``, with their times.
        **extras: The solver's own options. A function of yours gets those that it names as keywords, and finds
            all of them in ``Options.extras``.
    """
    problem = Problem.build(
        X, k, "sqeuclidean" if metric is None else metric, weights, min_size, max_size, candidates, fixed
    )
    problem.threads = cores() if threads is None else whole_number("threads", threads)
    limit = math.inf if time_limit is None else non_negative("time_limit", time_limit)
    seed = whole_number("seed", seed, least=0)
    if progress is not None and not callable(progress):
        raise ValueError(f"progress must be a function that takes a Progress, not {progress!r}")
    if offers is not None and not isinstance(offers, Offers):
        raise ValueError(f"offers must be an ekm.offers.Offers, not {offers!r}")
    device = checked_device(device)
    if callable(solver):
        name, function = getattr(solver, "__name__", "custom"), _with_keywords(solver, extras)
    else:
        name = resolve(solver, problem.size_limited)
        function, extras = _built_in(name, problem, extras), {}
        if device not in ("auto", "cpu") and not SOLVERS[name].gpu:
            raise UnsupportedError(f"{name} does not run on the device {device!r}; use the solver ekm or ekm-torch")
    if problem.metric == "precomputed" and not as_given:
        check_costs(problem.values)
    elif not as_given:
        frames.refuse_a_matrix(X)
    if metric is None:
        frames.refuse_coordinates(X)
    if problem.size_limited:
        from .assignment.transportation import reserve_transport

        reserve_transport(problem.k, problem.n)

    deadline = time.perf_counter() + limit
    start, cpu_start = clock.seconds(), clock.cpu_seconds()

    def scored(answer: Answer) -> Solution:
        solution = _scored(problem, answer, name, clock.seconds() - start, max(0.0, clock.cpu_seconds() - cpu_start))
        if callable(solver):
            check_bound(answer.lower_bound, solution.objective, f"the answer of {name}")
        return solution

    listener = None if offers is None else lambda medoids, bound: offers.add(clock.seconds() - start, medoids, bound)
    try:
        answer = function(problem, Options(deadline, problem.threads, device, seed, progress, extras, listener))
    except TimeLimitError as error:
        error.solution = scored(error.answer)
        raise
    return scored(answer if isinstance(answer, Answer) else Answer(answer, backend=name))


def _with_keywords(function: SolverFunction, extras: dict[str, Any]) -> SolverFunction:
    """A user's function gets those that it names after the problem and the options."""
    names = list(inspect.signature(function).parameters)[2:] if extras else []
    return partial(function, **{name: extras[name] for name in names if name in extras})


def _built_in(name: str, problem: Problem, extras: dict[str, Any]) -> SolverFunction:
    solver = SOLVERS[name]
    needs_exact = {
        "separate candidates": problem.candidates is not None,
        "fixed medoids": bool(problem.fixed),
        "costs of inf": problem.has_barred_costs,
    }
    for feature, is_used in needs_exact.items():
        if is_used and not solver.exact:
            raise UnsupportedError(f"{name} does not support {feature}; use an exact solver, such as ekm-bounded")
    function = partial(solver.function, settings=check(name, extras))
    if not problem.fixed or solver.fixed_medoids:
        return function

    def with_fixed_folded_in(problem: Problem, options: Options) -> Answer:
        folded = fold(problem)

        def offer(medoids: Any, bound: float | None) -> None:
            options.offer(folded.unfolded(medoids), bound)

        answer = function(folded.problem, replace(options, listener=options.listener and offer))
        return replace(answer, medoids=folded.unfolded(answer.medoids))

    return with_fixed_folded_in


def _unserved(problem: Problem, answer: Answer, name: str) -> Exception:
    if answer.proven or (answer.lower_bound or 0.0) > problem.most_possible_total:
        rules = " under these rules" if problem.has_rules else ""
        return InfeasibleError(f"no choice of {problem.k} medoids can serve every point{rules}: too many costs are inf")
    message = f"{name} ended before it found medoids that serve every point; there may be none"
    return TimeoutError(message) if answer.stopped == Stop.TIME_LIMIT else ValueError(message)


def _scored(problem: Problem, answer: Answer, name: str, seconds: float, cpu_seconds: float) -> Solution:
    medoids = problem.checked(answer.medoids, f"the answer of {name}")
    if not isinstance(answer.proven, bool | np.bool_):
        raise ValueError(f"the answer of {name} has proven={answer.proven!r}; it must be True or False")
    if answer.stopped not in (None, *Stop):
        raise ValueError(f"the answer of {name} has stopped={answer.stopped!r}; it must be None or a Stop")
    labels, distances = problem.assign(medoids, answer.labels)
    objective = problem.total(distances)
    if objective == math.inf:
        raise _unserved(problem, answer, name)
    bound = objective if answer.proven and answer.lower_bound is None else answer.lower_bound
    return Solution(
        medoids=medoids,
        labels=labels,
        distances=distances,
        objective=objective,
        lower_bound=None if bound is None else min(float(bound), objective),
        status=Status.OPTIMAL if answer.proven else Status.FEASIBLE,
        stopped=answer.stopped and Stop(answer.stopped),
        solver=name,
        backend=answer.backend,
        device=answer.device,
        threads=answer.threads,
        distance_seconds=problem.distance_seconds,
        build_seconds=answer.build_seconds,
        solve_seconds=seconds - problem.distance_seconds - answer.build_seconds,
        certificate=answer.certificate,
        cpu_seconds=cpu_seconds,
        nodes=answer.nodes,
        iterations=answer.iterations,
        fallback=bool(answer.fallback),
        trusted_mip=bool(answer.trusted_mip),
    )
