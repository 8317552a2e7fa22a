"""The plots of a study: the gap against time, against each swept option, against K, and on each data set."""

import math
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from ...analysis import convergence
from ...analysis.cases import group
from ...analysis.gaps import Reference, best_trade_offs, range_over_seeds
from ...page import style
from ...page.document import Block
from ...page.picture import (
    key,
    label,
    legend_below,
    panel_title,
    panels,
    picture,
    small_columns,
    small_panels,
    subfigures,
)
from .study import Study, Sweep

_LINEAR_BELOW = 0.1  # percent
_AXIS = f"The axis of gaps is linear below {_LINEAR_BELOW:g}%."
_WIDE_RANGE = 10  # an option's values go on a logarithmic axis if the greatest is this many times the least
_MOST_ROWS = 8  # of small panels
_BAND: dict[str, Any] = {"alpha": 0.16, "lw": 0}

Panel = tuple[Study, str]  # and the name of one of its data sets


def pictures(studies: list[Study]) -> list[Block]:
    blocks: list[Block] = []
    if timed := [study for study in studies if study.summary.seconds.notna().any()]:
        caption = (
            "Mean gap against time, with its range over the seeds. Rings, and the line between them, mark the best "
            f"trade-offs. {_AXIS}"
        )
        blocks.append(picture("tradeoff", caption, partial(_draw_trade_offs, timed), height=2.8))
    if sweeps := [(study, sweep) for study in studies for sweep in study.sweeps]:
        caption = (
            "Mean gap against each swept option, with a line for each setting of the others, and the seeds' range."
        )
        blocks.append(picture("sweep", caption, partial(_draw_sweeps, sweeps), height=2.6))
    if proven := [study for study in studies if not study.by_k.empty]:
        caption = "The share of runs that miss the proven optimum, and their mean gap with its range over the seeds."
        blocks.append(picture("study", caption, partial(_draw_by_k, proven), height=2.8))
    if every := [(study, name) for study in studies for name in study.compared_sets]:
        shown = every[: _MOST_ROWS * small_columns(len(every))]
        more = f" These are the first {len(shown)} of {len(every)} sets." if len(shown) < len(every) else ""
        caption = f"The mean gap on each data set, with a bar from the best seed to the worst.{more}"
        blocks.append(picture("sets", caption, partial(_draw_sets, shown)))
        caption = (
            "The gap against time on each data set, at its largest K: the median over the seeds, with a band between "
            f"the quartiles. A mark is the last answer, and a solver that gives only one is a step.{more}"
        )
        blocks.append(picture("convergence", caption, partial(_draw_convergence, shown)))
    return blocks


def _gap_title(references: pd.Series, name: str = "Mean gap") -> str:
    return f"{name} (%)" if set(references) <= {Reference.OPTIMUM} else f"{name} (%), not all from optima"


def _gap_axis(axes: Axes, greatest: float) -> None:
    axes.set_yscale("symlog", linthresh=_LINEAR_BELOW, linscale=0.9)
    axes.set_ylim(-_LINEAR_BELOW / 4, max(1.5, 1.5 * greatest))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.yaxis.set_minor_locator(NullLocator())


def _draw_trade_offs(studies: list[Study], figure: Figure) -> None:
    drawn = panels(figure, len(studies), most_columns=1)
    ring: dict[str, Any] = {"markersize": style.mark(3), "linestyle": "-", "lw": style.stroke(0.7)}
    for axes, study in zip(drawn, studies, strict=True):
        summary = study.summary.dropna(subset="seconds")
        ranges = 100 * range_over_seeds(study.common_jobs, ["label"])
        for name in dict.fromkeys([*study.heuristics, *summary.index]):
            if name in summary.index:
                look = style.solver(name, linestyle="none", markersize=style.mark(1.3))
                axes.vlines(summary.seconds[name], ranges.low[name], ranges.high[name], color=look["color"])
                axes.plot(summary.seconds[name], 100 * summary.mean_gap[name], **look, label=label(study.titles[name]))
        front = summary.loc[best_trade_offs(summary)]
        axes.step(
            front.seconds, 100 * front.mean_gap, "o", where="post", zorder=1.5, color=style.GREY, mfc="none", **ring
        )
        axes.set(xlabel="Time (s)", ylabel=_gap_title(study.common.reference))
        axes.set_title(label(study.title) if len(studies) > 1 else "")
        style.log_axes(axes, "x")
        _gap_axis(axes, axes.dataLim.y1)
    legend_below(figure, *drawn, keys=[key("Best trade-offs", "o", **ring)])


