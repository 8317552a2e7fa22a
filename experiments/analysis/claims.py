"""The paper's six claims, each judged from the records by a stated rule."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from statistics import median

from ..records.record import Outcome, Record
from .cases import EXHAUSTIVE, Case, below, finished, group, problem
from .curves import names
from .growth import MIN_SIZES, Law, growths
from .published import paper
from .results import Results
from .scaling import FLATTER, scalings

FACTOR = 1.5  # how far a predicted time may be off
LONG_SECONDS = 1.0  # shorter runs are mostly overhead, and nobody needs them predicted


class Verdict(StrEnum):
    REPRODUCED = "reproduced"
    NOT_REPRODUCED = "not reproduced"
    NOT_TESTED = "not tested"


@dataclass(frozen=True)
class Claim:
    statement: str
    rule: str
    verdict: Verdict
    evidence: str
    partial: str = ""  # what share of the claim was tested, unless all or none of it


def judge(results: Results) -> list[Claim]:
    checks = (never_beaten, objectives_match, slopes_match, glpk_is_exponential, heuristics_are_exact, predictable)
    return [check(results) for check in checks]


def never_beaten(results: Results) -> Claim:
    tested, faults = [], []
    for members in group(results.records, problem).values():
        own = [(r.objective, r) for r in members if r.solver in EXHAUSTIVE and finished(r) and r.objective is not None]
        others = [(r.objective, r.label) for r in members if r.solver not in EXHAUSTIVE and r.objective is not None]
        if own and others:
            (objective, record), (least, label) = max(own, key=lambda pair: pair[0]), min(others)
            tested.append(problem(record))
            if below(least, objective):
                faults.append(f"{label} gave {least:.12g} on {record.dataset} at K = {record.k}, EKM {objective:.12g}")
    covered = {case.name for case in results.cases if case.printed and problem(case.sample) in tested}
    evidence = _listed(faults) if faults else f"No run beat it on any problem ({len(tested)} compared)."
    return Claim(
        "EKM is never beaten",
        "On each problem that the exhaustive search finished, no run of another solver is lower by more than 1e-9 "
        "relative.",
        _verdict(tested, faults),
        evidence if tested else "No problem has both a finished exhaustive search and another solver's answer.",
        _share(len(covered), len(paper().table), "sets of Table 1") if tested else "",
    )


def objectives_match(results: Results) -> Claim:
    tested, faults = set(), []
    for case in filter(lambda case: case.printed, results.cases):
        printed = case.printed["ekm"]
        for objective in (value for runs in case.of(*EXHAUSTIVE) for value in runs.objectives):
            tested.add(case.name)
            if printed.compare(objective):
                faults.append(f"{case.name} gave {objective:.12g} against {printed.objective}")
    evidence = _listed(faults) if faults else f"All agree: {', '.join(n for n in paper().table if n in tested)}."
    return Claim(
        "EKM's objectives match Table 1",
        "The exhaustive search's objective rounds to the printed digits, on each set that has the paper's fingerprint, "
        "metric and K. The bounded search does not stand in for it.",
        _verdict(list(tested), faults),
        evidence if tested else "The exhaustive search finished on none of the paper's sets.",
        _share(len(tested), len(paper().table), "sets") if tested else "",
    )


def slopes_match(results: Results) -> Claim:
    fitted = [s for s in scalings(results.of("scaling")) if s.within_tolerance is not None]
    found = [
        f"{name}: {s.large.line.slope:.2f} (interval {s.large.line.low:.2f} to {s.large.line.high:.2f}), "
        f"{'near' if s.within_tolerance else 'too far below' if s.flatter else 'too far above'} the work count's "
        f"{s.large.work:.2f}" + ("" if s.within_tolerance else f", as {s.rates}")
        for s, name in zip(fitted, names([s.curve for s in fitted], ["k"]), strict=True)
        if s.large
    ]
    evidence = _listed(found, most=8) + f" {FLATTER}" * any(s.flatter for s in fitted)
    tolerances = " or ".join(sorted({f"{part.rule.tolerance:g}" for part in results.of("scaling")}))
    return Claim(
        "EKM's time grows as N^(K+1)",
        f"Each large-N slope of log time against log N lies within {tolerances or 'the tolerance'} of the slope of the "
        "work count C(N, K)·N over the same sizes, which falls to K+1 as N grows.",
        _verdict(fitted, [s for s in fitted if not s.within_tolerance]),
        evidence if fitted else "No scaling experiment has enough long runs for a large-N fit.",
        _share(len({s.k for s in fitted} & paper().slopes.keys()), len(paper().slopes), "values of K")
        if fitted
        else "",
    )


def glpk_is_exponential(results: Results) -> Claim:
    series = [g for g in growths(results.of("mip")) if g.curve.sample.solver == "glpk"]
    laws = [g.law for g in series]
    decided = [law for law in laws if law in (Law.EXPONENTIAL, Law.POWER)]
    found = [
        f"{name}: {g.law}" + (f", N^{g.power.slope:.1f}" if g.power and g.law is Law.POWER else "")
        for g, name in zip(series, names([g.curve for g in series], ["label"]), strict=True)
    ]
    timeouts = " Time-outs are not fitted, and may hide faster growth." * any(g.curve.timeouts for g in series)
    return Claim(
        "GLPK's time grows exponentially",
        f"An exponential fits clearly better than a power law, over at least {MIN_SIZES} sizes, for at least one "
        "formulation and kind of data; the paper names neither. This tests the growth seen, not the worst case.",
        _verdict(decided, [] if Law.EXPONENTIAL in laws else decided),
        _listed(found, most=8) + timeouts if series else "GLPK ran in no mip experiment.",
        _share(len(decided), len(series), "series decided") if decided else "",
    )


def heuristics_are_exact(results: Results) -> Claim:
    by_set = group((case for case in results.cases if case.printed), lambda case: case.name)
    scores = {name: score for name, members in by_set.items() if (score := _hits(members))}
    tested, faults = [], []
    for name in filter(scores.__contains__, paper().ren_sets):
        hit = any(hits for hits, _ in scores[name].values())
        if hit or len(scores[name]) == 2:  # one solver's miss decides nothing until the other has run
            tested.append(name)
            faults += [] if hit else [name]

    def rates(name: str) -> str:
        return f"{name} ({', '.join(f'{solver} {hits}/{runs}' for solver, (hits, runs) in scores[name].items())})"

    evidence = f"Both miss on {', '.join(faults)}. " if faults else ""
    evidence += f"Hits: {', '.join(map(rates, tested))}." if tested else "None of the ten sets has the runs needed."
    if paper().ren_exception in scores:
        evidence += f" Hits on the excepted set: {rates(paper().ren_exception)}."
    return Claim(
        "PAM or FasterPAM is exact on the sets of Ren et al., except IRIS",
        f"On each of {', '.join(paper().ren_sets)}, the best seed of pam or of fasterpam reaches the optimum that a "
        "run in this folder proved. IRIS is shown and not judged.",
        _verdict(tested, faults),
        evidence,
        _share(len(tested), len(paper().ren_sets), "sets") if tested else "",
    )


def _hits(members: list[Case]) -> dict[str, tuple[int, int]]:
    """Hits and runs by solver. Where experiments repeat a seed on one set, the one with most seeds speaks."""
    found = {}
    for solver in ("pam", "fasterpam"):
        scores = [(r.hits(c.optimum), len(r.done)) for c in members if c.optimum is not None for r in c.of(solver)]
        if scores:
            found[solver] = max(scores, key=lambda score: (score[0] > 0, score[1]))
    return found


def predictions(results: Results) -> list[tuple[Record, float]]:
    """Exhaustive searches, each with its measured time over the predicted.

    A time-out counts once it has overrun the factor: leaving it out would hide the worst predictions.
    """
    timed = [(r, r.seconds / r.predicted_seconds) for r in results.records if r.seconds and r.predicted_seconds]
    return [
        (r, ratio)
        for r, ratio in timed
        if r.solver == "ekm" and (finished(r) or (r.status is Outcome.TIMEOUT and ratio > FACTOR))
    ]


def predictable(results: Results) -> Claim:
    tested = [(r, ratio) for r, ratio in predictions(results) if (r.seconds or 0) > LONG_SECONDS]
    ratios = [ratio for _, ratio in tested]
    faults = [f"{r.dataset} at K = {r.k} ({ratio:.2f})" for r, ratio in tested if not 1 / FACTOR <= ratio <= FACTOR]
    evidence = f"No predicted exhaustive search took over {LONG_SECONDS:g} s."
    if tested:
        evidence = (
            f"Measured over predicted time: median {median(ratios):.2f}, from {min(ratios):.2f} to {max(ratios):.2f}; "
            f"{len(tested) - len(faults)} of {len(tested)} within the factor."
        )
    return Claim(
        "EKM's time can be predicted beforehand",
        f"Each exhaustive search that took over {LONG_SECONDS:g} s is within a factor of {FACTOR:g} of the time "
        "predicted before it began.",
        _verdict(tested, faults),
        f"{evidence} Outside it: {_listed(faults)}" if faults else evidence,
    )


def _verdict(tested: Sequence[object], faults: Sequence[object]) -> Verdict:
    return Verdict.NOT_REPRODUCED if faults else Verdict.REPRODUCED if tested else Verdict.NOT_TESTED


def _share(count: int, total: int, what: str) -> str:
    return f"{count} of {total} {what}" if count < total else ""


def _listed(items: list[str], most: int = 5) -> str:
    return "; ".join(items[:most]) + (f"; and {len(items) - most} more." if len(items) > most else ".")
