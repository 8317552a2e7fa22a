"""Writing a proof as a certificate.

docs/certificates.md lists the keys that state the claim. The proof is in ``nodes``, a tree with its root first.

A node has ``steps``, and may have either ``branch`` or ``enumerate``:
    steps        A list. Each step has ``multipliers``, one for each point, and a ``level``. A saving below the level is
                 taken to equal it, which lets the checker pass over whole boxes of candidates.
    branch       Candidates. The two ``children``, which are positions in ``nodes``, have a medoid among them, and none.
    enumerate    The checker lists and scores the few answers that the last step allows.

Under a built-in metric, with no size limits, fixed medoids or separate candidates, equal points count once, in order of
first appearance.

From format 2 on, a node may also have:
    quota        The children have at least so many medoids in ``branch``, and fewer. Each step below has one more
                 multiplier, which is at least 0.
    scored       For each answer listed under size limits, its ``medoids`` and their ``tolls``. Those are duals that
                 bound the cost of its assignment.
    prices       At the root only, one for each point. On an island it is the most that the point pays there, and
                 elsewhere it is the point's multiplier.
    islands      At the root only. Each has ``points``, ``candidates``, ``trees``, and lists of ``multipliers`` that
                 give a bound for every number of medoids. A tree has ``k``, ``bound`` and ``nodes``, in the island's
                 own numbering.

From format 4 on, the root may also have:
    medoid_price The price of a medoid. Its ``islands`` then have ``points``, ``candidates``, ``charges`` for those, a
                 ``bound`` on what the points and the open candidates cost together, and the ``nodes`` that prove it.
                 Each ``branch`` there holds one candidate, in the island's own numbering.

With fixed medoids and no size limits, the tree numbers the other candidates from 0, and the fixed ones cap the costs.
"""

from typing import Any

import numpy as np

from ...problem import Problem
from ...solution import Answer, Floats, Indices, Status
from .proof import IslandProof, PricedIslandProof, PricedIslands, Proof


def write_certificate(problem: Problem, answer: Answer, root: Proof, numbers: Indices) -> dict[str, Any]:
    """``numbers`` gives the certificate's number for each of the search's points."""
    medoids, bound = answer.medoids, answer.lower_bound or 0.0
    labels, objective = problem.score(medoids, answer.labels)
    rules: dict[str, Any] = {"fixed": list(problem.fixed)} if problem.fixed else {}
    if problem.size_limited:
        least, most = problem.size_range
        rules |= {"min_size": least, "max_size": most, "labels": labels.tolist()}
    if problem.candidates is not None:
        rules["candidates"] = problem.m
    weighted = {} if problem.weights is None else {"weighted": True}  # the digest cannot tell what is missing
    return {
        "format": 4
        if isinstance(root.islands, PricedIslands)
        else 2
        if rules or root.islands
        else 1,  # the oldest that can say it
        "digest": problem.digest,
        "metric": problem.metric_spec.name,
        "k": problem.k,
        **weighted,
        **rules,
        "medoids": medoids.tolist(),
        "objective": objective,
        "lower_bound": min(bound, objective),
        "status": (Status.OPTIMAL if answer.proven else Status.FEASIBLE).value,
        "nodes": _as_list(root, numbers),
    }


def _as_list(root: Proof, numbers: Indices) -> list[dict[str, Any]]:
    """The tree in breadth-first order, since JSON readers limit nesting."""
    proofs, nodes = [root], []
    for proof in proofs:  # the list grows as it is read
        steps = [{"multipliers": _renumbered(step.multipliers, numbers), "level": step.level} for step in proof.steps]
        node: dict[str, Any] = {"steps": steps}
        if proof.branch is not None:
            node["branch"] = proof.branch.ball.tolist()
            node |= {} if proof.branch.quota is None else {"quota": proof.branch.quota}
            node["children"] = [len(proofs), len(proofs) + 1]
            proofs += [proof.branch.with_medoid, proof.branch.without_medoid]
        elif proof.enumerated is not None:
            node["enumerate"] = True
            if proof.enumerated:
                node["scored"] = [{"medoids": s.medoids.tolist(), "tolls": s.duals.tolist()} for s in proof.enumerated]
        elif isinstance(proof.islands, PricedIslands):
            node |= {"prices": _renumbered(proof.islands.prices, numbers), "medoid_price": proof.islands.medoid_price}
            node["islands"] = [_priced_island(island, numbers) for island in proof.islands.islands]
        elif proof.islands is not None:
            node["prices"] = _renumbered(proof.islands.prices, numbers)
            node["islands"] = [_island(island, numbers) for island in proof.islands.islands]
        nodes.append(node)
    return nodes


def _renumbered(values: Floats, numbers: Indices) -> list[float]:
    """The multipliers of quotas follow those of the points, and keep their places."""
    renumbered = values.copy()
    renumbered[numbers] = values[: len(numbers)]
    return list(renumbered.tolist())


def _island(island: IslandProof, numbers: Indices) -> dict[str, Any]:
    own = np.arange(len(island.points))
    return {
        "points": numbers[island.points].tolist(),
        "candidates": island.candidates.tolist(),
        "multipliers": [step.tolist() for step in island.steps],
        "trees": [{"k": tree.k, "bound": tree.bound, "nodes": _as_list(tree.root, own)} for tree in island.trees],
    }


def _priced_island(island: PricedIslandProof, numbers: Indices) -> dict[str, Any]:
    return {
        "points": numbers[island.points].tolist(),
        "candidates": island.candidates.tolist(),
        "charges": island.charges.tolist(),
        "bound": island.bound,
        "nodes": _as_list(island.root, np.arange(len(island.points))),
    }
