"""Time against N at a fixed K, and its slope."""

import math
from functools import partial
from itertools import compress
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..analysis.cases import is_exhaustive
from ..analysis.curves import Clock, names
from ..analysis.published import paper
from ..analysis.results import Part
from ..analysis.scaling import MIN_SIZES, Scaling, Slope, scalings, terms
from ..page import style, words
from ..page.caveats import unlike_times
from ..page.document import Block, Heading, Section, Tabular, row
from ..page.picture import key, label, legend_below, panels, picture
from ..page.sheets import to_csv
from ..page.titles import solver_title
from .kind import Kind

_PAPER_RANGE, _LARGE_N = "paper range", "large N"


def section(parts: list[Part]) -> Section | None:
    fits = scalings(parts)
    if not fits:
        return None
    table = _table(fits, [line for part in parts for line in unlike_times(part.records)])
    blocks: list[Block] = [Heading("Scaling"), table]
    if any(fit.curve.points for fit in fits):
        caption = (
            "Median time against N, with the range over repeats and the fitted lines; then the terms evaluated in a "
            "second. A slope equals the work count's where that rate is level."
        )
        blocks.append(picture("scaling", caption, partial(_draw, fits)))
    lines = [(fit, name, slope) for fit in fits for name, slope in _ranges(fit).items()]
    sheet = to_csv([_line(*line) for line in lines], [fit.curve.sample.options for fit, _, _ in lines])
    return Section(blocks, {"slopes.csv": sheet}, [table])


def _ranges(fit: Scaling) -> dict[str, Slope | None]:
    return {_PAPER_RANGE: fit.paper_range, _LARGE_N: fit.large}


def _papers(fit: Scaling) -> float | None:
    return paper().slopes.get(fit.curve.k) if is_exhaustive(fit.curve.sample.solver) else None


def _table(fits: list[Scaling], caveats: list[str]) -> Tabular:
    rows = []
    for fit, title in zip(fits, names([fit.curve for fit in fits], ["k", "label"]), strict=True):
        shown = {_PAPER_RANGE: fit.paper_range} if fit.paper_range else {}
        if fit.large and (not fit.paper_range or fit.large.points[-1].n > fit.paper_range.points[-1].n):
            shown[_LARGE_N] = fit.large
        for name, slope in shown.items():
            raw = _ranges(fit.unscaled)[name] if fit.unscaled else None
            slopes = slope.line.text, raw and raw.line.text
            work = None if slope.work is None else f"{slope.work:.3f}"
            runs = words.span([len(point.times) for point in slope.points])
            rows.append(row(title, slope.span, len(slope.points), runs, *slopes, work, _papers(fit), _gain(fit, fits)))
        if not shown:
            rows.append(row(title, None, len(fit.curve.points), None, "too few sizes", None, None, _papers(fit), None))
    clocks = " or ".join(sorted({fit.curve.clock for fit in fits}))
    levels = " or ".join(sorted({f"{100 * fit.rule.confidence:g}%" for fit in fits}))
    notes = [f"Intervals hold {levels} confidence, and cover the scatter about the line and between repeats."]
    if any(fit.judged for fit in fits):
        notes.append(
            f"Only {paper().schedule}, the paper's own schedule, is judged. Speed-up is over it at the largest common "
            "N. A tuned kernel gets faster per term as N grows, so its slope is lower."
        )
    if any(fit.unscaled for fit in fits):
        notes.append(
            "Its times are scaled to the processor's median speed, by a fixed control timed with each run. Unscaled is "
            "the same fit to the times as measured."
        )
    caption = f"Slopes of log {clocks} time against log N. The work count, C(N, K) x N, is fitted over the same sizes."
    header = ["Series", "N", "Sizes", "Runs", "Slope (interval)", "Unscaled", "Work count", "Paper", "Speed-up"]
    return Tabular(caption, header, rows, notes=[*notes, *dict.fromkeys(caveats)])


def _gain(fit: Scaling, fits: list[Scaling]) -> str | None:
    for other in fits:
        if other.judged and not fit.judged and (ratios := other.curve.times_over(fit.curve)):
            return words.rounded(ratios[max(ratios)], 2)
    return None


