"""The claim that good heuristics come close to the optimum on large data that fit the model."""

from statistics import fmean

from ...text import counted
from ..published import paper
from ..results import Results
from ..titles import solver_title
from ..trends import MIN_SIZES, Trend, trends
from .claim import Claim, ClaimVerdict, all_hold, share

LEVEL = 0.025
NEGLIGIBLE = 0.001  # the paper calls the answers of Ren et al. tight at this gap
ENOUGH_MIXTURES = 10  # to call a gap negligible
_HEURISTICS = ("pam", "fasterpam")
_RISE_LEVEL = LEVEL / len(_HEURISTICS)  # either one's rise would decide, whereas both must pass
_SETS_TO_CORRELATE = 10


def gap_shrinks(results: Results) -> Claim:
    found = [trend for trend in trends(results.of("subsamples")) if trend.sample.k == paper().k]
    judged = [trend for trend in found if _is_judged(trend)]
    across = (line for solver in _HEURISTICS for line in _across_sets(results, solver))
    return Claim(
        "gap-shrinks",
        "On data that fit the model, good heuristics come close to the optimum as N grows",
        "Section 4, second and fifth paragraphs",
        f"At K = {paper().k}, each mixture of K Gaussian clusters with {MIN_SIZES} or more sizes gives a heuristic's "
        "mean excess over the proven optimum, on the smaller half of its sizes and on the larger. PAM and FasterPAM "
        f"must each pass. One passes if Wilcoxon's signed-rank test over the mixtures finds a fall at p < {LEVEL:g}, "
        f"or if its mean gap on the larger sizes of {ENOUGH_MIXTURES} or more mixtures is below {NEGLIGIBLE:.1%} at "
        f"that level. Otherwise a rise at p < {_RISE_LEVEL:g} counts against the claim. Other data and heuristics "
        "are shown and not judged.",
        all_hold([_verdict(trend) for trend in judged]),
        _finding([trend for trend in judged if trend.halves]),
        [*(_evidence(trend) for trend in sorted(found, key=_is_judged, reverse=True) if trend.halves), *across],
        share(len({trend.sample.solver for trend in judged}), len(_HEURISTICS), "heuristics"),
    )


def _is_judged(trend: Trend) -> bool:
    return trend.fits_model and trend.sample.solver in _HEURISTICS


def _falls(trend: Trend) -> bool:
    return trend.p_value("greater") < LEVEL


def _is_negligible(trend: Trend) -> bool:
    """A heuristic that is exact at every size has no gap left to lose."""
    return len(trend.halves) >= ENOUGH_MIXTURES and trend.large_gap_at_most(LEVEL) < NEGLIGIBLE


def _verdict(trend: Trend) -> ClaimVerdict:
    if _falls(trend) or _is_negligible(trend):
        return ClaimVerdict.REPRODUCED
    return ClaimVerdict.NOT_REPRODUCED if trend.p_value("less") < _RISE_LEVEL else ClaimVerdict.INCONCLUSIVE


def _finding(judged: list[Trend]) -> str:
    if not judged:
        return f"Neither PAM nor FasterPAM has proven gaps at {MIN_SIZES} sizes of a mixture of K Gaussian clusters."
    sizes = [n for trend in judged for n in trend.sizes]
    changes = " and ".join(f"{_change(trend)} for {solver_title(trend.sample)} ({_ground(trend)})" for trend in judged)
    return (
        f"On Gaussian mixtures of {min(sizes):,} to {max(sizes):,} points, the mean gap of the smaller and the larger "
        f"sizes goes {changes}."
    )


def _ground(trend: Trend) -> str:
    if _falls(trend):
        return f"a fall, p = {trend.p_value('greater'):.2g}"
    if _verdict(trend) is ClaimVerdict.NOT_REPRODUCED:
        return f"a rise, p = {trend.p_value('less'):.2g}"
    return "negligible, with no clear fall" if _is_negligible(trend) else "no clear change"


def _change(trend: Trend) -> str:
    small, large = (100 * fmean(gaps) for gaps in zip(*trend.halves, strict=True))
    return f"from {small:.3f}% to {large:.3f}%"


def _evidence(trend: Trend) -> str:
    fell = sum(change > 0 for change in trend.falls)
    fall, rise = trend.p_value("greater"), trend.p_value("less")
    verdict = _verdict(trend) if _is_judged(trend) else "not judged"
    return (
        f"{solver_title(trend.sample)} on {trend.data}: {verdict}. The mean gap goes {_change(trend)}. Of "
        f"{counted(len(trend.halves), 'set')}, it falls on {fell} and rises on {len(trend.falls) - fell} "
        f"(p = {fall:.2g} for a fall, and {rise:.2g} for a rise)."
    )


def _across_sets(results: Results, solver: str) -> list[str]:
    """Whole sets differ in more than N, so this is no part of the verdict."""
    from scipy.stats import spearmanr

    by_set = {
        case.name: (runs.typical, fmean(case.gap(value) or 0.0 for value in runs.objectives))
        for part in results.of("table")
        for case in part.cases
        if case.printed and case.optimum is not None
        for runs in case.of(solver)
    }
    records, gaps = [record for record, _ in by_set.values()], [gap for _, gap in by_set.values()]
    if len({record.n for record in records}) < _SETS_TO_CORRELATE or len(set(gaps)) < 2:
        return []
    test = spearmanr([record.n or 0 for record in records], gaps)
    return [
        f"{solver_title(records[0])} on {len(by_set)} whole sets of Table 1: not judged. The rank correlation of its "
        f"mean gap with N is {test.statistic:.2f} (p = {test.pvalue:.2g})."
    ]
