"""The claims about EKM's time. They are judged on the paper's own schedule, never on a tuned kernel."""

from dataclasses import dataclass
from statistics import median

from ...config import Fit
from ..curves import Curve, names
from ..published import paper
from ..results import Results
from ..scaling import MIN_SIZES, Scaling, scalings, terms
from .claim import Claim, ClaimVerdict, all_hold, share, within

FACTOR = 1.5  # how far a predicted time may be off
_MIN_SIZES_TO_PREDICT = 4  # two to fit, and two to predict
_SCALED = "Where a control was timed with every run, the verdict is on times scaled by it."


def slopes(results: Results) -> Claim:
    fits = _judged(results)
    fitted = [(fit.curve.k, fit.paper_range) for fit in fits if fit.paper_range]
    if fitted:
        work = ", ".join(f"{slope.work:.2f}" for _, slope in fitted)
        ks = ", ".join(str(k) for k, _ in fitted)
        finding = f"At K = {ks} the slopes are {_slopes(fits)}, against the work count's {work}"
        undecided = [
            str(fit.curve.k) for fit in fits if fit.paper_range and _slope_verdict(fit) is ClaimVerdict.INCONCLUSIVE
        ]
        finding += f", but at K = {', '.join(undecided)} the timings vary too much to decide." if undecided else "."
        if any(fit.unscaled for fit in fits):
            raw = [fit.raw for fit in fits]
            finding += _unscaled(f"the slopes are {_slopes(raw)}", all_hold([_slope_verdict(fit) for fit in raw]))
    else:
        finding = _too_little(fits, MIN_SIZES)
    rules = [fit.rule for fit in fits] or [Fit()]
    tolerance = " or ".join(sorted({f"{rule.tolerance:g}" for rule in rules}))
    return Claim(
        "slopes",
        "EKM's time grows as N^(K+1)",
        "Section 3.2 and Figure 2, left",
        "For each K, the slope of the plain search's log time against log N, over the paper's range of N, has its "
        f"whole interval within {tolerance} of the slope of the work count C(N, K) x N, which falls to K+1 as N grows. "
        f"An interval wholly outside that band counts against the claim. {_SCALED}",
        all_hold([_slope_verdict(fit) for fit in fits]),
        finding,
        [f"{title}: {_slope_evidence(fit)}." for fit, title in zip(fits, _titles(fits), strict=True)],
        _coverage(fits),
    )


def _slopes(fits: list[Scaling]) -> str:
    return ", ".join(f"{fit.paper_range.line.slope:.2f}" for fit in fits if fit.paper_range)


def _unscaled(result: str, verdict: ClaimVerdict) -> str:
    return f" That is on times scaled by a control; unscaled, {result}, and the same rule says {verdict}."


def _slope_verdict(fit: Scaling) -> ClaimVerdict:
    slope = fit.paper_range
    if slope is None or slope.work is None:
        return ClaimVerdict.INCONCLUSIVE
    return within(slope.line, slope.work, fit.rule.tolerance)


def _slope_evidence(fit: Scaling) -> str:
    slope = fit.paper_range
    if slope is None:
        return "too few sizes in the paper's range"
    spread = max(max(point.times.values()) / min(point.times.values()) for point in slope.points)
    raw = fit.unscaled and fit.unscaled.paper_range
    unscaled = f". Unscaled: {_slope_verdict(fit.raw)}, with the slope {raw.line.text}" if raw else ""
    return (
        f"{_slope_verdict(fit)}. The slope is {slope.line.text}, the work count's {slope.work:.2f} and the paper's "
        f"{paper().slopes[fit.curve.k]}; {fit.rates(slope)}, and runs of one size differ by up to {spread:.1f} times"
        f"{unscaled}"
    )


@dataclass(frozen=True)
class _Forecast:
    """One of the larger sizes: its measured time over the time predicted from the smaller sizes."""

    n: int
    ratio: float  # of the medians
    least: float  # of any of its runs to any smaller run
    most: float
    runs: int

    @property
    def verdict(self) -> ClaimVerdict:
        if 1 / FACTOR <= self.ratio <= FACTOR:
            return ClaimVerdict.REPRODUCED
        return (
            ClaimVerdict.NOT_REPRODUCED if self.least > FACTOR or self.most < 1 / FACTOR else ClaimVerdict.INCONCLUSIVE
        )


