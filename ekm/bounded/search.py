"""The search, from a Problem to an Answer."""

from dataclasses import replace

import numpy as np

from ..errors import UnsupportedError
from ..fixed import Folded, fold
from ..options import Options
from ..problem import Problem
from ..solution import Answer, Indices, Stop
from .certificate.writer import write_certificate
from .context import SEED, Context
from .costs.choice import oracle_of_folded
from .costs.oracle import Oracle
from .incumbent import Incumbent
from .lagrangian.root import make_root, warm_start
from .monitor import Halt, Limits, Monitor
from .portfolio import Portfolio
from .settings import Bounded
from .standing import Standing
from .tree.queue import Tree
from .workers import Workers


class Search:
    def __init__(self, problem: Problem, options: Options, settings: Bounded) -> None:
        self._problem, self._options, self._settings = problem, options, settings
        if settings.matrix is not None and not settings.matrix and problem.has_rules:
            raise UnsupportedError("matrix=False does not go with size limits, fixed medoids or separate candidates")
        self._folded = fold(problem)
        oracle = oracle_of_folded(self._folded, settings.matrix, options)
        k = min(self._folded.k, oracle.m)  # equal candidates count once, which may leave too few
        self._shuffled = np.random.default_rng(SEED).permutation(oracle.m)
        incumbent = Incumbent(oracle, oracle.assign_quickly(self._first_medoids(oracle)[:k]))
        self._root = make_root(oracle, k, settings.certificate)
        self._tree = Tree(self._root, incumbent, oracle)
        self._standing = Standing(self._tree, self._root.proof)
        folded, standing = self._folded, self._standing

        def offer() -> None:
            options.offer(_original(folded, oracle, incumbent.assignment.medoids), standing.lower_bound)

        limits = Limits(standing, options, settings.gap, problem.most_possible_total, offer)
        self._context = Context(oracle, incumbent, Monitor(limits.check), np.random.default_rng(SEED))
        self._workers = Workers(options.threads)

    def run(self) -> Answer:
        """Wherever the search is stopped, the incumbent, the lower bound and the proof are true."""
        stopped = None
        try:
            self._search()
        except Halt as halt:
            stopped = halt.reason
        except KeyboardInterrupt:
            stopped = Stop.INTERRUPT
        finally:
            self._workers.stop()
        return self._answer(stopped)

    def _search(self) -> None:
        if self._problem.size_limited:
            incumbent = self._context.incumbent
            incumbent.offer(self._context.oracle.assign(incumbent.assignment.medoids))
        if not self._standing.is_proven:
            warm_start(self._context, self._root, self._shuffled, improve_incumbent=self._settings.start is None)
            Portfolio(self._context, self._tree, self._standing, self._settings, self._workers).run()

    def _first_medoids(self, oracle: Oracle) -> Indices:
        if self._settings.start is None:
            return np.append(oracle.fixed, self._shuffled[~np.isin(self._shuffled, oracle.fixed)])
        start = self._folded.folded(self._problem.checked(self._settings.start, "start"))
        return self._folded.completed(oracle.distinct.places[start])

    def _answer(self, stopped: Stop | None) -> Answer:
        incumbent = self._context.incumbent
        found = self._context.oracle.distinct.originals[incumbent.assignment.medoids]
        medoids = _original(self._folded, self._context.oracle, incumbent.assignment.medoids)

        bound, proof, trusting = self._standing.conclusion()
        proven = bound >= incumbent.cutoff

        answer = Answer(
            medoids,
            backend="numba+highs-mip" if trusting else "numba",
            trusted_mip=trusting,
            proven=proven,
            lower_bound=bound,
            stopped=None if proven and stopped is not Stop.INTERRUPT else stopped,
            threads=self._options.threads,
            nodes=self._tree.node_count,
            labels=np.searchsorted(medoids, found)[incumbent.assignment.nearest]
            if self._problem.size_limited
            else None,
        )
        if not self._settings.certificate:
            return answer
        return replace(
            answer, certificate=write_certificate(self._problem, answer, proof, self._context.oracle.point_numbers)
        )


def _original(folded: Folded, oracle: Oracle, medoids: Indices) -> Indices:
    """The search's medoids, as an answer to the user's problem."""
    return folded.unfolded(folded.completed(oracle.distinct.originals[medoids]))
