"""The paper's claims, each judged from the records by a rule that was fixed before the run."""

from ..results import Results
from .baselines import baselines
from .claim import Claim, Verdict
from .mip_growth import mip_growth
from .optima import heuristics_exact, never_beaten, objectives
from .timing import predictable, slopes

__all__ = ["Claim", "Verdict", "judge"]

_RULES = (never_beaten, objectives, baselines, heuristics_exact, slopes, mip_growth, predictable)


def judge(results: Results) -> list[Claim]:
    return [rule(results) for rule in _RULES]
