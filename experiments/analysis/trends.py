"""How a heuristic's gap changes with N, over samples of several sizes from the same sources."""

import math
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import Literal

from scipy.special import stdtrit

from ..running.record import Record
from .cases import Case, Runs, group
from .results import Part

MIN_SIZES = 4  # two smaller and two larger


@dataclass(frozen=True)
class Trend:
    """One solver in one experiment, at one K and on one kind of data.

    A source is a set from which subsamples were drawn, or a synthetic series.
    """

    sample: Record
    data: str
    fits_model: bool  # whether the points were drawn from K clusters
    gaps: dict[str, dict[int, float]]  # by source and N, the mean excess over the proven optimum

    @property
    def sizes(self) -> list[int]:
        return sorted({n for by_size in self.gaps.values() for n in by_size})

    @property
    def halves(self) -> list[tuple[float, float]]:
        """Each source's mean gap over the smaller half of its sizes and over the larger. A middle size is left out."""
        found = []
        for by_size in self.gaps.values():
            gaps, half = [by_size[n] for n in sorted(by_size)], len(by_size) // 2
            if len(gaps) >= MIN_SIZES:
                found.append((fmean(gaps[:half]), fmean(gaps[-half:])))
        return found

    @property
    def falls(self) -> list[float]:
        """For each source whose gap changes, the smaller sizes' less the larger sizes'."""
        return [small - large for small, large in self.halves if small != large]

    def p_value(self, side: Literal["greater", "less"]) -> float:
        """Wilcoxon's signed-rank test that the sources' gaps fall (``"greater"``) or rise (``"less"``)."""
        from scipy.stats import wilcoxon  # it takes a second to load

        return float(wilcoxon(self.falls, alternative=side).pvalue) if len(self.falls) > 1 else 1.0

    def large_gap_at_most(self, level: float) -> float:
        """Student's upper limit for the mean gap on the larger sizes, which is too low with the chance ``level``."""
        gaps = [large for _, large in self.halves]
        if len(gaps) < 2:
            return math.inf
        return fmean(gaps) + float(stdtrit(len(gaps) - 1, 1 - level)) * stdev(gaps) / math.sqrt(len(gaps))


def trends(parts: list[Part]) -> list[Trend]:
    return [trend for part in parts for trend in _trends(part)]


def _trends(part: Part) -> list[Trend]:
    sources = part.subsampled | {name: series.name for name, series in part.series.items()}
    cells = [(case, runs) for case in part.cases if case.name in sources for runs in case.runs.values()]
    heuristic = [(case, runs) for case, runs in cells if not runs.exact]
    found = []
    for own in group(heuristic, lambda c: (part.data_kind(c[0].sample), c[0].sample.k, c[1].typical.label)).values():
        gaps: dict[str, dict[int, float]] = {}
        for (name, n), draws in group(own, lambda cell: (sources[cell[0].name], cell[0].sample.n)).items():
            if n and (gap := _mean_gap(draws)) is not None:
                gaps.setdefault(name, {})[n] = gap
        if gaps:
            sample = own[0][1].typical
            series = part.series.get(sample.dataset)
            fits_model = series is not None and (series.generator, series.clusters) == ("gaussian", sample.k)
            data = part.data_kind(sample) if series else "subsamples"
            found.append(Trend(sample, data, fits_model, gaps))
    return found


def _mean_gap(draws: list[tuple[Case, Runs]]) -> float | None:
    """None if a draw lacks an answer or a proof, since that may be the hard one."""
    gaps = [gap for case, runs in draws for value in runs.objectives if (gap := case.gap(value)) is not None]
    whole = len(gaps) == sum(len(runs.records) for _, runs in draws)
    return fmean(gaps) if whole and all(map(math.isfinite, gaps)) else None
