"""The claim that the CLARANS column of Table 1 is what pyclustering's CLARANS gives."""

from ...text import counted
from ..cases import group
from ..published import paper
from ..results import Results
from ..seed_ranks import Rank, outside_p_value, ranks, shift_p_value
from .claim import Claim, ClaimVerdict, share

LEVEL = 0.025  # 5%, shared between the two tests
SEEDS = 20
ENOUGH_SETS = 10  # with fewer, a large shift could pass
# The paper gives no settings. Runs under others than ours are not compared with its column.
_SETTINGS = {"numlocal": 2, "maxneighbor": 4}


def clarans(results: Results) -> Claim:
    found = _judged(results)
    seeds, lower = [rank.seeds for rank in found], sum(rank.lower for rank in found)
    outside = sum(rank.outside for rank in found)
    shift_p, outside_p = shift_p_value(seeds, lower), outside_p_value(seeds, outside)
    if not found:
        verdict, finding = (
            ClaimVerdict.NOT_TESTED,
            f"No set of the paper has {SEEDS} seeds of its own that all finished.",
        )
    else:
        passed = ClaimVerdict.REPRODUCED if len(found) >= ENOUGH_SETS else ClaimVerdict.INCONCLUSIVE
        verdict = ClaimVerdict.NOT_REPRODUCED if min(shift_p, outside_p) < LEVEL else passed
        finding = (
            f"On {counted(len(found), 'set')}, {lower / sum(seeds):.0%} of our runs are below the paper's value, "
            f"where chance gives 50% (p = {shift_p:.2g}); it is outside our range on {outside} (p = {outside_p:.2g})."
        )
    return Claim(
        "clarans",
        "CLARANS's objectives are those of Table 1",
        f"On each set, count how many of {SEEDS} or more seeds of pyclustering's CLARANS, drawn anew for that set, are "
        "below the paper's value. It counts against the claim if the total is too low or too high for chance, or if "
        f"the paper's value is outside our range too often, at p < {LEVEL:g} each. To pass takes {ENOUGH_SETS} sets.",
        verdict,
        finding,
        [_sensitivity(seeds), *(f"{rank.case.name}: {rank.lower:g} of {rank.seeds} are lower." for rank in found)],
        share(len(found), len(paper().table), "sets"),
    )


def _judged(results: Results) -> list[Rank]:
    """One for each set. Where a seed did not finish, those that did may not be typical."""
    parts = [part for part in results.of("ranks") if part.experiment and part.experiment.independent_seeds]
    found = [
        rank
        for part in parts
        for rank in ranks(part.cases)
        if rank.runs.solver == "clarans"
        and all(_SETTINGS.get(key) == value for key, value in rank.runs.typical.options.items())
        and SEEDS <= rank.seeds == len(rank.runs.records)
    ]
    return [max(own, key=lambda rank: rank.seeds) for own in group(found, lambda rank: rank.case.name).values()]


def _sensitivity(seeds: list[int]) -> str:
    total = sum(seeds)
    least = next(lower for lower in range(total + 1) if shift_p_value(seeds, lower) >= LEVEL)
    if not least:
        return "No shift could fail on so few sets."
    return (
        f"The test of a shift passes from {least / total:.0%} to {1 - least / total:.0%}, so it misses a smaller one."
    )
