"""Branch and bound, from a Problem to an Answer."""

import numpy as np

from ..options import Options
from ..problem import Problem
from ..solution import Answer, Indices, Stop
from . import swap
from .bounding import NodeEvaluator
from .branching import branch
from .certificate import write_certificate
from .context import Context
from .incumbent import Incumbent
from .monitor import Halt, Monitor
from .root import make_root, warm_start
from .settings import Bounded
from .source import Source
from .tree import Tree
from .tuning import Tuning

_SEED = 0  # the user's seed plays no part, so that an exact solver always gives the same answer


class Search:
    def __init__(self, problem: Problem, options: Options, settings: Bounded, tuning: Tuning) -> None:
        self._problem, self._options, self._settings = problem, options, settings
        source = Source(problem, settings.matrix, options.threads, tuning)
        k = min(problem.k, source.m)  # equal candidates count once, which may leave too few
        self._shuffled = np.random.default_rng(_SEED).permutation(source.m)
        incumbent = Incumbent(source, swap.assign(source, self._first_medoids(source)[:k]))
        self._root = make_root(source, k, settings.certificate, tuning)
        self._tree = Tree(self._root, incumbent, source, tuning)
        monitor = Monitor(self._tree, options, settings.gap)
        self._context = Context(source, incumbent, monitor, tuning, np.random.default_rng(_SEED))

    def run(self) -> Answer:
        """Wherever the search is stopped, the incumbent, the lower bound and the proof are true."""
        try:
            self._branch_and_bound()
        except Halt as halt:
            return self._answer(None if self._tree.is_proven else halt.reason)
        except KeyboardInterrupt:
            return self._answer(Stop.INTERRUPT)
        return self._answer(None)

    def _branch_and_bound(self) -> None:
        context, tree = self._context, self._tree
        if tree.is_proven:
            return
        warm_start(context, self._root, self._shuffled, improve_incumbent=self._settings.start is None)
        evaluator = NodeEvaluator(context)
        while tree.open_nodes:
            node = tree.select()
            if tree.can_prune(node) or evaluator.evaluate_node(node):
                tree.close(node)
            else:
                tree.close(node, *branch(context, node))

    def _first_medoids(self, source: Source) -> Indices:
        if self._settings.start is None:
            return self._shuffled
        start = self._problem.checked(self._settings.start, "start")
        return self._problem.completed(source.distinct.places[start])

    def _answer(self, stopped: Stop | None) -> Answer:
        found = self._context.source.distinct.originals[self._context.incumbent.assignment.medoids]
        medoids = np.sort(self._problem.completed(found))
        proven, bound = self._tree.is_proven, self._tree.lower_bound
        certificate = None
        if self._settings.certificate:
            certificate = write_certificate(self._problem, medoids, bound, proven, self._root.proof)
        return Answer(
            medoids,
            backend="numba",
            proven=proven,
            lower_bound=bound,
            stopped=stopped,
            threads=self._options.threads,
            certificate=certificate,
            nodes=self._tree.node_count,
        )
