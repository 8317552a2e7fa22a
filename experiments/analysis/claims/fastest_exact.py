"""The claim that EKM is faster than every other exact method."""

from ekm.solvers import SOLVERS

from ...text import counted, listing
from ..duels import MARGIN, Duel, duels
from ..published import paper
from ..results import Results
from ..titles import solver_title
from .claim import Claim, ClaimVerdict, all_hold, share

ENOUGH_SETS = 3
_TUNED, _OUR_RIVAL = "ekm", "ekm-bounded"
_RIVALS = ("glpk", "highs", "pbp-pmedian", _OUR_RIVAL)


def fastest_exact(results: Results) -> Claim:
    cases = [case for part in results.of("exact") for case in part.cases if case.printed]
    judged, plain = duels(cases, (_TUNED, paper().schedule)), duels(cases, (paper().schedule,))
    search = "The tuned search" if judged == duels(cases, (_TUNED,)) else "The exhaustive search"
    return Claim(
        "fastest-exact",
        "EKM is faster than every other exact method (we count our own later one too)",
        "Section 4, first paragraph",
        "On the sets of Table 1, on one machine and as many threads, the faster of the tuned and the plain search "
        f"stands for EKM. A solver wins a set if it proves it {MARGIN:g} times as fast, distances and model building "
        f"included. A time-out took at least its limit, and a skipped search at least 1/{MARGIN:g} of its predicted "
        f"time. EKM must win {ENOUGH_SETS} sets from each rival and lose none. A rival that wins {ENOUGH_SETS} counts "
        "against the claim.",
        all_hold([_verdict(duel) for duel in judged]),
        _finding(search, judged, plain),
        [
            *(f"Against {solver_title(duel.rival)}: {_verdict(duel)}. {_evidence(duel)}" for duel in judged),
            *(f"The plain search alone, against {solver_title(duel.rival)}. {_evidence(duel)}" for duel in plain),
        ],
        share(len({duel.rival.solver for duel in judged}.intersection(_RIVALS)), len(_RIVALS), "rivals"),
    )


def _verdict(duel: Duel) -> ClaimVerdict:
    if len(duel.losses) >= ENOUGH_SETS:
        return ClaimVerdict.NOT_REPRODUCED
    return ClaimVerdict.REPRODUCED if len(duel.wins) >= ENOUGH_SETS and not duel.losses else ClaimVerdict.INCONCLUSIVE


def _is_outside(duel: Duel) -> bool:
    return duel.rival.solver != _OUR_RIVAL


def _finding(search: str, judged: list[Duel], plain: list[Duel]) -> str:
    if not judged:
        return "No exact experiment has the exhaustive search and a rival on a set of the paper."
    outside = list(filter(_is_outside, judged))
    beats_outside = bool(outside) and all(_verdict(duel) is ClaimVerdict.REPRODUCED for duel in outside)
    sentences = []
    if outside:
        result = "beats" if beats_outside else "does not beat"
        sentences.append(f"{search} {result} every outside solver that we ran, by sets of Table 1: {_scores(outside)}.")
    for duel in (duel for duel in judged if not _is_outside(duel)):
        result = {
            ClaimVerdict.REPRODUCED: "beats",
            ClaimVerdict.NOT_REPRODUCED: "loses only to" if beats_outside else "loses to",
            ClaimVerdict.INCONCLUSIVE: "has no clear result against",
        }[_verdict(duel)]
        sentences.append(
            f"{'It' if sentences else search} {result} our own later bounded search ({_score(duel)}), of the "
            f"branch-and-bound family that the paper cites.{_predicted([duel])}"
        )
    if all(duel.rival.solver in SOLVERS for duel in judged):  # a user's own solver could be theirs
        sentences.append("The solver of Ren et al. was never run.")
    lost = [duel for duel in plain if _is_outside(duel) and _verdict(duel) is ClaimVerdict.NOT_REPRODUCED]
    if lost and plain != judged:
        sentences.append(f"Our plain search alone loses, {_scores(lost)}.{_predicted(lost)}")
    return " ".join(sentences)


def _score(duel: Duel) -> str:
    return f"{len(duel.wins)} to {len(duel.losses)}"


def _predicted(found: list[Duel]) -> str:
    count = sum(name in duel.skipped for duel in found for name in duel.losses)
    return f" Of those losses, {count} rest on a predicted time." if count else ""


def _scores(found: list[Duel]) -> str:
    return listing(f"{_score(duel)} against {solver_title(duel.rival)}" for duel in found)


def _evidence(duel: Duel) -> str:
    lost = f" ({listing(duel.losses, 20)})" if duel.losses else ""
    text = f"Sets won: {len(duel.wins)}; lost: {len(duel.losses)}{lost}; undecided: {len(duel.undecided)}."
    if predicted := [name for name in duel.losses if name in duel.skipped]:
        text += f" On {counted(len(predicted), 'set')} that it lost, its time is a prediction."
    return text
