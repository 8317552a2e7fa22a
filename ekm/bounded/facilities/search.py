"""Solving the facility location problem island by island, and moving the price until its optimum has K medoids.

Where no price gives exactly K, the bound stays a little short, and the proof is left to the other strands.
"""

from collections.abc import Generator, Iterator
from functools import partial

import numpy as np

from ..context import Context
from ..costs.assignment import Assignment
from ..heuristics.recombination import Mixtures
from ..lp.first_order import FirstOrderLp, main_terms
from ..settings import Bounded
from ..standing import Standing
from ..workers import Workers
from .drawing import Drawing
from .rounding import mixed, offer_mixture, offer_with_k, priced, round_at_price

EPOCH_STEPS = 400
MAX_EPOCHS = 10  # at one price; what has not converged by then is left to the islands
LP_SLACK = 0.02  # the LP is solved to this share of the slack, ...
UNSETTLED_SHARE = 0.004  # ... but for this share of the points and candidates
FIRST_ISLAND_TURN = 2 * 10**7  # it doubles in each of the first rounds
FIRST_ROUNDS = 5  # on the islands before the price is looked at again; these are short, and call no MIP
LATER_ROUNDS = 3
SPREAD_CHARGE = 10  # times the share of the points on unsolved islands: large ones gain little over one tree
LEAST_SLACK = 0.1  # of the tolerance: with less, this price cannot prove the incumbent
WAITING_WORK = 10**8
_SAME = 1e-9  # two prices so near differ only by rounding


class PriceSearch:
    def __init__(
        self, context: Context, lp: FirstOrderLp, standing: Standing, settings: Bounded, workers: Workers
    ) -> None:
        self._context, self._lp, self._standing, self._settings, self._workers = (
            context,
            lp,
            standing,
            settings,
            workers,
        )
        self._answer = context.incumbent.assignment  # the best at the present price, of any count
        self._by_side: dict[bool, Assignment] = {}  # the latest with more than K medoids, and with fewer
        self._last_rounded = (0.0, 0.0)  # the price, and the best answer's value there
        self._left_at: dict[float, float] = {}  # for each price so far, the incumbent's objective when it was left

    def turns(self) -> Iterator[None]:
        context, lp = self._context, self._lp
        price = self._untried(lp.price)
        while price is not None:
            yield from self._solve_lp(price)
            self._answer = mixed(context, self._answer, (yield from round_at_price(context, self._workers, lp)), price)
            drawing, price, rounds = Drawing(context, lp, self._settings, self._workers), None, range(FIRST_ROUNDS)
            while price is None:
                is_finished = yield from self._search_islands(drawing, rounds)
                rounds = range(rounds.stop, rounds.stop + LATER_ROUNDS)
                objective = context.incumbent.objective
                price = yield from self._next_price()
                while price is None and is_finished and context.incumbent.objective == objective:
                    context.monitor.poll(WAITING_WORK)  # for a better incumbent
                    yield
            self._left_at[lp.price] = context.incumbent.objective

    @property
    def _tolerance(self) -> float:
        return self._context.incumbent.objective - self._context.incumbent.cutoff

    @property
    def _slack(self) -> float:
        """How far the bound at this price may stay below the best answer there, and still prove the incumbent."""
        lead = priced(self._context.incumbent.assignment, self._lp.price) - priced(self._answer, self._lp.price)
        return self._tolerance - max(lead, 0.0)

    def _solve_lp(self, price: float) -> Iterator[None]:
        for _ in range(MAX_EPOCHS):
            self._lp.run(self._context, EPOCH_STEPS, price)
            yield
            if len(main_terms(self._lp.terms, LP_SLACK * self._tolerance)) <= UNSETTLED_SHARE * len(self._lp.terms):
                return

    def _search_islands(self, drawing: Drawing, rounds: range) -> Generator[None, None, bool]:
        """True if they have nothing left to do."""
        context, incumbent = self._context, self._context.incumbent
        drawn_for, bound = None, None
        for number in rounds:
            turn = FIRST_ISLAND_TURN * 2 ** min(number, FIRST_ROUNDS)
            if bound is None or drawn_for != incumbent.objective:
                self._answer, drawn_for = (
                    mixed(context, incumbent.assignment, self._answer, self._lp.price),
                    incumbent.objective,
                )
                slack = self._slack if self._slack > LEAST_SLACK * self._tolerance else self._tolerance
                bound = drawing.draw(self._answer, slack)
            tasks = [
                partial(island.advance, turn, number >= FIRST_ROUNDS)
                for island in drawing.islands
                if island.can_advance
            ]
            self._standing.raise_bound(bound.lower_bound(trusting=True), bound)
            if not tasks:
                return True
            spread = (
                sum(len(island.problem.points) for island in drawing.islands if island.can_advance) / context.oracle.n
            )
            start = context.monitor.work
            for _ in self._workers.run(tasks, context.monitor):
                context.monitor.poll(SPREAD_CHARGE * spread * (context.monitor.work - start))
                yield
            self._standing.raise_bound(bound.lower_bound(trusting=True), bound)
            if self._adopt(drawing):
                bound = None
        return False

    def _adopt(self, drawing: Drawing) -> bool:
        """Try the islands' better answers on the whole problem. False if there are none."""
        context, medoids = self._context, self._answer.medoids
        is_medoid = np.isin(np.arange(context.oracle.m), medoids)
        changes = {
            island: island.problem.candidates[island.better != is_medoid[island.problem.candidates]]
            for island in drawing.islands
            if island.better is not None
        }
        if not changes:
            return False
        proposed = np.setxor1d(medoids, np.concatenate(list(changes.values())))
        proposal = context.oracle.assign(proposed if len(proposed) else medoids)
        best = mixed(context, self._answer, proposal, self._lp.price)
        if priced(best, self._lp.price) < priced(self._answer, self._lp.price):
            self._answer = best
        changed = is_medoid != np.isin(np.arange(context.oracle.m), self._answer.medoids)
        drawing.grow({island: own for island, own in changes.items() if not changed[own].all()}, proposal.first)
        if len(self._answer.medoids) == self._lp.k:
            context.incumbent.offer(self._answer)
        return True

    def _next_price(self) -> Generator[None, None, float | None]:
        """Make the incumbent as good as the answers so far allow. None if no other price is likelier to prove it."""
        context, answer, k = self._context, self._answer, self._lp.k
        if (news := (self._lp.price, priced(answer, self._lp.price))) != self._last_rounded:
            self._last_rounded = news
            yield from offer_with_k(context, self._workers, self._lp, answer)
        if len(answer.medoids) != k:
            self._by_side[len(answer.medoids) > k] = answer
        other = self._by_side.get(len(answer.medoids) < k, context.incumbent.assignment)
        offer_mixture(context, answer, other)
        if self._slack > LEAST_SLACK * self._tolerance or (price := Mixtures(answer, other).price_of(k)) is None:
            return None
        self._left_at[self._lp.price] = context.incumbent.objective
        return self._untried(price)

    def _untried(self, price: float) -> float | None:
        """With whole costs, a whole price is nearly always among the best, and ties exactly where it should."""
        choices = [float(round(price)), price] if self._context.oracle.integral else [price]
        tried = [old for old, objective in self._left_at.items() if objective == self._context.incumbent.objective]
        return next((each for each in choices if each > 0 and not np.isclose(tried, each, _SAME, 0).any()), None)
