"""Closing a node by scoring the few answers that its bound does not exclude."""

import numpy as np

from ...runtime.jit import compiled, inlined
from ...solution import Floats, Indices
from ..context import Context
from ..costs.oracle import Cheapest
from ..tree.constraints import by_falling
from ..tree.node import Node

ENUMERATION_PER_MEDOID = 2  # enumeration is tried on at most this many times K candidates ...
ENUMERATION_EXTRA = 200  # ... and these; with more, the list would overflow anyway
MAX_ANSWER_COSTS = 2 * 10**7  # scoring holds all costs of the medoids
MAX_ANSWERS = 4000  # the checker has to score them too, in NumPy
MIN_ANSWERS = 64  # so few are cheaper than another round at any N
MAX_ENUMERATION_WORK = 10**7  # between the two, about the work of a round


def best_by_enumeration(context: Context, node: Node, saving_needed: float) -> Cheapest | None:
    """The best of the answers that save at least so much; None if there are too many to list.

    The node's groups are ignored, which only adds answers. Each holds the medoids that the user fixed.
    """
    oracle, k = context.oracle, node.constraints.k
    if len(node.candidates) > ENUMERATION_PER_MEDOID * k + ENUMERATION_EXTRA or k * oracle.n > MAX_ANSWER_COSTS:
        return None
    affordable = MAX_ENUMERATION_WORK // max(k * oracle.n, oracle.work_per_answer(k))
    room = min(MAX_ANSWERS, max(MIN_ANSWERS, affordable))
    is_fixed = np.isin(node.candidates, oracle.fixed)
    candidates, savings = node.candidates[~is_fixed], node.savings[~is_fixed]
    order = by_falling(savings)
    places = np.empty((room, k - len(oracle.fixed)), dtype=np.int64)  # in ``order``
    count = _list_answers(savings[order], saving_needed - node.savings[is_fixed].sum(), places) if places.size else 1
    if not 0 < count <= room:
        return None
    answers = np.hstack([candidates[order[places[:count]]], np.tile(oracle.fixed, (count, 1))])
    return oracle.cheapest(answers, context.monitor)


@compiled
def _list_answers(savings: Floats, needed: float, out: Indices) -> int:
    """List, in lexicographic order, the combinations of places that save enough. ``savings`` is in falling order.

    Returns their count, or more than ``len(out)`` if they do not fit.
    """
    k = out.shape[1]
    answer, count = np.arange(k), 0
    moving = k - 1  # the member that was advanced last
    while True:
        if _saves_enough(savings, answer, needed):
            if count == len(out):
                return count + 1
            for member in range(k):
                out[count, member] = answer[member]
            count += 1
            moving = k - 1
        elif moving == 0:
            return count
        else:
            moving -= 1  # advancing the same member further could only save less
        answer[moving] += 1
        for member in range(moving + 1, k):
            answer[member] = answer[member - 1] + 1


@inlined
def _saves_enough(savings: Floats, answer: Indices, needed: float) -> bool:
    if answer[-1] >= len(savings):
        return False
    saved = 0.0
    for place in answer:
        saved += savings[place]
    return saved >= needed
