"""The claim that GLPK's time is exponential in the worst case."""

from ...text import listing
from ..curves import names
from ..growth import MARGIN, Growth, Law, growths
from ..published import paper
from ..results import Results
from .claim import Claim, ClaimVerdict


def mip_growth(results: Results) -> Claim:
    series = [g for g in growths(results.of("mip")) if g.curve.sample.solver == paper().mip_solver]
    titles = names([g.curve for g in series], ["label", "data"])
    exponential = {title: g for title, g in zip(titles, series, strict=True) if g.law is Law.EXPONENTIAL}
    powers = sum(g.law is Law.POWER for g in series)
    if not series:
        verdict, finding = ClaimVerdict.NOT_TESTED, "GLPK ran in no mip experiment."
    elif exponential:
        verdict = ClaimVerdict.REPRODUCED
        largest = max(point.n for g in exponential.values() for point in g.curve.points if point.complete)
        lasting = any(map(_branches_on_assignments, exponential.values()))
        finding = (
            f"Up to N = {largest}, an exponential fits best in {len(exponential)} of {len(series)} series "
            f"({listing(exponential, 2)}){'' if lasting else ', though branching on medoids alone cannot keep it up'}."
        )
    elif powers < len(series):
        verdict = ClaimVerdict.INCONCLUSIVE
        finding = (
            f"None of {len(series)} series is clearly exponential; a power law fits {powers}, and the rest are open."
        )
    elif any(map(_is_hardest, series)):
        verdict, finding = ClaimVerdict.NOT_REPRODUCED, "A power law fits every series, the hardest included."
    else:
        verdict, finding = ClaimVerdict.INCONCLUSIVE, "A power law fits every series, but the hardest case did not run."
    return Claim(
        "mip-growth",
        "GLPK's time is exponential in the worst case",
        "Section 3.2 and Figure 2, right",
        "For some formulation and kind of data, an exponential fits the simplex iterations of the hardest seed better "
        f"than a power law does, by {MARGIN:g} in Akaike's criterion, on the larger sizes alone too, and no sum of "
        "two powers does better. It counts against the claim only if a power law wins in every series, with binary "
        "assignments on random costs among them.",
        verdict,
        finding + _reach(series),
        [f"{title}: {_describe(g)}." for title, g in zip(titles, series, strict=True)],
    )


def _reach(series: list[Growth]) -> str:
    """A series that stopped early says less about the worst case."""
    ends = [max((point.n for point in g.curve.points if point.complete), default=0) for g in series]
    early = [n for n in ends if n < max(ends)]
    if not early:
        return ""
    span = " to ".join(map(str, sorted({min(early), max(early)})))
    return f" Of the {len(ends)}, {len(early)} end at N = {span}, and the others at {max(ends)}."


def _is_hardest(growth: Growth) -> bool:
    """Random costs give the weakest bounds."""
    return _branches_on_assignments(growth) and growth.curve.sample.family == "random-costs"


def _branches_on_assignments(growth: Growth) -> bool:
    """Only this can make the tree exponential at a fixed K."""
    return growth.curve.sample.options.get("formulation") == "binary"


def _describe(growth: Growth) -> str:
    models = growth.models
    if models is None:
        return str(growth.law)
    power = f"N^{models.power.slope:.1f} up to N = {max(models.efforts)}"
    return f"{growth.law}; the best power law for its {growth.measure} is {power}"
