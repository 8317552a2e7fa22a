"""Writing a certificate, and handing one to the checker with its problem."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..metrics import Metric
from ..problem import Problem
from ..solution import Indices, Status
from .checker import FORMATS, Verdict, check, has_rules
from .proof import IslandProof, Proof


def write_certificate(problem: Problem, medoids: Indices, bound: float, proven: bool, root: Proof) -> dict[str, Any]:
    labels, objective = problem.score(medoids)
    rules: dict[str, Any] = {"fixed": list(problem.fixed)} if problem.fixed else {}
    if problem.size_limited:
        least, most = problem.size_range
        rules |= {"min_size": least, "max_size": most, "labels": labels.tolist()}
    if problem.candidates is not None:
        rules["candidates"] = problem.m
    return {
        "format": 2 if rules or root.islands else 1,  # the oldest that can say it
        "digest": problem.digest,
        "metric": problem.metric_spec.name,
        "k": problem.k,
        **rules,
        "medoids": medoids.tolist(),
        "objective": objective,
        "lower_bound": min(bound, objective),
        "status": (Status.OPTIMAL if proven else Status.FEASIBLE).value,
        "nodes": _as_list(root),
    }


def _as_list(root: Proof, point_count: int | None = None) -> list[dict[str, Any]]:
    """The tree in breadth-first order, since JSON readers limit nesting. Only so many points keep their multipliers."""
    proofs, nodes = [root], []
    for proof in proofs:  # the list grows as it is read
        steps = [{"multipliers": step.multipliers[:point_count].tolist(), "level": step.level} for step in proof.steps]
        node: dict[str, Any] = {"steps": steps}
        if proof.branch is not None:
            node["branch"] = proof.branch.ball.tolist()
            node |= {} if proof.branch.quota is None else {"quota": proof.branch.quota}
            node["children"] = [len(proofs), len(proofs) + 1]
            proofs += [proof.branch.with_medoid, proof.branch.without_medoid]
        elif proof.enumerated is not None:
            node["enumerate"] = True
            if proof.enumerated:
                node["scored"] = [{"medoids": s.medoids.tolist(), "tolls": s.tolls.tolist()} for s in proof.enumerated]
        elif proof.islands is not None:
            node["prices"] = proof.islands.prices.tolist()
            node["islands"] = [_island(island) for island in proof.islands.islands]
        nodes.append(node)
    return nodes


def _island(island: IslandProof) -> dict[str, Any]:
    """The checker adds bonuses to savings directly, so the points that stood for them are left out."""
    n = len(island.points)
    return {
        "points": island.points.tolist(),
        "candidates": island.candidates.tolist(),
        "multipliers": [step[:n].tolist() for step in island.steps],
        "trees": [{"k": tree.k, "bound": tree.bound, "nodes": _as_list(tree.root, n)} for tree in island.trees],
    }


def verify(
    X: ArrayLike,
    certificate: Mapping[str, Any],
    weights: ArrayLike | None = None,
    metric: Metric | None = None,
    candidates: ArrayLike | None = None,
) -> Verdict:
    """Check a certificate against the data. The verdict is true if all that it claims is proven.

    The metric is the certificate's own, unless one is given; a callable has to be given. K, the size limits and the
    fixed medoids are always the certificate's.
    """
    if not isinstance(certificate, Mapping):
        return Verdict(False, "a certificate is a JSON object")
    if metric is None:
        metric = certificate.get("metric")
        if metric == "callable":
            return Verdict(False, "the certificate was made with a callable metric; pass it as metric=")
    if "candidates" in certificate and candidates is None:
        return Verdict(False, "the certificate was made with separate candidates; give those too")
    try:
        problem = Problem.build(X, 1, metric if callable(metric) else str(metric), weights, candidates=candidates)
        if certificate.get("format") in FORMATS and certificate.get("digest") != problem.digest:
            if metric == "haversine" and hasattr(X, "columns"):  # release 1.0 took a data frame's columns in order
                return verify(np.asarray(X), certificate, weights, metric, candidates)
            return Verdict(False, "the certificate belongs to other data, weights or metric")
        spec = problem.metric_spec
        if problem.has_barred_costs:
            return check(certificate, np.where(np.isinf(problem.data.T), np.inf, problem.columns))
        if not spec.built_in or candidates is not None or has_rules(certificate):
            return check(certificate, problem.columns)
    except ValueError as error:
        return Verdict(False, str(error))
    return check(certificate, spec.embed(problem.data), spec.name, problem.weights)
