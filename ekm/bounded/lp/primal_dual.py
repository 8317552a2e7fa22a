"""The primal-dual hybrid gradient method (Chambolle and Pock, 2011) on the LP relaxation.

The LP opens y_j of each candidate, and serves x_ij <= y_j of each point from it. "Each point is served once" is priced
by the multipliers, and "K are open" by the price of a medoid. What is left falls apart by candidate, and each part is
projected exactly. The steps are reflected and drawn towards their start, as in Lu and Yang's restarted Halpern method
(2024), which converges linearly on an LP. Nothing here needs to be exact, since any multipliers give a valid bound.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.jit import borrowed, compiled, compiled_sum, inlined
from ...solution import Floats, Mask
from ..costs.links import Links

_NEGLIGIBLE = 1e-13  # of a point or a candidate
_MOST_NEWTON_STEPS = 20


class Saddle(NamedTuple):
    """The state of the method, which is updated in place."""

    multipliers: Floats
    price: Floats  # one number
    served: Floats  # for each link
    opened: Floats  # for each candidate


class StepSizes(NamedTuple):
    caps: Floats  # of the multipliers
    point_inertia: Floats  # the cost of changing how a point is served
    of_multipliers: Floats
    candidate_inertia: float
    of_price: float  # 0 keeps the price


@compiled_sum
def iterate(
    links: Links, sizes: StepSizes, k: int, state: Saddle, anchor: Saddle, steps: tuple[int, int], last: int
) -> None:
    """Take these steps of the run from ``anchor``. The ``last`` is not reflected, so that it ends within the bounds."""
    links, sizes, state, anchor = borrowed((links, sizes, state, anchor))
    starts, points, costs = links[:3]
    multipliers, price, served, opened = state
    n, m = len(multipliers), len(opened)
    loads, ahead, in_use = np.zeros(n), np.empty(n), np.zeros(m, dtype=np.bool_)
    gains, inertia = np.empty(n), np.empty(n)
    total = _survey(links, state, anchor, loads, in_use)

    for step in range(*steps):
        stride, pull = (1.0, 0.0) if step == last else (2.0, 1 / (step + 2))
        for i in range(n):
            moved = min(multipliers[i] + sizes.of_multipliers[i] * (1 - loads[i]), sizes.caps[i])
            ahead[i], loads[i] = 2 * moved - multipliers[i], 0.0
            multipliers[i] = _blend(multipliers[i], moved, anchor.multipliers[i], stride, pull)
        moved = price[0] + sizes.of_price * (total - k)
        price_ahead, total = 2 * moved - price[0], 0.0
        price[0] = _blend(price[0], moved, anchor.price[0], stride, pull)

        for j in range(m):
            first, length = np.uint64(starts[j]), np.uint64(starts[j + 1] - starts[j])
            if not in_use[j]:
                saving = 0.0
                for entry in range(first, first + length):
                    saving += max(ahead[points[entry]] - costs[entry], 0.0)
                if saving <= price_ahead:
                    continue
                in_use[j] = True
            for place in range(length):
                link = first + place
                inertia[place] = sizes.point_inertia[points[link]]
                gains[place] = inertia[place] * served[link] + ahead[points[link]] - costs[link]
            share = _best_share(gains, inertia, length, price_ahead, sizes.candidate_inertia, opened[j])
            opened[j] = _blend(opened[j], share, anchor.opened[j], stride, pull)
            total += opened[j]
            for place in range(length):
                link = first + place
                wanted = min(max(gains[place] / inertia[place], 0.0), share)
                served[link] = _blend(served[link], wanted, anchor.served[link], stride, pull)
                loads[points[link]] += served[link]


@inlined
def _survey(links: Links, state: Saddle, anchor: Saddle, loads: Floats, in_use: Mask) -> float:
    """How much each point is served, which candidates take part, and how many are open."""
    total = 0.0
    for j in range(len(in_use)):
        total += state.opened[j]
        amount = abs(state.opened[j]) + anchor.opened[j]
        for link in range(links.starts[j], links.starts[j + 1]):
            loads[links.points[link]] += state.served[link]
            amount += abs(state.served[link])
        in_use[j] = amount > 0
    return total


@inlined
def _blend(old: float, new: float, start: float, stride: float, pull: float) -> float:
    return (1 - pull) * (old + stride * (new - old)) + pull * start


@inlined
def _best_share(
    gains: Floats, inertia: Floats, length: np.uint64, price: float, own_inertia: float, old: float
) -> float:
    """How far to open a candidate: until what its points still gain equals its price. That is convex, for Newton."""
    share = min(max(old, 0.0), 1.0)
    for _ in range(_MOST_NEWTON_STEPS):
        excess, slope = own_inertia * (old - share) - price, own_inertia
        for place in range(length):
            gain = gains[place] - inertia[place] * share
            excess += max(gain, 0.0)
            slope += inertia[place] * (gain > 0)
        share, before = min(max(share + excess / slope, 0.0), 1.0), share
        if abs(share - before) < _NEGLIGIBLE:
            break
    return share


@compiled
def point_gaps(links: Links, multipliers: Floats, opened: Floats, out: Floats) -> None:
    """Each point takes from its nearest candidates until it has 1. ``opened`` ends with the dummy.

    Its term is what it pays above its multiplier, and what open candidates save it that it does not take.
    """
    for i in range(len(out)):
        left, out[i] = 1.0, 0.0
        for rank in range(links.firsts[i], links.firsts[i + 1]):
            offered, excess = opened[links.places[rank]], links.values[rank] - multipliers[i]
            taken = min(left, offered)
            out[i] += taken * excess if excess > 0 else (taken - offered) * excess
            left -= taken
