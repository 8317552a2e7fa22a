"""The claim that the heuristics come closer to the optimum as N grows."""

from statistics import fmean

from ...text import counted
from ..published import paper
from ..results import Results
from ..trends import MIN_SIZES, Trend, trends
from .claim import Claim, ClaimVerdict, all_hold, share

LEVEL = 0.025  # for each side
_HEURISTICS = ("pam", "fasterpam", "clarans-textbook")
_SETS_TO_CORRELATE = 10


def gap_shrinks(results: Results) -> Claim:
    found = [
        trend for trend in trends(results.of("subsamples")) if trend.solver in _HEURISTICS and trend.k == paper().k
    ]
    changes = "; ".join(f"{_change(trend)} for {trend.label} ({_verdict(trend)})" for trend in found if trend.halves)
    finding = f"From the smaller subsamples to the larger, the mean gap goes {changes}."
    return Claim(
        "gap-shrinks",
        "The heuristics come closer to the optimum as N grows",
        f"At K = {paper().k}, each set with subsamples of {MIN_SIZES} or more sizes gives a heuristic's mean excess "
        "over the proven optimum, on the smaller half of its sizes and on the larger. For each of PAM, FasterPAM "
        f"and the textbook CLARANS, Wilcoxon's signed-rank test over the sets must find a fall at p < {LEVEL:g}. "
        "A rise at that level counts against the claim.",
        all_hold([_verdict(trend) for trend in found]),
        finding if changes else f"No heuristic has proven gaps on subsamples of {MIN_SIZES} sizes.",
        [*map(_evidence, found), *(line for trend in found for line in _across_sets(results, trend.solver))],
        share(len({trend.solver for trend in found}), len(_HEURISTICS), "heuristics"),
    )


def _verdict(trend: Trend) -> ClaimVerdict:
    if trend.p_value("greater") < LEVEL:
        return ClaimVerdict.REPRODUCED
    return ClaimVerdict.NOT_REPRODUCED if trend.p_value("less") < LEVEL else ClaimVerdict.INCONCLUSIVE


def _change(trend: Trend) -> str:
    small, large = map(fmean, zip(*trend.halves.values(), strict=True))
    return f"from {small:.2%} to {large:.2%}"


def _evidence(trend: Trend) -> str:
    fell = sum(change > 0 for change in trend.falls)
    fall, rise = trend.p_value("greater"), trend.p_value("less")
    return (
        f"{trend.label}: {_verdict(trend)}. Of {counted(len(trend.halves), 'set')}, the gap falls on {fell} and rises "
        f"on {len(trend.falls) - fell} (p = {fall:.2g} for a fall, and {rise:.2g} for a rise)."
    )


def _across_sets(results: Results, solver: str) -> list[str]:
    """Whole sets differ in more than N, so this is no part of the verdict."""
    from scipy.stats import spearmanr

    by_set = {
        case.name: (case.sample.n, fmean(case.gap(value) or 0.0 for value in runs.objectives))
        for part in results.of("table")
        for case in part.cases
        if case.printed and case.optimum is not None
        for runs in case.of(solver)
    }
    sizes, gaps = [n or 0 for n, _ in by_set.values()], [gap for _, gap in by_set.values()]
    if len(set(sizes)) < _SETS_TO_CORRELATE or len(set(gaps)) < 2:
        return []
    test = spearmanr(sizes, gaps)
    return [
        f"{solver}, not judged: across {len(by_set)} whole sets of Table 1, the rank correlation of its mean gap "
        f"with N is {test.statistic:.2f} (p = {test.pvalue:.2g})."
    ]
