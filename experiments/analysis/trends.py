"""How a heuristic's gap changes with N, over subsamples of the same sets."""

from dataclasses import dataclass
from statistics import fmean
from typing import Literal

import numpy as np

from .cases import group
from .results import Part

MIN_SIZES = 4  # two smaller and two larger


@dataclass(frozen=True)
class Trend:
    """One solver in one experiment at one K."""

    experiment: str
    k: int
    label: str
    solver: str
    gaps: dict[str, dict[int, float]]  # by set and N, the mean excess over the proven optimum

    @property
    def halves(self) -> dict[str, tuple[float, float]]:
        """By set, the mean gap over the smaller half of its sizes and over the larger. A middle size is left out."""
        found = {}
        for name, by_size in self.gaps.items():
            gaps, half = [by_size[n] for n in sorted(by_size)], len(by_size) // 2
            if len(gaps) >= MIN_SIZES:
                found[name] = fmean(gaps[:half]), fmean(gaps[-half:])
        return found

    @property
    def falls(self) -> list[float]:
        """For each set whose gap changes, the smaller sizes' less the larger sizes'."""
        return [small - large for small, large in self.halves.values() if small != large]

    def p_value(self, side: Literal["greater", "less"]) -> float:
        """Wilcoxon's signed-rank test that the gaps fall (``"greater"``) or rise (``"less"``). A set counts once."""
        from scipy.stats import wilcoxon  # it takes a second to load

        return float(wilcoxon(self.falls, alternative=side).pvalue) if len(self.falls) > 1 else 1.0


def trends(parts: list[Part]) -> list[Trend]:
    return [trend for part in parts for trend in _trends(part)]


def _trends(part: Part) -> list[Trend]:
    cases = [case for case in part.cases if case.name in part.subsampled]
    cells = [(case, runs) for case in cases for runs in case.runs.values() if not runs.exact]
    found = []
    for (k, label), own in group(cells, lambda cell: (cell[0].sample.k, cell[1].typical.label)).items():
        gaps: dict[str, dict[int, float]] = {}
        for (name, n), draws in group(own, lambda cell: (part.subsampled[cell[0].name], cell[0].sample.n)).items():
            measured = [
                gap for case, runs in draws for value in runs.objectives if (gap := case.gap(value)) is not None
            ]
            # The draws that lack an answer or a proof may be the hard ones, so their size is left out.
            if n and len(measured) == sum(len(runs.records) for _, runs in draws) and np.isfinite(measured).all():
                gaps.setdefault(name, {})[n] = fmean(measured)
        if gaps:
            found.append(Trend(part.name, k or 0, label, own[0][1].solver, gaps))
    return found
