"""The claim that EKM's memory is O(N^(K-1))."""

from ...text import listing
from ..memory import LEAST_BYTES, MIN_SIZES, MemoryFit, memory_fits
from ..published import paper
from ..results import Results
from .claim import Claim, ClaimVerdict, all_hold, share

TOLERANCE = 0.5  # half the way to the next whole power
_JUDGED = (3, 4, 5)
_COSTS = (
    "We chose to store the N x N costs, at 16 bytes each in two layouts. The paper's bound is for combinations. "
    "At K = 3 they have the same power as the stored combinations and take eight times the room, so only K = 4 and 5 "
    "test the combinations."
)


def space(results: Results) -> Claim:
    fits = [fit for fit in memory_fits(results.of("memory")) if fit.curve.sample.solver == paper().schedule]
    judged = [fit for fit in fits if fit.curve.k in _JUDGED]
    return Claim(
        "space",
        "EKM's memory grows no faster than N^(K-1)",
        "Section 2.4",
        "For K = 3 to 5, the memory that the plain search adds is fitted as a fixed overhead plus a power of N. The "
        f"power's whole interval must be below K - 1 + {TOLERANCE:g}, and one wholly above that counts against the "
        f"claim. A fit needs {MIN_SIZES} sizes that add {LEAST_BYTES / 2**20:g} MiB or more. K = 2 is shown and not "
        "judged.",
        all_hold([_verdict(fit) for fit in judged]),
        _finding(judged) + _on_costs(fits),
        [*map(_evidence, fits), _COSTS],
        share(len({fit.curve.k for fit in judged}), len(_JUDGED), "values of K"),
    )


def _verdict(fit: MemoryFit) -> ClaimVerdict:
    most = fit.bound + TOLERANCE
    if fit.law and fit.law.high <= most:
        return ClaimVerdict.REPRODUCED
    return ClaimVerdict.NOT_REPRODUCED if fit.law and fit.law.low > most else ClaimVerdict.INCONCLUSIVE


def _finding(judged: list[MemoryFit]) -> str:
    fitted = [(fit.curve.k, f"{fit.law.power:.2f}", fit.bound) for fit in judged if fit.law]
    if not fitted:
        return f"The plain search has no {MIN_SIZES} sizes in a memory experiment at K = 3 to 5."
    ks, powers, bounds = map(listing, zip(*fitted, strict=True))
    return f"At K = {ks} the powers of N are {powers}, against the bound's {bounds}."


def _on_costs(fits: list[MemoryFit]) -> str:
    law = next((fit.law for fit in fits if fit.curve.k == 2 and fit.law), None)
    return f" K = 2 is not judged: our choice to store all costs makes its power {law.power:.2f}." if law else ""


def _evidence(fit: MemoryFit) -> str:
    verdict = _verdict(fit) if fit.curve.k in _JUDGED else "not judged"
    if fit.law is None:
        return f"K = {fit.curve.k}: {verdict}. There are too few sizes."
    return (
        f"K = {fit.curve.k}: {verdict}. Above an overhead of {fit.law.overhead / 2**20:.1f} MiB, the power is "
        f"{fit.law.text}, against the bound's {fit.bound}."
    )
