"""Whether solvers differ across data sets: Friedman's test, then Wilcoxon's on each pair with Holm's correction."""

import math
from dataclasses import dataclass, replace
from itertools import combinations
from typing import SupportsFloat

import numpy as np
import pandas as pd
from scipy import stats

LEVEL = 0.05
_TIE_DIGITS = 12  # mean gaps that differ beyond this differ by rounding alone


@dataclass(frozen=True)
class Pair:
    """A line of pairs.csv."""

    solver: str  # the one in focus, or else the one with the greater sum of ranks
    against: str
    wins: int  # data sets
    ties: int
    losses: int
    rank_sum_of_wins: float  # Wilcoxon's, in which a larger difference weighs more
    rank_sum_of_losses: float
    p_value: float
    corrected: float
    better: str | None = None  # None where the test cannot tell them apart
    worse: str | None = None


@dataclass(frozen=True)
class Ranking:
    mean_ranks: dict[str, float]  # from the best
    datasets: int
    friedman: float | None  # its p-value; None for two solvers, and with a focus
    pairs: list[Pair]

    @property
    def needed(self) -> int:
        """The fewest data sets on which a pair could differ significantly, even if one solver won on all of them."""
        return math.floor(math.log2(2 * max(1, len(self.pairs)) / LEVEL)) + 1


def rank(cells: pd.DataFrame, focus: str | None = None) -> Ranking | None:
    """By mean gap. A set counts once, since its values of K are not independent. None without two solvers.

    With a label in ``focus``, only it is tested, against each of the others. Such pairs were chosen beforehand, so
    they do not wait for Friedman's test.
    """
    gaps = cells.pivot_table("mean_gap", "dataset", "label", aggfunc="mean", sort=False).round(_TIE_DIGITS)
    if len(gaps.columns) < 2:
        return None
    gaps = gaps.clip(upper=1e100)  # the gap from an optimum of 0 is infinite, and two such must tie
    ranks = gaps.rank(axis=1).mean().sort_values(kind="stable")
    if focus:
        friedman = None
        pairs = [_tested(gaps, focus, other) for other in gaps.columns if other != focus and focus in gaps.columns]
    else:
        friedman = _friedman(gaps)
        pairs = [_from_the_leader(gaps, a, b) for a, b in combinations(ranks.index, 2)]
    corrected = holm([pair.p_value for pair in pairs])
    pairs = [_decided(pair, p_value, friedman) for pair, p_value in zip(pairs, corrected, strict=True)]
    return Ranking({str(label): float(mean) for label, mean in ranks.items()}, len(gaps), friedman, pairs)


def holm(p_values: list[float]) -> list[float]:
    order = np.argsort(p_values, kind="stable")
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(np.take(p_values, order) * np.arange(len(order), 0, -1))
    return [_steady(min(1.0, value)) for value in corrected]


def _tested(gaps: pd.DataFrame, solver: str, against: str) -> Pair:
    leads = (gaps[against] - gaps[solver]).round(_TIE_DIGITS).to_numpy()
    untied = leads[leads != 0]
    won, ranks = untied > 0, stats.rankdata(np.abs(untied))
    counts = int(won.sum()), len(leads) - len(untied), int((~won).sum())
    p_value = _steady(stats.wilcoxon(untied).pvalue) if len(untied) > 1 else 1.0
    return Pair(solver, against, *counts, float(ranks[won].sum()), float(ranks[~won].sum()), p_value, p_value)


def _from_the_leader(gaps: pd.DataFrame, first: str, second: str) -> Pair:
    pair = _tested(gaps, first, second)
    return pair if pair.rank_sum_of_wins >= pair.rank_sum_of_losses else _tested(gaps, second, first)


def _decided(pair: Pair, corrected: float, friedman: float | None) -> Pair:
    if corrected >= LEVEL or (friedman is not None and friedman >= LEVEL):
        return replace(pair, corrected=corrected)
    won = pair.rank_sum_of_wins > pair.rank_sum_of_losses
    better, worse = (pair.solver, pair.against) if won else (pair.against, pair.solver)
    return replace(pair, corrected=corrected, better=better, worse=worse)


def _friedman(gaps: pd.DataFrame) -> float | None:
    if len(gaps.columns) < 3:
        return None
    if len(gaps) < 2 or (gaps.nunique(axis=1) == 1).all():
        return 1.0
    return _steady(stats.friedmanchisquare(*gaps.to_numpy().T).pvalue)


def _steady(p_value: SupportsFloat) -> float:
    return float(f"{float(p_value):.8g}")  # the last bits differ between versions of scipy
