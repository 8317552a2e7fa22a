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
from ..analysis.titles import solver_title
from ..page import style, words
from ..page.caveats import unlike_times
from ..page.document import Block, Heading, Section, Tabular, folded_if_long, row
from ..page.picture import key, label, legend_below, name_point, panels, picture
from ..page.sheets import to_csv
from ..text import listing
from .kind import Kind

_PAPER_RANGE, _LARGE_N = "paper range", "large N"


def section(parts: list[Part]) -> Section | None:
    fits = scalings(parts)
    if not fits:
        return None
    table = _table(fits, [line for part in parts for line in unlike_times(part.records)])
    blocks: list[Block] = [Heading("Scaling")]
    if any(fit.curve.points for fit in fits):
        caption = (
            "Median time against N, with the range over repeats and the fitted lines; then the terms evaluated in a "
            "second. A slope equals the work count's where that rate is level."
        )
        blocks.append(picture("scaling", caption, partial(_draw, fits)))
    lines = [(fit, name, slope) for fit in fits for name, slope in _ranges(fit).items()]
    sheet = to_csv([_line(*line) for line in lines], [fit.curve.sample.options for fit, _, _ in lines])
    blocks += folded_if_long("The slopes and their intervals", [table], "slopes.csv")
    return Section(blocks, {"slopes.csv": sheet}, [table], _answer(fits))


def _answer(fits: list[Scaling]) -> list[str]:
    """For the paper's schedule, or else for the first solver."""
    slopes = [(fit, slope) for fit in fits if (slope := fit.paper_range or fit.large)]
    slopes = [(fit, slope) for fit, slope in slopes if fit.judged] or slopes
    own = [(fit, slope) for fit, slope in slopes if fit.curve.sample.label == slopes[0][0].curve.sample.label]
    titles = names([fit.curve for fit, _ in own], ["k"])
    powers = listing((f"{slope.line.slope:.2f} at {title}" for (_, slope), title in zip(own, titles, strict=True)), 6)
    return [f"The time of {solver_title(own[0][0].curve.sample)} grows as N to the power {powers}."] if own else []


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
            "Only EKM, on the paper's own schedule, is judged. Speed-up is over it at the largest common "
            "N. A tuned kernel gets faster per term as N grows, so its slope is lower."
        )
    if any(fit.unscaled for fit in fits):
        notes.append(
            "Its times are scaled to the processor's median speed, by a fixed control timed with each run. Unscaled is "
            "the same fit to the times as measured."
        )
    caption = f"Slopes of log {clocks} time against log N. Work is that of C(N, K) x N over the same sizes."
    header = ["Series", "N", "Sizes", "Runs", "Slope (interval)", "Unscaled", "Work", "Paper", "Speed-up"]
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
    """The series of one solver differ in their dashes."""
    labels = [fit.curve.sample.label for fit in fits]
    earlier = [labels[:place].count(name) for place, name in enumerate(labels)]
    dashes = [style.DASHES[count % len(style.DASHES)] for count in earlier]
    return [
        style.solver(name, linestyle=own, markersize=style.mark(0.8)) for name, own in zip(labels, dashes, strict=True)
    ]


def draw_times(axes: Axes, fits: list[Scaling]) -> None:
    """Figure 2, left."""
    titles = names([fit.curve for fit in fits], ["k"])
    for fit, title, look in zip(fits, titles, _looks(fits), strict=True):
        points, slope = fit.curve.points, fit.paper_range or fit.large
        sizes = [p.n for p in points]
        least, most = ([end(p.times.values()) for p in points] for end in (min, max))
        axes.vlines(sizes, least, most, color=look["color"], lw=style.stroke(0.6))
        markers: dict[str, Any] = {**look, "linestyle": "none"}
        axes.plot(sizes, [p.seconds for p in points], **markers, zorder=3)
        if slope is not None:
            ends = [slope.points[0].n, slope.points[-1].n]
            line: dict[str, Any] = {**look, "markersize": 0}
            axes.plot(ends, [math.exp(slope.line.at(math.log(n))) for n in ends], **line)
        axes.plot([], [], **look, label=label(title) + _slope_note(fit))
        if points:
            name_point(axes, f"K = {fit.curve.k}", sizes[-1], points[-1].seconds)
    axes.margins(0.1)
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
            speeds = [terms(p.n, fit.curve.k) / p.seconds / 1e9 for p in points]
            axes.plot([p.n for p in points], speeds, **look)
            name_point(axes, f"K = {fit.curve.k}", points[-1].n, speeds[-1])
        axes.margins(0.1)
        axes.set(xlabel="N", ylabel="Rate (billion terms/s)")
        style.log_axes(axes, "xy")
    legend_below(figure, times, keys=keys(fits))


KIND = Kind(section, files=("slopes.csv",), figures=("scaling",), in_paper=True)
