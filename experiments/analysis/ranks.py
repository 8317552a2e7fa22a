"""Whether solvers differ across data sets: Friedman's test, then Wilcoxon's on each pair with Holm's correction."""

import math
from dataclasses import dataclass
from itertools import combinations
from typing import SupportsFloat

import numpy as np
import pandas as pd
from scipy import stats

LEVEL = 0.05
_TIE_DIGITS = 12  # mean gaps that differ beyond this differ by rounding alone


@dataclass(frozen=True)
class Pair:
    better: str  # the one that the pair's own test favours, which mean ranks may not
    worse: str
    wins: int  # data sets
    losses: int
    p_value: float
    corrected: float


@dataclass(frozen=True)
class Ranking:
    mean_ranks: dict[str, float]  # from the best
    datasets: int
    friedman: float | None  # its p-value; None for two solvers, whose pair says it all
    pairs: list[Pair]

    @property
    def needed(self) -> int:
        """The fewest data sets on which a pair could differ significantly, even if one solver won on all of them."""
        return math.floor(math.log2(2 * len(self.pairs) / LEVEL)) + 1

    def differ(self, pair: Pair) -> bool:
        return pair.corrected < LEVEL and (self.friedman is None or self.friedman < LEVEL)


def rank(cells: pd.DataFrame) -> Ranking | None:
    """By mean gap. A set counts once, since its values of K are not independent. None without two solvers."""
    gaps = cells.pivot_table("mean_gap", "dataset", "label", aggfunc="mean", sort=False).round(_TIE_DIGITS)
    if len(gaps.columns) < 2:
        return None
    gaps = gaps.clip(upper=1e100)  # the gap from an optimum of 0 is infinite, and two such must tie
    ranks = gaps.rank(axis=1).mean().sort_values(kind="stable")
    named = [_oriented(gaps, *pair) for pair in combinations(ranks.index, 2)]
    leads = [(gaps[worse] - gaps[better]).to_numpy() for better, worse in named]
    p_values = [_wilcoxon(lead) for lead in leads]
    pairs = [
        Pair(better, worse, int((lead > 0).sum()), int((lead < 0).sum()), p_value, corrected)
        for (better, worse), lead, p_value, corrected in zip(named, leads, p_values, holm(p_values), strict=True)
    ]
    return Ranking({str(label): float(mean) for label, mean in ranks.items()}, len(gaps), _friedman(gaps), pairs)


def holm(p_values: list[float]) -> list[float]:
    order = np.argsort(p_values, kind="stable")
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(np.take(p_values, order) * np.arange(len(order), 0, -1))
    return [_steady(min(1.0, value)) for value in corrected]


def _oriented(gaps: pd.DataFrame, first: str, second: str) -> tuple[str, str]:
    leads = (gaps[second] - gaps[first]).to_numpy()
    untied = leads[leads != 0]
    signed_ranks = np.sign(untied) * stats.rankdata(np.abs(untied))
    return (first, second) if signed_ranks.sum() >= 0 else (second, first)


def _wilcoxon(leads: np.ndarray) -> float:
    untied = leads[leads != 0]
    return _steady(stats.wilcoxon(untied).pvalue) if len(untied) > 1 else 1.0


def _friedman(gaps: pd.DataFrame) -> float | None:
    if len(gaps.columns) < 3:
        return None
    if len(gaps) < 2 or (gaps.nunique(axis=1) == 1).all():
        return 1.0
    return _steady(stats.friedmanchisquare(*gaps.to_numpy().T).pvalue)


def _steady(p_value: SupportsFloat) -> float:
    return float(f"{float(p_value):.8g}")  # the last bits differ between versions of scipy
