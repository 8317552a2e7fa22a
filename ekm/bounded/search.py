"""The search, from a Problem to an Answer.

Strands take turns and share one incumbent. The main tree, on the volume algorithm, always ends with a proof, and is the
quickest at small K. The decomposition has two more ways to a proof, on the LP. Annealing and polishing only
improve the incumbent.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..errors import UnsupportedError
from ..fixed import fold
from ..options import Options
from ..problem import Problem
from ..solution import TRUSTED_MIP, Answer, Indices, Stop
from .annealing import Annealer
from .bounding import VolumeEvaluator, take_node
from .certificate import write_certificate
from .context import Context
from .crew import Crew
from .decomposition import Decomposition
from .incumbent import Incumbent
from .lp_root import LpRoot
from .monitor import Halt, Limits, Monitor
from .polishing import Polisher
from .root import make_root, warm_start
from .settings import Bounded
from .source import Source
from .standing import Standing
from .tree import Tree
from .tuning import Tuning

_SEED = 0  # the user's seed plays no part, so that an exact solver always gives the same answer


@dataclass(frozen=True)
class Strand:
    turns: Iterator[None]
    monitor: Monitor
    share: float  # of the work, relative to the main tree's


class Search:
    def __init__(self, problem: Problem, options: Options, settings: Bounded, tuning: Tuning) -> None:
        self._problem, self._options, self._settings = problem, options, settings
        if settings.matrix is not None and not settings.matrix and problem.has_rules:
            raise UnsupportedError("matrix=False does not go with size limits, fixed medoids or separate candidates")
        self._folded = fold(problem)
        source = _source(self._folded.problem, options, settings, tuning)
        k = min(self._folded.problem.k, source.m)  # equal candidates count once, which may leave too few
        self._shuffled = np.random.default_rng(_SEED).permutation(source.m)
        incumbent = Incumbent(source, source.assign(self._first_medoids(source)[:k]))
        self._root = make_root(source, k, settings.certificate, tuning)
        self._tree = Tree(self._root, incumbent, source, tuning)
        self._standing = Standing(self._tree)
        self._limits = Limits(self._standing, options, settings.gap, problem.most_possible_total)
        self._context = Context(source, incumbent, Monitor(self._limits.check), tuning, np.random.default_rng(_SEED))
        self._crew = Crew(options.threads)
        self._decomposition: Decomposition | None = None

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
            self._crew.dismiss()
        return self._answer(stopped)

    def _search(self) -> None:
        context, standing = self._context, self._standing
        if standing.is_proven:
            return
        warm_start(context, self._root, self._shuffled, improve_incumbent=self._settings.start is None)
        main_tree = Strand(self._branch_and_bound(), context.monitor, share=1.0)
        next(main_tree.turns)  # the root, which is often all that it takes
        if not standing.is_proven and (share := self._lp_share()):
            self._search_on_the_lp(main_tree, share)
        self._take_turns([main_tree])

    def _branch_and_bound(self) -> Iterator[None]:
        evaluator = VolumeEvaluator(self._context)
        while True:
            take_node(self._context, self._tree, evaluator)
            yield

    def _lp_share(self) -> float:
        """The fewer points a medoid serves, the sparser is the LP, and the more of the work it gets."""
        n, tuning = self._context.source.n, self._context.tuning
        if n > tuning.max_lp_points or self._problem.size_limited:
            return 0.0
        share = (tuning.even_cluster_size * self._root.constraints.k / n) ** 2
        return min(max(share, tuning.min_lp_share), tuning.max_lp_share)

    def _search_on_the_lp(self, main_tree: Strand, share: float) -> None:
        tuning, crew = self._context.tuning, self._crew
        root = LpRoot(self._root.copy(), self._standing)
        self._decomposition = decomposition = Decomposition(root, self._standing, self._settings, crew)

        # It starts in debt, so that an easy problem is solved before any LP is built.
        debt = tuning.head_start_per_point * self._context.source.n
        self._take_turns([main_tree, self._strand(root.solve, share, debt)], until_one_ends=True)

        def joining(turns: Callable[[Context], Iterator[None]], share: float) -> Strand:
            return self._strand(turns, share, debt=share * main_tree.monitor.work)

        polishing = joining(lambda context: Polisher(context, root.node, crew).turns(), share * tuning.polishing_share)
        by_islands = joining(decomposition.by_islands, share * tuning.islands_share)
        annealing = joining(lambda context: Annealer(context, root, crew).turns(), share * tuning.annealing_share)
        self._take_turns([annealing, polishing, by_islands, joining(decomposition.as_a_whole, share), main_tree])

    def _strand(self, turns: Callable[[Context], Iterator[None]], share: float, debt: float) -> Strand:
        monitor = Monitor(self._limits.check)
        monitor.work = debt
        context = replace(self._context, monitor=monitor, random=np.random.default_rng(_SEED))
        return Strand(turns(context), monitor, share)

    def _take_turns(self, strands: list[Strand], until_one_ends: bool = False) -> None:
        """The strand that is furthest behind its share goes next."""
        while not self._standing.is_proven:
            strand = min(strands, key=lambda each: each.monitor.work / each.share if each.share else math.inf)
            try:
                next(strand.turns)
            except StopIteration:
                if until_one_ends:
                    return
                strands.remove(strand)

    def _first_medoids(self, source: Source) -> Indices:
        if self._settings.start is None:
            return np.append(source.fixed, self._shuffled[~np.isin(self._shuffled, source.fixed)])
        start = self._folded.folded(self._problem.checked(self._settings.start, "start"))
        return self._folded.problem.completed(source.distinct.places[start])

    def _answer(self, stopped: Stop | None) -> Answer:
        incumbent, decomposition = self._context.incumbent, self._decomposition
        found = self._context.source.distinct.originals[incumbent.assignment.medoids]
        medoids = self._folded.unfolded(self._folded.problem.completed(found))

        bound, proof, backend = self._tree.lower_bound, self._root.proof, "numba"
        if decomposition is not None:
            if (recomputed := incumbent.stated(decomposition.lower_bound(trusting=False))) > bound:
                bound, proof = recomputed, decomposition.proof()
            if (trusted := incumbent.stated(decomposition.lower_bound(trusting=True))) > bound:
                bound, backend = trusted, backend + TRUSTED_MIP
        proven = bound >= incumbent.cutoff

        certificate = None
        if self._settings.certificate:
            certificate = write_certificate(self._problem, medoids, bound, proven, proof)
        return Answer(
            medoids,
            backend=backend,
            proven=proven,
            lower_bound=bound,
            stopped=None if proven and stopped is not Stop.INTERRUPT else stopped,
            threads=self._options.threads,
            certificate=certificate,
            nodes=self._tree.node_count,
        )


def _source(problem: Problem, options: Options, settings: Bounded, tuning: Tuning) -> Source:
    if not problem.size_limited:
        return Source.of_problem(problem, settings.matrix, options.threads, tuning)
    from .sized import SizedSource  # it imports scipy.optimize, which takes longer than most searches

    return SizedSource.of(problem, options.threads, tuning)
