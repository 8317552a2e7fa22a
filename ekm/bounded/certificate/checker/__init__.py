"""Checking a certificate, with NumPy alone and none of the solver's code.

For any multipliers u and savings s_j >= sum_i max(0, u_i - c_ij), an answer S costs at least sum(u) - sum_S s_j.
The checker starts from all answers, and itself derives what each step excludes and what each branch holds.
A certificate only supplies multipliers, prices and sets, so no choice of them can prove a false bound.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .costs import FORMULAS, ComputedCosts, Costs, Formula
from .islands import bound_by_islands
from .priced import bound_at_a_price
from .reading import Array, indices, require
from .sizes import SizedCosts
from .tree import Subcase, check_tree
from .wide import MANY_FEATURES, WideCosts

__all__ = ["FORMATS", "FORMULAS", "Verdict", "check", "has_rules"]

FORMATS = (1, 2, 3, 4)  # 2 adds islands and the problem's rules; 3 the roles of columns; 4 islands at a price
OPTIMAL_GAP = 1e-9  # relative; what "optimal" promises
OBJECTIVE_ERROR = 1e-12  # relative; how far the stated objective may be from the checker's own sum


@dataclass(frozen=True)
class Verdict:
    valid: bool
    reason: str
    optimal: bool = False
    objective: float | None = None
    lower_bound: float | None = None

    def __bool__(self) -> bool:
        return self.valid


def has_rules(certificate: Mapping[str, Any]) -> bool:
    """Whether it limits sizes or fixes medoids. Those are checked on a matrix."""
    return any(key in certificate for key in ("min_size", "max_size", "fixed"))


def check(
    certificate: Mapping[str, Any], rows: Array, metric: str | None = None, weights: Array | None = None
) -> Verdict:
    """``rows`` holds each candidate's weighted costs; or, with a metric and any weights, its coordinates."""
    if metric is not None and metric not in FORMULAS:
        return Verdict(False, f"the checker does not know the metric {metric!r}; it knows {', '.join(FORMULAS)}")
    try:
        costs = Costs(rows) if metric is None else _of_coordinates(rows, FORMULAS[metric], weights)
        with np.errstate(over="raise", invalid="raise"):
            return _check_claims(certificate, costs)
    except (ValueError, ArithmeticError) as error:
        return Verdict(False, f"the certificate does not hold: {error}")
    except (LookupError, TypeError, AttributeError) as error:
        return Verdict(False, f"the certificate is malformed: {error!r}")


def _of_coordinates(rows: Array, formula: Formula, weights: Array | None) -> Costs:
    is_wide = formula.any_order and rows.shape[1] >= MANY_FEATURES
    return (WideCosts if is_wide else ComputedCosts)(rows, formula, weights)


def _check_claims(certificate: Mapping[str, Any], costs: Costs) -> Verdict:
    version = certificate["format"]
    require(version in FORMATS, f"it has format {version!r}; this version reads 1 to {FORMATS[-1]}")
    require(
        not has_rules(certificate) or (version > 1 and type(costs) is Costs), "its rules need format 2 and a matrix"
    )
    k, medoids = certificate["k"], indices(certificate["medoids"], len(costs.rows))
    require(type(k) is int and len(set(medoids)) == len(medoids) == k, "the medoids are not K different rows")
    fixed = sorted(set(indices(certificate["fixed"], len(costs.rows)))) if "fixed" in certificate else []
    require(set(fixed) <= set(medoids), "a fixed medoid is missing")

    if "min_size" in certificate or "max_size" in certificate:
        costs = SizedCosts(costs.rows, certificate["min_size"], certificate["max_size"], fixed)
        verdict = _stated(certificate, costs.total_of(medoids, certificate["labels"]))
        check_tree(certificate["nodes"], costs, k, float(certificate["lower_bound"]))
        return verdict

    verdict = _stated(certificate, costs.total(medoids))
    if len(fixed) == k:
        return verdict  # there is no other answer
    if fixed:  # they only cap what each point pays
        costs = Costs(np.minimum(np.delete(costs.rows, fixed, axis=0), costs.rows[fixed].min(axis=0)))
    free = min(k - len(fixed), len(costs.candidates))
    check_tree(certificate["nodes"], costs, free, float(certificate["lower_bound"]), _by_islands)
    return verdict


def _by_islands(node: Any, case: Subcase, costs: Costs) -> float:
    return (bound_at_a_price if "medoid_price" in node else bound_by_islands)(node, case, costs)


def _stated(certificate: Mapping[str, Any], objective: float) -> Verdict:
    """The verdict if the bound holds, once the stated objective, bound and status agree with this objective."""
    bound, error = float(certificate["lower_bound"]), OBJECTIVE_ERROR * abs(objective)
    require(abs(objective - certificate["objective"]) <= error < math.inf, f"the medoids cost {objective}")
    require(-math.inf < bound <= objective + error, "the lower bound exceeds the objective")
    optimal = objective - bound <= OPTIMAL_GAP * abs(objective)
    statuses = ("feasible", "optimal") if optimal else ("feasible",)
    require(certificate["status"] in statuses, "its bound is not that status")
    return Verdict(True, "proven optimal" if optimal else "the lower bound is proven", optimal, objective, bound)