def _draw_sweeps(sweeps: list[tuple[Study, Sweep]], figure: Figure) -> None:
    for panel, (study, sweep) in zip(subfigures(figure, len(sweeps)), sweeps, strict=True):
        _draw_sweep(axes := panel.subplots(), study, sweep)
        legend_below(panel, axes)


def _draw_sweep(axes: Axes, study: Study, sweep: Sweep) -> None:
    """Each setting is a solver with its own mark, so the lines between them are grey."""
    values = {name: setting[sweep.option] for name, setting in sweep.settings.items()}
    numeric = all(isinstance(value, Real) and not isinstance(value, bool) for value in values.values())
    places = values if numeric else {name: label(str(value)) for name, value in values.items()}
    ranges = 100 * range_over_seeds(study.common_jobs, ["label"])

    def others(name: str) -> str:
        return ", ".join(f"{other} = {value}" for other, value in sweep.settings[name].items() if other != sweep.option)

    for index, (setting, names) in enumerate(group(values, others).items()):
        names = sorted(names, key=values.__getitem__) if numeric else names
        gaps = 100 * study.summary.mean_gap[names]
        line = style.series(index, color=style.GREY, marker="none")
        axes.plot([places[name] for name in names], gaps, **line, label=label(setting))
        for name in names:
            look = style.solver(name, linestyle="none")
            axes.vlines([places[name]], ranges.low[name], ranges.high[name], color=look["color"])
            axes.plot([places[name]], [gaps[name]], **look)
    if numeric:
        ticks = sorted(set(values.values()))
        if ticks[0] > 0 and ticks[-1] >= _WIDE_RANGE * ticks[0]:
            style.log_axes(axes, "x")
        axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    title = _gap_title(study.common.reference)
    axes.set(xlabel=label(sweep.option), ylabel=title, title=label(sweep.solver), ylim=(0, None))


def _draw_by_k(studies: list[Study], figure: Figure) -> None:
    misses, gaps = panels(figure, 2)
    for place, study in enumerate(studies):
        proven = study.common_jobs[study.common_jobs.reference == Reference.OPTIMUM]
        ranges = 100 * range_over_seeds(proven, ["label", "k"])
        dashes = {"linestyle": style.DASHES[place % len(style.DASHES)]} if len(studies) > 1 else {}
        for name in (name for name in study.heuristics if name in study.by_k.index):
            line, band, look = study.by_k.xs(name), ranges.xs(name), style.solver(name, **dashes)
            title = study.titles[name] + (f", {study.title}" if len(studies) > 1 else "")
            misses.plot(line.index, 100 * (1 - line.hit_rate), **look, label=label(title))
            gaps.plot(line.index, 100 * line.mean_gap, **look)
            gaps.vlines(band.index, band.low, band.high, color=look["color"], lw=style.stroke(0.6))
    misses.set(ylabel="Runs that miss the optimum (%)", ylim=(-3, 103))
    gaps.set_ylabel("Mean gap (%)")
    _gap_axis(gaps, gaps.dataLim.y1)
    for axes in (misses, gaps):
        axes.set_xlabel("K")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    legend_below(figure, misses)


def _title(panel: Panel, shown: list[Panel]) -> str:
    study, name = panel
    several = any(other is not study for other, _ in shown)
    return study.compared_sets[name] + (f", {study.title}" if several else "")


