"""The plots of a study: the gap against time, against each swept option, and against K."""

from functools import partial
from numbers import Real
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ...analysis.cases import group
from ...analysis.gaps import Reference, best_trade_offs
from ...page import style
from ...page.document import Block
from ...page.picture import key, label, legend_below, panels, picture, subfigures
from ...page.titles import solver_titles
from .study import Study, Sweep

_LINEAR_BELOW = 0.1  # percent
_AXIS = f"The axis of gaps is linear below {_LINEAR_BELOW:g}%."
_WIDE_RANGE = 10  # an option's values go on a logarithmic axis if the greatest is this many times the least


def pictures(studies: list[Study]) -> list[Block]:
    blocks: list[Block] = []
    if timed := [study for study in studies if study.summary.seconds.notna().any()]:
        caption = f"Mean gap against time. Rings, and the line between them, mark the best trade-offs. {_AXIS}"
        blocks.append(picture("tradeoff", caption, partial(_draw_trade_offs, timed), height=3.4))
    if sweeps := [(study, sweep) for study in studies for sweep in study.sweeps]:
        caption = "Mean gap against each swept option, with a line for each setting of the others."
        blocks.append(picture("sweep", caption, partial(_draw_sweeps, sweeps), height=2.6))
    if proven := [study for study in studies if not study.by_k.empty]:
        caption = f"The share of runs that miss the proven optimum, and their mean gap, against K. {_AXIS}"
        blocks.append(picture("study", caption, partial(_draw_by_k, proven), height=3.0))
    return blocks


def _gap_title(study: Study) -> str:
    return "Mean gap (%)" if set(study.common.reference) <= {Reference.OPTIMUM} else "Mean gap (%), not all from optima"


def _gap_axis(axes: Axes, title: str) -> None:
    axes.set_yscale("symlog", linthresh=_LINEAR_BELOW, linscale=0.5)
    axes.set(ylabel=title, ylim=(-_LINEAR_BELOW / 4, max(1.0, 1.5 * axes.dataLim.ymax)))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))


def _draw_trade_offs(studies: list[Study], figure: Figure) -> None:
    drawn = panels(figure, len(studies), most_columns=1)
    ring: dict[str, Any] = {"markersize": style.mark(3), "linestyle": "-", "lw": style.stroke(0.7)}
    looks: dict[str, int] = {}
    for axes, study in zip(drawn, studies, strict=True):
        summary, titles = study.summary.dropna(subset="seconds"), solver_titles(study.part.records)
        for name in dict.fromkeys([*study.heuristics, *summary.index]):
            if name in summary.index:
                look = style.series(looks.setdefault(name, len(looks)), linestyle="none", markersize=style.mark(1.3))
                axes.plot(summary.seconds[name], 100 * summary.mean_gap[name], **look, label=label(titles[name]))
        front = summary.loc[best_trade_offs(summary)]
        axes.step(
            front.seconds, 100 * front.mean_gap, "o", where="post", zorder=1.5, color=style.GREY, mfc="none", **ring
        )
        axes.set(xlabel="Time (s)", title=label(study.part.name) if len(studies) > 1 else "")
        style.log_axes(axes, "x")
        _gap_axis(axes, _gap_title(study))
    legend_below(figure, *drawn, keys=[key("Best trade-offs", "o", **ring)])


def _draw_sweeps(sweeps: list[tuple[Study, Sweep]], figure: Figure) -> None:
    for panel, (study, sweep) in zip(subfigures(figure, len(sweeps)), sweeps, strict=True):
        _draw_sweep(axes := panel.subplots(), study, sweep)
        legend_below(panel, axes)


def _draw_sweep(axes: Axes, study: Study, sweep: Sweep) -> None:
    values = {name: setting[sweep.option] for name, setting in sweep.settings.items()}
    numeric = all(isinstance(value, Real) and not isinstance(value, bool) for value in values.values())
    places = values if numeric else {name: label(str(value)) for name, value in values.items()}

    def others(name: str) -> str:
        return ", ".join(f"{other} = {value}" for other, value in sweep.settings[name].items() if other != sweep.option)

    for index, (setting, names) in enumerate(group(values, others).items()):
        names = sorted(names, key=values.__getitem__) if numeric else names
        gaps = 100 * study.summary.mean_gap[names]
        axes.plot([places[name] for name in names], gaps, **style.series(index), label=label(setting))
    if numeric:
        ticks = sorted(set(values.values()))
        if ticks[0] > 0 and ticks[-1] >= _WIDE_RANGE * ticks[0]:
            style.log_axes(axes, "x")
        axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.set(xlabel=label(sweep.option), ylabel=_gap_title(study), title=label(sweep.solver), ylim=(0, None))


def _draw_by_k(studies: list[Study], figure: Figure) -> None:
    misses, gaps = panels(figure, 2)
    lines = [(study, name) for study in studies for name in study.heuristics if name in study.by_k.index]
    for index, (study, name) in enumerate(lines):
        line = study.by_k.xs(name)
        title = solver_titles(study.part.records)[name] + (f", {study.part.name}" if len(studies) > 1 else "")
        misses.plot(line.index, 100 * (1 - line.hit_rate), **style.series(index), label=label(title))
        gaps.plot(line.index, 100 * line.mean_gap, **style.series(index))
    misses.set(ylabel="Runs that miss the optimum (%)", ylim=(-3, 103))
    _gap_axis(gaps, "Mean gap (%)")
    for axes in (misses, gaps):
        axes.set_xlabel("K")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    legend_below(figure, misses)
