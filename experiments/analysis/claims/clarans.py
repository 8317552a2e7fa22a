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
    return Claim(
        "clarans",
        "CLARANS's objectives are those of Table 1, under our guess at its settings",
        "Table 1",
        "The paper names no library or settings, so this tests our guess: pyclustering, with "
        f"{' and '.join(f'{key} {value}' for key, value in _SETTINGS.items())}. On each set, count how many of {SEEDS} "
        "or more seeds, drawn anew for that set, are below the paper's value. It counts against the claim if the total "
        "is too low or too high for chance, or if the paper's value is outside our range too often, at "
        f"p < {LEVEL:g} each. To pass takes {ENOUGH_SETS} sets.",
        _verdict(found),
        _finding(found) if found else f"No set of the paper has {SEEDS} seeds of its own that all finished.",
        [_sensitivity(found), *(f"{rank.case.name}: {rank.lower:g} of {rank.seeds} are lower." for rank in found)],
        share(len(found), len(paper().table), "sets"),
    )


def _p_values(found: list[Rank]) -> tuple[float, float]:
    """For a shift to one side, and for values outside our range."""
    seeds = [rank.seeds for rank in found]
    lower, outside = sum(rank.lower for rank in found), sum(rank.outside for rank in found)
    return shift_p_value(seeds, lower), outside_p_value(seeds, outside)


def _rejects(found: list[Rank]) -> bool:
    return min(_p_values(found)) < LEVEL


def _verdict(found: list[Rank]) -> ClaimVerdict:
    if not found:
        return ClaimVerdict.NOT_TESTED
    passed = ClaimVerdict.REPRODUCED if len(found) >= ENOUGH_SETS else ClaimVerdict.INCONCLUSIVE
    return ClaimVerdict.NOT_REPRODUCED if _rejects(found) else passed


def _finding(found: list[Rank]) -> str:
    shift_p, outside_p = _p_values(found)
    lower = sum(rank.lower for rank in found) / sum(rank.seeds for rank in found)
    outside = sum(rank.outside for rank in found)
    text = (
        f"This {'rejects' if _rejects(found) else 'does not reject'} our guess at the library and settings, which the "
        f"paper does not name. On {counted(len(found), 'set')}, {lower:.0%} of our runs are below its value, where "
        f"chance gives 50% (p = {shift_p:.2g}, against a level of {LEVEL:g}). Its value is "
    )
    text += f"outside our range on {outside} (p = {outside_p:.2g})." if outside else "always within our range."
    if deciding := _deciding_sets(found):
        text += f" Leaving out just {' or '.join(deciding)} reverses the test."
    return text


def _deciding_sets(found: list[Rank]) -> list[str]:
    """Those without any one of which the test would turn."""
    others = {rank.case.name: [other for other in found if other is not rank] for rank in found}
    return [name for name, rest in others.items() if _rejects(rest) != _rejects(found)]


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


def _sensitivity(found: list[Rank]) -> str:
    seeds = [rank.seeds for rank in found]
    total = sum(seeds)
    least = next(lower for lower in range(total + 1) if shift_p_value(seeds, lower) >= LEVEL)
    if not least:
        return "No shift could fail on so few sets."
    return (
        f"The test of a shift passes from {least / total:.0%} to {1 - least / total:.0%}, so it misses a smaller one."
    )
