"""The claim that EKM outperforms all other exact algorithms."""

from ...text import listing
from ..duels import MARGIN, Duel, duels
from ..published import paper
from ..results import Results
from .claim import Claim, ClaimVerdict, all_hold, share

ENOUGH_SETS = 3
_RIVALS = ("glpk", "highs", "pbp-pmedian", "ekm-bounded")


def fastest_exact(results: Results) -> Claim:
    cases = [case for part in results.of("exact") for case in part.cases if case.printed]
    judged = duels(cases, ("ekm", paper().schedule))
    scores = (f"{duel.rival} {len(duel.wins)} to {len(duel.losses)}" for duel in judged)
    finding = (
        f"Sets won and lost by a factor of {MARGIN:g}, by the faster exhaustive search: against {listing(scores)}."
    )
    return Claim(
        "fastest-exact",
        "EKM outperforms all other exact algorithms",
        f"On the sets of Table 1, on one machine and as many threads, the faster of ekm and {paper().schedule} stands "
        f"for EKM. A solver wins a set if it proves it {MARGIN:g} times as fast, distances and model building "
        f"included. A time-out took at least its limit, and a skipped search at least 1/{MARGIN:g} of its predicted "
        f"time. EKM must win {ENOUGH_SETS} sets from each rival and lose none. A rival that wins {ENOUGH_SETS} counts "
        "against the claim.",
        all_hold([_verdict(duel) for duel in judged]),
        finding if judged else "No exact experiment has the exhaustive search and a rival on a set of the paper.",
        [
            *(f"Against {duel.rival}: {_verdict(duel)}. {_score(duel)}" for duel in judged),
            *(f"{paper().schedule} alone, against {d.rival}: {_score(d)}" for d in duels(cases, (paper().schedule,))),
        ],
        share(len({duel.solver for duel in judged}.intersection(_RIVALS)), len(_RIVALS), "rivals"),
    )


def _verdict(duel: Duel) -> ClaimVerdict:
    if len(duel.losses) >= ENOUGH_SETS:
        return ClaimVerdict.NOT_REPRODUCED
    return ClaimVerdict.REPRODUCED if len(duel.wins) >= ENOUGH_SETS and not duel.losses else ClaimVerdict.INCONCLUSIVE


def _score(duel: Duel) -> str:
    lost = f" ({listing(duel.losses, 20)})" if duel.losses else ""
    return f"Sets won: {len(duel.wins)}; lost: {len(duel.losses)}{lost}; undecided: {len(duel.undecided)}."
