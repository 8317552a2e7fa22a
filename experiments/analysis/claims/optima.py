"""The claims about the optimum: that EKM finds it, what it is, and which heuristics reach it."""

from typing import NamedTuple

from ...text import counted, listing
from ..cases import Case, below, finished, group, is_exhaustive, problem
from ..published import paper
from ..results import Results
from ..titles import solver_title
from .claim import Claim, ClaimVerdict, all_hold, holds, share

_HEURISTICS = {"pam": "PAM", "fasterpam": "FasterPAM"}
ENOUGH_SEEDS = 5  # a solver that hit half of the time would miss with all five in only 3% of runs


def never_beaten(results: Results) -> Claim:
    compared, faults = {}, []
    for key, members in group(results.records, problem).items():
        answers = [(r.objective, r) for r in members if r.objective is not None]
        own = [value for value, r in answers if is_exhaustive(r.solver) and finished(r)]
        others = [(value, solver_title(r)) for value, r in answers if not is_exhaustive(r.solver)]
        if own and others:
            compared[key] = members[0]
            least, label = min(others)
            if below(least, max(own)):
                where = f"{members[0].dataset} at K = {members[0].k}"
                faults.append(f"On {where}, {label} gave {least:.12g} and EKM {max(own):.12g}.")
    covered = {case.name for case in results.cases if case.printed and problem(case.sample) in compared}
    problems = counted(len(compared), "problem")
    if synthetic := [record.n or 0 for record in compared.values() if record.family]:
        problems += f" ({len(synthetic)} of them synthetic, with at most {max(synthetic):,} points)"
    if not compared:
        finding = "No problem has both a finished exhaustive search and another solver's answer."
    elif faults:
        finding = f"Another solver is lower on {len(faults)} of {problems}."
    else:
        finding = f"No run of another solver is lower, on {problems}."
    return Claim(
        "never-beaten",
        "EKM is never beaten",
        "Section 3, prediction (a)",
        "On each problem that the exhaustive search finished, no run of another solver is lower by more than 1e-9 "
        "relative.",
        holds(not faults) if compared else ClaimVerdict.NOT_TESTED,
        finding,
        faults,
        share(len(covered), len(paper().table), "sets of Table 1"),
    )


def objectives(results: Results) -> Claim:
    tested, faults = set(), {}
    for case in filter(lambda case: case.printed, results.cases):
        printed = case.printed["ekm"]
        for objective in (value for runs in case.runs.values() if runs.exhaustive for value in runs.objectives):
            tested.add(case.name)
            if printed.compare(objective):
                faults[case.name] = f"{case.name} gave {objective:.12g}, against the paper's {printed.objective}."
    finding = f"They round to the printed digits on {len(tested) - len(faults)} of {counted(len(tested), 'set')}."
    return Claim(
        "objectives",
        "EKM's objectives are those of Table 1",
        "Table 1",
        "The exhaustive search's objective rounds to the printed digits, on each set that has the paper's fingerprint, "
        "metric and K. The bounded search does not stand in for it.",
        holds(not faults) if tested else ClaimVerdict.NOT_TESTED,
        finding if tested else "The exhaustive search finished on none of the paper's sets.",
        list(faults.values()),
        share(len(tested), len(paper().table), "sets"),
    )


class _Score(NamedTuple):
    hits: int
    runs: int


def heuristics_exact(results: Results) -> Claim:
    by_set = group((case for case in results.cases if case.printed), lambda case: case.name)
    scores = {name: found for name, members in by_set.items() if (found := _scores(members))}
    verdicts = {name: _reached(scores[name]) for name in paper().ren_sets if name in scores}
    missed = [name for name, verdict in verdicts.items() if verdict is not ClaimVerdict.REPRODUCED]
    reached = len(verdicts) - len(missed)
    finding = f"PAM or FasterPAM's best seed reaches the proven optimum on {reached} of {len(verdicts)} sets"
    finding += f", but not on {listing(missed)}." if missed else "."
    evidence = [
        f"{name}: "
        + ", ".join(f"{_HEURISTICS[solver]} hits in {s.hits} of {s.runs}" for solver, s in scores[name].items())
        + "."
        for name in (*paper().ren_sets, paper().ren_exception)
        if name in scores
    ]
    return Claim(
        "heuristics-exact",
        "PAM or FasterPAM is exact on the sets of Ren et al., except IRIS",
        "Section 3.1, second paragraph",
        "On each of the ten sets, PAM or some seed of FasterPAM reaches the optimum that a run proved. A miss counts "
        f"against the claim once PAM and {ENOUGH_SEEDS} or more seeds have all missed. IRIS is shown and not judged.",
        all_hold(verdicts.values()),
        finding if verdicts else "None of those sets has both a proof and a run of either.",
        evidence,
        share(len(verdicts), len(paper().ren_sets), "sets"),
    )


def _scores(members: list[Case]) -> dict[str, _Score]:
    """By solver. Where experiments repeat a seed on one set, the one with most seeds speaks."""
    found = {}
    for solver in _HEURISTICS:
        scores = [
            _Score(r.hits(c.optimum), len(r.done)) for c in members if c.optimum is not None for r in c.of(solver)
        ]
        if scores:
            found[solver] = max(scores, key=lambda score: (score.hits > 0, score.runs))
    return found


def _reached(scores: dict[str, _Score]) -> ClaimVerdict:
    if any(score.hits for score in scores.values()):
        return ClaimVerdict.REPRODUCED
    tried_hard = scores.keys() == _HEURISTICS.keys() and scores["fasterpam"].runs >= ENOUGH_SEEDS
    return ClaimVerdict.NOT_REPRODUCED if tried_hard else ClaimVerdict.INCONCLUSIVE
