"""How far each solver's answers are from the optimum, and at what cost in time."""

from enum import StrEnum

import numpy as np
import pandas as pd

from ..running.record import FINISHED
from .cases import Case, gap
from .frame import to_frame

CASE = ["dataset", "k"]


class Reference(StrEnum):
    """What a gap is measured from."""

    OPTIMUM = "the proven optimum"
    BOUND = "the best lower bound"  # the true gap is at most this
    BEST = "the best answer found"  # the true gap is at least this


def jobs(cases: list[Case]) -> pd.DataFrame:
    """The table of ``load_results``, with a gap for every answer: its ``excess`` over a ``reference``."""
    table = to_frame(cases)
    known = [table.optimum.notna(), table.best_lower_bound.fillna(0) != 0]
    best = table.groupby(CASE).objective.transform("min")
    table["reference"] = np.select(known, [Reference.OPTIMUM.value, Reference.BOUND.value], Reference.BEST.value)
    table["reference_value"] = np.select(known, [table.optimum, table.best_lower_bound], best)
    table["excess"] = list(map(gap, table.objective, table.reference_value))
    table["finished"] = table.status.isin(FINISHED)
    return table


def cells(table: pd.DataFrame) -> pd.DataFrame:
    """From ``jobs``, a row for each solver on each case that it finished. ``hit_rate`` needs a proven optimum."""
    table = table.assign(
        complete=table.groupby([*CASE, "label"]).finished.transform("all"),
        hit=(table.gap == 0).astype(float).where(table.gap.notna()),
    )
    by_cell = table[table.finished].groupby([*CASE, "label"], sort=False, as_index=False)
    return by_cell.agg(
        runs=("excess", "size"),
        mean_gap=("excess", "mean"),
        sd_gap=("excess", "std"),
        best_gap=("excess", "min"),
        worst_gap=("excess", "max"),
        hit_rate=("hit", "mean"),
        seconds=("seconds", "median"),
        reference=("reference", "first"),
        complete=("complete", "all"),
    )


def range_over_seeds(table: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """From ``jobs``, the ``low`` and ``high`` of each seed's mean gap, among the seeds that ran on every case."""
    table = table.assign(draw=table.groupby([*CASE, "label"]).cumcount())  # each set may have seeds of its own
    draws = table.groupby([*by, "draw"]).excess.agg(["mean", "size"])
    whole = draws[draws["size"] == draws["size"].groupby(by).transform("max")]
    return whole.groupby(by).agg(low=("mean", "min"), high=("mean", "max"))


def summarise(table: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Means of ``cells`` in which each case counts once, however many runs it has. Times are geometric means."""
    table = table.assign(log_seconds=np.log(table.seconds.where(table.seconds > 0)))
    summary = table.groupby(by, sort=False).agg(
        cases=("runs", "size"),
        runs=("runs", "sum"),
        mean_gap=("mean_gap", "mean"),
        worst_gap=("worst_gap", "max"),
        hit_rate=("hit_rate", "mean"),
        seconds=("log_seconds", "mean"),
    )
    return summary.assign(seconds=np.exp(summary.seconds))


def common_cases(table: pd.DataFrame, contenders: list[str]) -> pd.DataFrame:
    """The ``cells`` of the cases that every contender finished on every seed, so that none gains by failing.

    A solver that finished no case is no contender, and another solver is kept only if it finished all of these.
    """
    table = table[table.complete]
    contending = table.label.isin(contenders)
    finishers = contending.groupby([table[name] for name in CASE]).transform("sum")
    shared = table[finishers == table.label[contending].nunique()]
    return shared[shared.groupby("label").runs.transform("size") == shared.groupby(CASE).ngroups]


def best_trade_offs(summary: pd.DataFrame) -> list[str]:
    """The labels that no other beats on both gap and time, from the quickest to the closest."""
    timed = summary.dropna(subset="seconds").sort_values(["seconds", "mean_gap"])
    closest_so_far = timed.mean_gap.cummin().shift(fill_value=np.inf)
    return list(timed.index[timed.mean_gap < closest_so_far])