def _draw_sets(shown: list[Panel], figure: Figure) -> None:
    tables = [
        study.cells[(study.cells.dataset == name) & study.cells.label.isin(study.heuristics)] for study, name in shown
    ]
    ylabel = _gap_title(pd.concat(tables).reference)
    drawn = small_panels(figure, len(shown), "K", ylabel, sharex=len({frozenset(table.k) for table in tables}) == 1)
    for axes, panel, table in zip(drawn, shown, tables, strict=True):
        study, ks = panel[0], sorted(set(table.k))
        shifts = np.linspace(-0.3, 0.3, len(study.heuristics) + 2)[1:-1]  # so that the bars stand apart
        for name, shift in zip(study.heuristics, shifts, strict=True):
            own = table[table.label == name]
            places, look = np.searchsorted(ks, own.k) + shift, style.solver(name, markersize=style.mark(0.7))
            axes.vlines(places, 100 * own.best_gap, 100 * own.worst_gap, color=look["color"], lw=style.stroke(0.4))
            axes.plot(places, 100 * own.mean_gap, **look, lw=style.stroke(0.7), label=label(study.titles[name]))
        axes.set_xticks(range(len(ks)), [f"{k:.0f}" for k in ks])
        axes.set(xlim=(-0.5, len(ks) - 0.5), title=panel_title(_title(panel, shown)))
    _gap_axis(drawn[0], max(axes.dataLim.y1 for axes in drawn))
    legend_below(figure, *drawn)


def _greatest_shown(courses: list[convergence.Course]) -> float:
    """The first answers may be far worse than the last, and would squash them."""

    def greatest(gaps: list[float]) -> float:
        return max(filter(math.isfinite, gaps), default=0.0)

    last = greatest([own[-1] for course in courses for own in (course.low, course.median, course.high)])
    return min(greatest([gap for course in courses for gap in (*course.low, *course.high)]), max(0.1, 5 * last))


def _draw_convergence(shown: list[Panel], figure: Figure) -> None:
    tables = [study.jobs[study.jobs.dataset == name] for study, name in shown]
    tables = [table[table.k == table.k[table.finished].max()] for table in tables]
    ks = [f"K = {table.k.max():.0f}" for table in tables]
    one_k = len(set(ks)) == 1
    ylabel = _gap_title(pd.concat(tables).reference, f"Gap at {ks[0]}" if one_k else "Gap")
    drawn = small_panels(figure, len(shown), "Time (s)", ylabel)
    courses = [
        (axes, study.titles[str(name)], str(name), course, convergence.proofs(jobs))
        for axes, (study, _), table in zip(drawn, shown, tables, strict=True)
        for name, jobs in table.groupby("label", sort=False)
        if (course := convergence.answers(jobs))
    ]
    greatest = 100 * _greatest_shown([course for *_, course, _ in courses])
    end = 2 * max((course.seconds[-1] for *_, course, _ in courses), default=1.0)
    above = 100 * max(1.0, greatest)  # out of sight, where a run without an answer is drawn

    def steps(course: convergence.Course, shares: Any) -> tuple[Any, Any]:
        """From above the panel to its right edge."""
        percent = np.minimum(100 * shares, above)
        return [course.seconds[0], *course.seconds, end], [above, *percent, percent[-1]]

    for axes, title, name, course, proof in courses:
        look = style.solver(name, markersize=style.mark(0.9), markevery=[-2], lw=style.stroke(0.9))
        axes.step(*steps(course, course.median), where="post", **look, label=label(title))
        seconds, low = steps(course, course.low)
        axes.fill_between(seconds, low, steps(course, course.high)[1], step="post", color=look["color"], **_BAND)
        if proof:
            axes.step(*steps(proof, proof.median), where="post", color=look["color"], lw=style.stroke(0.3))
    for axes, panel, k in zip(drawn, shown, ks, strict=True):
        axes.set_title(panel_title(_title(panel, shown) + ("" if one_k else f", {k}")))
    style.log_axes(drawn[0], "x", powers=True)
    _gap_axis(drawn[0], greatest)
    bound = key("Thin line: its gap to its own bound", "none", linestyle="-", lw=style.stroke(0.3))
    legend_below(figure, *drawn, keys=[bound] if any(proof for *_, proof in courses) else [])
