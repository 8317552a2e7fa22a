"""What to try after a search that ran out of time."""

import argparse
import math
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ekm import Solution

SMALL_GAP = 0.02
MOST_POINTS_PER_MEDOID = 50  # with more, a search seldom reaches HiGHS's MIP solver


def hints(solutions: list["Solution"], args: argparse.Namespace) -> list[str]:
    stalled = [each for each in solutions if each.status != "optimal" and each.stopped in ("time_limit", "interrupt")]
    if not stalled or (solution := stalled[-1]).solver != "ekm-bounded" or not solution.lower_bound:
        return []
    gap = (solution.objective - solution.lower_bound) / abs(solution.objective or solution.lower_bound)
    if 0 < gap <= SMALL_GAP:
        digit = 10.0 ** math.floor(math.log10(gap))
        rounded_up = math.ceil(gap / digit) * digit
        return [f"To stop as soon as the answer is proven to be this close, pass --gap {rounded_up:g}."]
    is_large_k = len(solution.labels) <= MOST_POINTS_PER_MEDOID * len(solution.medoids)
    if is_large_k and not args.trust_mip and args.min_size is None and args.max_size is None:
        return ["At a large K, --trust-mip may find a proof sooner. It then rests on HiGHS's tolerances."]
    return []
