"""The claim that EKM's memory grows as N^(K-1)."""

from ..memory import LEAST_BYTES, MIN_SIZES, MemoryFit, memory_fits
from ..published import paper
from ..results import Results
from .claim import Claim, ClaimVerdict, all_hold, share, within

TOLERANCE = 0.5  # half the way to the next whole power
_JUDGED = (3, 4, 5)
_COSTS = (
    "Our schedule stores the N x N costs, at 16 bytes each in its two layouts. The paper does not say whether it "
    "stores them. At K = 2 they grow as N^2, where the paper's bound has N. At K = 3 they have the same power as "
    "the stored combinations and take eight times the room, so only K = 4 and 5 test the combinations."
)


def space(results: Results) -> Claim:
    fits = [fit for fit in memory_fits(results.of("memory")) if fit.curve.sample.solver == paper().schedule]
    judged = [fit for fit in fits if fit.curve.k in _JUDGED]
    slopes = [(fit.curve.k, fit.line.slope) for fit in judged if fit.line]
    finding = f"{paper().schedule} has no {MIN_SIZES} sizes in a memory experiment at K = 3 to 5"
    if slopes:
        ks, values = ", ".join(str(k) for k, _ in slopes), ", ".join(f"{slope:.2f}" for _, slope in slopes)
        finding = f"At K = {ks} the slopes are {values}"
        powers = ", ".join(f"{fit.with_overhead()[0]:.1f}" for fit in judged if fit.line)
        finding += f". The rule allows for no fixed overhead; with one fitted, outside the verdict, they are {powers}"
    for fit in [fit for fit in fits if fit.curve.k == 2 and fit.line][:1]:
        finding += f". At K = 2, not judged, our N x N costs make that power {fit.with_overhead()[0]:.1f} and not 1"
    return Claim(
        "space",
        "EKM's memory grows as N^(K-1)",
        f"For K = 3 to 5, the slope of the log of the memory that {paper().schedule} adds, against log N, has its "
        f"whole interval within {TOLERANCE:g} of K - 1. An interval wholly outside that band counts against the claim. "
        f"A fit needs {MIN_SIZES} sizes that add {LEAST_BYTES / 2**20:g} MiB or more. K = 2 is shown and not judged.",
        all_hold([_verdict(fit) for fit in judged]),
        f"{finding}.",
        [*map(_evidence, fits), _COSTS],
        share(len({fit.curve.k for fit in judged}), len(_JUDGED), "values of K"),
    )


def _verdict(fit: MemoryFit) -> ClaimVerdict:
    return within(fit.line, fit.expected, TOLERANCE) if fit.line else ClaimVerdict.INCONCLUSIVE


def _evidence(fit: MemoryFit) -> str:
    verdict = _verdict(fit) if fit.curve.k in _JUDGED else "not judged"
    if fit.line is None:
        return f"K = {fit.curve.k}: {verdict}. There are too few sizes."
    power, fixed = fit.with_overhead()
    return (
        f"K = {fit.curve.k}: {verdict}. The slope is {fit.line.text}, against {fit.expected}. Outside the verdict, the "
        f"best fit with a fixed overhead is {fixed / 2**20:.1f} MiB plus a multiple of N^{power:.1f}."
    )
