"""Handing a certificate to the checker, with the problem that it is about."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...distances.metrics import Metric
from ...problem import Problem
from .checker import FORMATS, Verdict, check, has_rules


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
    metric = metric if callable(metric) else str(metric)
    verdict = _against(certificate, X, metric, weights, candidates)
    if verdict or "weighted" in certificate or not any(hasattr(given, "iloc") for given in (X, weights, candidates)):
        return verdict
    # Earlier releases took weights by position, and all but the columns of latitude and longitude.
    weights, *rows = (None if given is None else np.asarray(given) for given in (weights, X, candidates))
    for points, sites in ((X, candidates), rows):
        if earlier := _against(certificate, points, metric, weights, sites):
            return replace(earlier, reason=f"{earlier.reason}, for these data taken by position and not by label")
    return verdict


def _against(certificate: Mapping[str, Any], X: Any, metric: Metric, weights: Any, candidates: Any) -> Verdict:
    try:
        problem = Problem.build(X, 1, metric, weights, candidates=candidates)
        if certificate.get("format") in FORMATS and certificate.get("digest") != problem.digest:
            if certificate.get("weighted") and weights is None:
                return Verdict(False, "the certificate was made with weights; give those too")
            return Verdict(False, "the certificate belongs to other data, weights or metric")
        spec = problem.metric_spec
        if problem.has_barred_costs:
            return check(certificate, np.where(np.isinf(problem.data.T), np.inf, problem.columns))
        if not spec.built_in or candidates is not None or has_rules(certificate):
            return check(certificate, problem.columns)
    except ValueError as error:
        return Verdict(False, str(error))
    return check(certificate, spec.embed(problem.data), spec.name, problem.weights)
