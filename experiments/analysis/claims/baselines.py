"""The claim that the PAM and FasterPAM columns of Table 1 are what those solvers give."""

import math
from dataclasses import dataclass

from ...text import counted, listing
from ..published import paper
from ..results import Results
from ..seed_ranks import outside_chances, outside_p_value
from .claim import Claim, ClaimVerdict, all_hold, holds, share

LEVEL = 0.025


@dataclass(frozen=True)
class _Column:
    title: str
    seeded: bool
    seeds: dict[str, int]  # by data set, those that finished
    outside: list[str]  # the sets on which the paper's value is not in our range
    lower: list[str]  # those of them on which it is below

    @property
    def compared(self) -> list[str]:
        """One seed has no range, so it says nothing beside sets that have."""
        return [name for name, count in self.seeds.items() if count > 1] or list(self.seeds)

    @property
    def misses(self) -> list[str]:
        return [name for name in self.compared if name in self.outside]

    @property
    def chances(self) -> list[float]:
        return outside_chances([self.seeds[name] for name in self.compared])

    @property
    def p_value(self) -> float:
        return outside_p_value([self.seeds[name] for name in self.compared], len(self.misses))

    @property
    def verdict(self) -> ClaimVerdict:
        if not self.seeded or not self.misses:
            return holds(not self.misses)
        could_fail = math.prod(self.chances) < LEVEL
        return holds(self.p_value >= LEVEL) if could_fail else ClaimVerdict.INCONCLUSIVE

    @property
    def score(self) -> str:
        return f"{self.title} on {len(self.compared) - len(self.misses)} of {len(self.compared)}"

    @property
    def evidence(self) -> str:
        agrees = "lies within our seeds' range" if self.seeded else "has our digits"
        count = f"{len(self.compared) - len(self.misses)} of {counted(len(self.compared), 'set')}"
        text = f"{self.title}: the paper's value {agrees} on {count}."
        for side, is_lower in (("below", True), ("above", False)):
            if names := [name for name in self.misses if (name in self.lower) is is_lower]:
                text += f" It is {side} ours on {listing(names, 20)}."
        if self.seeded and self.misses:
            text += f" Chance alone puts up to {sum(self.chances):.1f} outside on average (p = {self.p_value:.2g})."
        if lone := [name for name in self.seeds if name not in self.compared]:
            text += f" Only one seed finished on {listing(lone, 20)}, which gives no range."
        return text


def baselines(results: Results) -> Claim:
    every = [
        _column(results, "pam", "PAM", seeded=False),
        _column(results, "fasterpam", "FasterPAM", seeded=True),
    ]
    columns = [column for column in every if column.seeds]
    verdict = all_hold([column.verdict for column in columns])
    finding = f"The paper's value agrees for {', '.join(column.score for column in columns)} sets"
    if verdict is ClaimVerdict.NOT_REPRODUCED:
        finding += ", which chance does not explain"
    elif verdict is ClaimVerdict.INCONCLUSIVE:
        finding += ", with too few seeds to judge the rest"
    elif any(column.misses for column in columns):
        finding += ", with no more misses than so few seeds allow"
    return Claim(
        "baselines",
        "PAM's and FasterPAM's objectives are those of Table 1",
        "Table 1",
        "PAM gives the printed digits on every set. For FasterPAM, the paper's value lies within our "
        "seeds' range, which one more run misses with a chance of 2 / (seeds + 1). It disagrees if the misses are "
        f"too many for that, at p < {LEVEL:g}.",
        verdict,
        f"{finding}." if columns else "Neither finished on a set of the paper.",
        [column.evidence for column in columns],
        share(sum(len(column.seeds) for column in columns), len(every) * len(paper().table), "cells"),
    )


def _column(results: Results, solver: str, title: str, seeded: bool) -> _Column:
    seeds, outside, lower = {}, [], []
    for name, row in paper().table.items():
        cases = (case for case in results.cases if case.name == name and case.printed)
        if found := [runs for case in cases for runs in case.of(solver) if not runs.typical.options]:
            runs = max(found, key=lambda runs: len(runs.done))
            seeds[name] = len(runs.done) if seeded else 1
            if not row[solver].lies_within(runs.objectives):
                outside.append(name)
                lower += [name] if float(row[solver].objective) < min(runs.objectives) else []
    return _Column(title, seeded, seeds, outside, lower)
