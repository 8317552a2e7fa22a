"""Rounding the LP's solution: at a price for each medoid, and from there to exactly K."""

from collections.abc import Generator, Iterator

import numpy as np

from ...solution import Floats, Indices
from ..context import Context
from ..costs.assignment import Assignment
from ..costs.chain import Count
from ..heuristics.annealing import cool
from ..heuristics.recombination import Mixtures
from ..lp.first_order import FirstOrderLp
from ..tree.constraints import by_falling
from ..tree.node import SUPPORT
from ..workers import Workers

ROUNDED_PER_MEDOID = 2  # of the candidates that save most, besides those that the LP opens
ROUNDING_RADIUS = 0.6  # a point is linked so many of its scales beyond its multiplier
DESCENT = np.array([1e-6, 1e-9, 1e-9])  # temperatures, as shares of a medoid's price
COOLING = np.append(np.geomspace(0.06, 0.004, 13), DESCENT)
FIRST_PRICE_SHIFT = 1e-3  # to change the count, besides twice the share by which it is off
PRICE_SHIFT_GROWTH = 4
MAX_PRICE_SHIFTS = 6


def priced(answer: Assignment, price: float) -> float:
    return answer.total + price * len(answer.medoids)


def mixed(context: Context, own: Assignment, other: Assignment, price: float) -> Assignment:
    context.monitor.poll(3 * context.oracle.work_per_answer(len(own.medoids)))
    medoids = Mixtures(own, other).at_price(price)
    return context.oracle.assign(medoids) if len(medoids) else own


def offer_mixture(context: Context, own: Assignment, other: Assignment) -> None:
    """The incumbent gets the best mixture of these two with K medoids, or those parts of it that are better."""
    oracle, incumbent, k = context.oracle, context.incumbent, len(context.incumbent.assignment.medoids)
    context.monitor.poll(6 * oracle.work_per_answer(k))
    if (medoids := Mixtures(own, other).with_count(k)) is not None:
        incumbent.offer(found := oracle.assign(medoids))
        if (
            medoids := Mixtures(incumbent.assignment, other if len(other.medoids) == k else found).with_count(k)
        ) is not None:
            incumbent.offer(oracle.assign(medoids))


def round_at_price(context: Context, workers: Workers, lp: FirstOrderLp) -> Generator[None, None, Assignment]:
    """An answer of any count that is no dearer than the incumbent, at the LP's price."""
    answer, start = context.incumbent.assignment, np.flatnonzero(lp.primal > 0.5)
    limits = Count(1, context.oracle.m, lp.price)
    for temperatures in (DESCENT, COOLING):  # the first keeps what the LP has settled, and the second mends the rest
        for cooled in (yield from _cool(context, workers, lp, start, limits, temperatures)):
            answer = mixed(context, answer, cooled, lp.price)
    return answer


def offer_with_k(context: Context, workers: Workers, lp: FirstOrderLp, answer: Assignment) -> Iterator[None]:
    """Add or drop the medoids that matter least, by moving the price just far enough."""
    k, count, before = lp.k, len(answer.medoids), context.incumbent.assignment
    offer_mixture(context, before, answer)
    shift = FIRST_PRICE_SHIFT + 2 * abs(count - k) / k
    for _ in range(MAX_PRICE_SHIFTS if count != k else 0):
        limits = Count(min(count, k), max(count, k), lp.price * (1 + shift) ** np.sign(count - k))
        for temperatures in (DESCENT, COOLING):
            found = yield from _cool(context, workers, lp, answer.medoids, limits, temperatures)
            for cooled in found:
                offer_mixture(context, answer, cooled)
            if priced(context.incumbent.assignment, lp.price) <= priced(answer, lp.price):
                return
        if any(len(cooled.medoids) == k for cooled in found):
            return
        shift *= PRICE_SHIFT_GROWTH


def _cool(
    context: Context, workers: Workers, lp: FirstOrderLp, start: Indices, limits: Count, temperatures: Floats
) -> Generator[None, None, list[Assignment]]:
    promising = np.append(by_falling(lp.savings)[: ROUNDED_PER_MEDOID * lp.k], np.flatnonzero(lp.primal > SUPPORT))
    candidates = context.oracle.union(promising, start)
    caps = np.minimum(lp.multipliers + ROUNDING_RADIUS * lp.scales(context), context.oracle.most_costs)
    links = context.oracle.links(caps, candidates, context.monitor)
    links.charge_unserved(np.minimum(lp.multipliers + lp.price, context.oracle.most_costs))
    start = start if len(start) else candidates[:1]
    return (yield from cool(context, workers, links, candidates, start, limits, lp.price * temperatures))
