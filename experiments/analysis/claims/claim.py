"""A claim of the paper, and the verdict on it."""

from collections.abc import Collection
from dataclasses import dataclass, field
from enum import StrEnum

from ..lines import Line


class ClaimVerdict(StrEnum):
    REPRODUCED = "reproduced"
    NOT_REPRODUCED = "not reproduced"  # there is evidence against it, beyond noise
    INCONCLUSIVE = "inconclusive"  # measured, but the data cannot decide
    NOT_TESTED = "not tested"  # not measured


@dataclass(frozen=True)
class Claim:
    name: str  # in claims.csv, and the anchor of its evidence
    statement: str  # in our own words
    source: str  # where the paper makes it
    rule: str
    verdict: ClaimVerdict
    finding: str  # a sentence or two
    evidence: list[str] = field(default_factory=list)
    partial: str = ""  # how much of the claim was tested, unless all of it

    @property
    def scope(self) -> str:
        return f"in part: {self.partial}" if self.partial and self.verdict is not ClaimVerdict.NOT_TESTED else ""


def all_hold(parts: Collection[ClaimVerdict]) -> ClaimVerdict:
    """The verdict on a claim that needs every one of its parts."""
    for verdict in (ClaimVerdict.NOT_REPRODUCED, ClaimVerdict.INCONCLUSIVE, ClaimVerdict.REPRODUCED):
        if verdict in parts:
            return verdict
    return ClaimVerdict.NOT_TESTED


def holds(condition: bool) -> ClaimVerdict:
    """The verdict on a fact that has no noise."""
    return ClaimVerdict.REPRODUCED if condition else ClaimVerdict.NOT_REPRODUCED


def within(line: Line, expected: float, tolerance: float) -> ClaimVerdict:
    """The verdict on a slope, from where its interval lies against the band about the expected one."""
    least, most = expected - tolerance, expected + tolerance
    if least <= line.low and line.high <= most:
        return ClaimVerdict.REPRODUCED
    return ClaimVerdict.NOT_REPRODUCED if line.high < least or line.low > most else ClaimVerdict.INCONCLUSIVE


def share(count: int, total: int, what: str) -> str:
    return f"{count} of {total} {what}" if count < total else ""
