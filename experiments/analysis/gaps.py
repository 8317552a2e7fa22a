"""How far each solver's answers are from the optimum, and at what cost in time."""

from enum import StrEnum

import numpy as np
import pandas as pd

from ..running.record import FINISHED, Outcome
from .cases import Case, gap, labels
from .frame import to_frame

CASE = ["dataset", "k"]


class Reference(StrEnum):
    """What a gap is measured from."""

    OPTIMUM = "the proven optimum"
    BOUND = "the best lower bound"  # the true gap is at most this
    BEST = "the best answer found"  # the true gap is at least this


def heuristics(cases: list[Case]) -> list[str]:
    """The labels under study: all but those of exact solvers that were never content without a proof."""
    cells = [(label, runs) for case in cases for label, runs in case.runs.items()]
    exact = {label for label, runs in cells if runs.exact}
    unproven = {label for label, runs in cells if any(r.status is Outcome.FEASIBLE for r in runs.records)}
    return [label for label in labels(cases) if label in unproven or label not in exact]


def cells(cases: list[Case]) -> pd.DataFrame:
    """One row for each solver on each case that it finished. ``hit_rate`` is missing where no optimum was proven."""
    jobs = to_frame(cases)
    jobs["best"] = jobs.groupby(CASE).objective.transform("min")
    jobs["finished"] = jobs.status.isin(FINISHED)
    jobs["complete"] = jobs.groupby([*CASE, "label"]).finished.transform("all")
    jobs = jobs[jobs.finished].copy()
    known = [jobs.gap.notna(), jobs.gap_to_bound.notna()]
    jobs["reference"] = np.select(known, [Reference.OPTIMUM.value, Reference.BOUND.value], Reference.BEST.value)
    jobs["excess"] = np.select(known, [jobs.gap, jobs.gap_to_bound], list(map(gap, jobs.objective, jobs.best)))
    jobs["hit"] = (jobs.gap == 0).astype(float).where(jobs.gap.notna())
    return jobs.groupby([*CASE, "label"], sort=False, as_index=False).agg(
        runs=("excess", "size"),
        mean_gap=("excess", "mean"),
        worst_gap=("excess", "max"),
        hit_rate=("hit", "mean"),
        seconds=("seconds", "median"),
        reference=("reference", "first"),
        complete=("complete", "all"),
    )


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