def predictable(results: Results) -> Claim:
    fits = _judged(results)
    evidence = []
    for fit, title in zip(fits, _titles(fits), strict=True):
        shown = ", ".join(f"{forecast.ratio:.2f} at N = {forecast.n}" for forecast in _forecasts(fit.curve))
        evidence.append(f"{title}: measured over predicted time is {shown}." if shown else f"{title}: too few sizes.")
        if fit.curve.timeouts:
            evidence[-1] += f" A run at N = {fit.curve.timeouts[0].n} timed out."
    if ratios := _ratios(fits):
        finding = f"The larger sizes take {ratios} times what the smaller ones predict."
        if any(fit.unscaled for fit in fits):
            raw = [fit.raw for fit in fits]
            finding += _unscaled(f"they take {_ratios(raw)} times", _prediction_verdict(raw))
    else:
        finding = _too_little(fits, _MIN_SIZES_TO_PREDICT)
    return Claim(
        "predictable",
        "EKM's time can be predicted beforehand",
        "Section 5, first paragraph",
        "For each K, the plain search's time per term on the smaller half of the sizes predicts each larger size "
        f"within a factor of {FACTOR:g}. A size counts against the claim if all its runs are further than that from "
        f"every smaller run, and it takes two such runs. {_SCALED}",
        _prediction_verdict(fits),
        finding,
        evidence,
        _coverage(fits),
    )


def _ratios(fits: list[Scaling]) -> str:
    ratios = [forecast.ratio for fit in fits for forecast in _forecasts(fit.curve)]
    return f"{min(ratios):.2f} to {max(ratios):.2f}" if ratios else ""


def _prediction_verdict(fits: list[Scaling]) -> ClaimVerdict:
    """A time-out may be the worst prediction, or only a busy machine."""
    timeouts = [ClaimVerdict.INCONCLUSIVE for fit in fits if fit.curve.timeouts]
    return all_hold([*(_forecast_verdict(_forecasts(fit.curve)) for fit in fits), *timeouts])


def _forecast_verdict(forecasts: list[_Forecast]) -> ClaimVerdict:
    runs_against = sum(forecast.runs for forecast in forecasts if forecast.verdict is ClaimVerdict.NOT_REPRODUCED)
    if not forecasts or runs_against == 1:  # one run may only have met a slow minute
        return ClaimVerdict.INCONCLUSIVE
    return all_hold([forecast.verdict for forecast in forecasts])


def _forecasts(curve: Curve) -> list[_Forecast]:
    points = [point for point in curve.points if point.complete]
    if len(points) < _MIN_SIZES_TO_PREDICT:
        return []
    per_term = [[seconds / terms(p.n, curve.k) for seconds in p.times.values()] for p in points]
    half = len(points) // 2
    known = [value for values in per_term[:half] for value in values]
    return [
        _Forecast(point.n, median(own) / median(known), min(own) / max(known), max(own) / min(known), len(own))
        for point, own in zip(points[half:], per_term[half:], strict=True)
    ]


def _judged(results: Results) -> list[Scaling]:
    return [fit for fit in scalings(results.of("scaling")) if fit.judged]


def _titles(fits: list[Scaling]) -> list[str]:
    return names([fit.curve for fit in fits], ["k"])


def _too_little(fits: list[Scaling], needed: int) -> str:
    if fits:
        return f"No series has the {needed} sizes that it takes."
    return "The plain search, which follows the paper's own schedule, ran in no scaling experiment."


def _coverage(fits: list[Scaling]) -> str:
    """What is missing of the paper's values of K, and of its ranges of N."""
    ranges = paper().ranges
    reached = {fit.curve.k for fit in fits if any(p.n >= ranges[fit.curve.k][1] for p in fit.curve.points)}
    tried = {fit.curve.k for fit in fits}
    short = ", ".join(map(str, sorted(tried - reached)))
    which = f"the range of N at K = {short}" if reached else "each range of N"
    gaps = share(len(tried), len(ranges), "values of K"), f"the lower part of {which}" if short else ""
    return "; ".join(filter(None, gaps))
