"""Closing a node by scoring the few answers that its bound does not exclude."""

import numpy as np

from ..exhaustive.exact import compare, serve
from ..jit import compiled, inlined
from ..solution import Floats, Indices
from .context import Context
from .node import Node
from .relaxation import by_falling


def best_by_enumeration(context: Context, node: Node, saving_needed: float) -> Indices | None:
    """The best of the answers that save at least so much; None if there are too many to list.

    The node's groups are ignored, which only adds answers.
    """
    source, tuning, k = context.source, context.tuning, node.constraints.k
    if len(node.candidates) > tuning.enumeration_per_medoid * k + tuning.enumeration_extra:
        return None
    affordable = tuning.max_enumeration_work // (k * source.n)
    room = min(tuning.max_answers, max(tuning.min_answers, affordable))
    order = by_falling(node.savings)
    answers = np.empty((room, k), dtype=np.int64)  # as places in ``order``
    count = _list_answers(node.savings[order], saving_needed, answers)
    if not 0 < count <= room:
        return None
    answers = answers[:count]
    used = node.candidates[order[: answers.max() + 1]]
    return np.asarray(used[answers[_cheapest(source.columns(used), answers)]])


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


@compiled
def _cheapest(columns: Floats, answers: Indices) -> int:
    """The first of the answers whose exact total is least."""
    costs, best_costs, best = np.empty(columns.shape[1]), np.empty(columns.shape[1]), 0
    for index, answer in enumerate(answers):
        serve(columns, answer, costs)
        if index == 0 or compare(costs, best_costs) < 0:
            best = index
            costs, best_costs = best_costs, costs
    return best