def _line(fit: Scaling, name: str, slope: Slope | None) -> dict[str, object]:
    record, raw = fit.curve.sample, _ranges(fit.raw)[name]
    within = None if slope is None or slope.work is None else abs(slope.line.slope - slope.work) <= fit.rule.tolerance
    remark = f"a fit needs {MIN_SIZES} sizes" if slope is None else fit.rates(slope) if within is False else None
    return {
        "experiment": record.experiment,
        "label": record.label,
        "k": fit.curve.k,
        "data": fit.curve.data,
        "machine": record.machine,
        "device": record.device,
        "fit": name,
        "n_min": slope and slope.points[0].n,
        "n_max": slope and slope.points[-1].n,
        "sizes": slope and len(slope.points),
        "slope": slope and slope.line.slope,
        "low": slope and slope.line.low,
        "high": slope and slope.line.high,
        "confidence": fit.rule.confidence,
        "work_slope": slope and slope.work,
        "paper_slope": _papers(fit),
        "within_tolerance": within,
        "remark": remark,
        "solver": record.solver,
        "clock": fit.curve.clock,
        "runs": slope and sum(len(point.times) for point in slope.points),
        "judged": fit.judged and name == _PAPER_RANGE,
        "scaled": fit.curve.scaled,
        "raw_slope": raw and raw.line.slope,
        "raw_low": raw and raw.line.low,
        "raw_high": raw and raw.line.high,
    }


def _looks(fits: list[Scaling]) -> list[dict[str, Any]]:
    """A colour and a marker for each K. Of several series at one K, the later have open markers and other dashes."""
    ks = list(dict.fromkeys(fit.curve.k for fit in fits))
    looks = []
    for place, fit in enumerate(fits):
        earlier = sum(other.curve.k == fit.curve.k for other in fits[:place])
        dashes = style.DASHES[earlier % len(style.DASHES)]
        looks.append(style.series(ks.index(fit.curve.k), linestyle=dashes, mfc="white" if earlier else None))
    return looks


def draw_times(axes: Axes, fits: list[Scaling]) -> None:
    """Figure 2, left."""
    titles = names([fit.curve for fit in fits], ["k"], solver_title)
    for fit, title, look in zip(fits, titles, _looks(fits), strict=True):
        points, slope = fit.curve.points, fit.paper_range or fit.large
        sizes = [p.n for p in points]
        least, most = ([end(p.times.values()) for p in points] for end in (min, max))
        axes.vlines(sizes, least, most, color=look["color"], lw=style.stroke(0.6))
        markers: dict[str, Any] = {**look, "linestyle": "none"}
        axes.plot(sizes, [p.seconds for p in points], **markers, zorder=3)
        if slope is not None:
            ends = [slope.points[0].n, slope.points[-1].n]
            axes.plot(ends, [math.exp(slope.line.at(math.log(n))) for n in ends], **look, markersize=0)
        axes.plot([], [], **look, label=label(title) + _slope_note(fit))
    axes.set(xlabel="N", ylabel=_time_title(fits))
    style.log_axes(axes, "xy")


def _slope_note(fit: Scaling) -> str:
    slope, raw = fit.paper_range or fit.large, fit.unscaled and (fit.unscaled.paper_range or fit.unscaled.large)
    return (f": slope {slope.line.slope:.2f}" if slope else "") + (f" (unscaled {raw.line.slope:.2f})" if raw else "")


def _time_title(fits: list[Scaling]) -> str:
    clock = "Processor time" if all(fit.curve.clock is Clock.PROCESSOR for fit in fits) else "Time"
    scaled = dict.fromkeys(solver_title(fit.curve.sample) for fit in fits if fit.curve.scaled)
    if all(fit.curve.scaled for fit in fits):
        return f"{clock}, scaled by a control (s)"
    return label(f"{clock} (s), scaled by a control for {', '.join(scaled)}") if scaled else f"{clock} (s)"


def keys(fits: list[Scaling]) -> list[Line2D]:
    """For the marks of ``draw_times`` that are no series."""
    repeated = any(len(point.times) > 1 for fit in fits for point in fit.curve.points)
    return [key("Range over repeats", "|", markersize=style.mark(2))] if repeated else []


def _draw(fits: list[Scaling], figure: Figure) -> None:
    exhaustive = [is_exhaustive(fit.curve.sample.solver) and bool(fit.curve.points) for fit in fits]
    times, *rates = panels(figure, 1 + any(exhaustive))
    draw_times(times, fits)
    for axes in rates:
        for fit, look in compress(zip(fits, _looks(fits), strict=True), exhaustive):
            points = fit.curve.points
            axes.plot([p.n for p in points], [terms(p.n, fit.curve.k) / p.seconds / 1e9 for p in points], **look)
        axes.set(xlabel="N", ylabel="Rate (G terms/s)")
        style.log_axes(axes, "xy")
    legend_below(figure, times, keys=keys(fits))


KIND = Kind(section, files=("slopes.csv",), figures=("scaling",), in_paper=True)
