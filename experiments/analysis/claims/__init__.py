"""The paper's claims, each judged from the records by a rule. docs/reproduction.md says when each was written."""

from ..results import Results
from .baselines import baselines
from .claim import Claim, ClaimVerdict
from .clarans import clarans
from .fastest_exact import fastest_exact
from .gap_shrinks import gap_shrinks
from .mip_growth import mip_growth
from .optima import heuristics_exact, never_beaten, objectives
from .space import space
from .timing import predictable, slopes

__all__ = ["Claim", "ClaimVerdict", "judge"]

_RULES = (
    never_beaten,
    objectives,
    baselines,
    clarans,
    heuristics_exact,
    slopes,
    mip_growth,
    predictable,
    space,
    fastest_exact,
    gap_shrinks,
)


def judge(results: Results) -> list[Claim]:
    return [rule(results) for rule in _RULES]
