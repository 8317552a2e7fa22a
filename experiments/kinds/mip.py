"""Figure 2, right: the exhaustive search against MIP solvers."""

import math
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from ..analysis.cases import group
from ..analysis.curves import names
from ..analysis.growth import MARGIN, MIN_SIZES, Growth, growths
from ..analysis.results import Part
from ..page import style
from ..page.document import Block, Heading, Section, Table, row
from ..page.picture import label, legend_below, picture
from ..page.sheets import to_csv
from .kind import Kind


def section(parts: list[Part]) -> Section | None:
    fits = growths(parts)
    if not fits:
        return None
    blocks: list[Block] = [Heading("Against MIP solvers"), _table(fits)]
    if any(fit.curve.points or fit.curve.timeouts for fit in fits):
        caption = (
            "Figure 2, right. Solve time against N on log-linear axes, where exponential growth is a straight line. "
            "Heavy lines are the better fit; thin ones only join points. A large open mark with an arrow is a "
            "time-out, drawn at its limit and not fitted."
        )
        panels = list(group(fits, lambda fit: (fit.curve.data, fit.curve.sample.k)).values())
        height = 0.8 + 3.0 * math.ceil(len(panels) / 2)
        blocks.insert(1, picture("mip", caption, partial(_draw, panels), height=height))
    return Section(blocks, {"mip.csv": to_csv([_line(fit) for fit in fits])})


def _table(fits: list[Growth]) -> Table:
    rows = []
    for fit, title in zip(fits, names([fit.curve for fit in fits], ["label"]), strict=True):
        laws: list[str | None] = [None, None, None]
        if fit.exponential and fit.power:
            laws = [
                f"{fit.points[0].n} to {fit.points[-1].n}",
                f"{math.exp(fit.exponential.slope):.3f}^N ({fit.exponential.error:.2f})",
                f"N^{fit.power.slope:.2f} ({fit.power.error:.2f})",
            ]
        timeout = f"N = {fit.curve.timeouts[0][0]}" if fit.curve.timeouts else None
        rows.append(row(title, len(fit.points), *laws, fit.law, timeout))
    floors = " or ".join(sorted({f"{fit.rule.min_seconds:g}" for fit in fits}))
    note = (
        f"A fit needs {MIN_SIZES} sizes at which every run finishes and lasts at least {floors} s. A law is "
        f"better when Akaike's criterion favours it by {MARGIN:g}. Building the model is not timed here."
    )
    caption = "Growth of solve time with N. In brackets: the root mean square error of each fit, in log time."
    header = ["Series", "Sizes", "N", "Exponential", "Power law", "Better fit", "First time-out"]
    return Table(caption, header, rows, notes=[note])


def _line(fit: Growth) -> dict[str, object]:
    record = fit.curve.sample
    return {
        **{name: getattr(record, name) for name in ("experiment", "solver", "label", "k", "machine")},
        "data": fit.curve.data,
        "sizes": len(fit.points),
        "timeouts": len(fit.curve.timeouts),
        "exponential_rate": fit.exponential and fit.exponential.slope,
        "exponential_error": fit.exponential and fit.exponential.error,
        "power": fit.power and fit.power.slope,
        "power_low": fit.power and fit.power.low,
        "power_high": fit.power and fit.power.high,
        "power_error": fit.power and fit.power.error,
        "better_fit": fit.law,
    }


def _draw(panels: list[list[Growth]], figure: Figure) -> None:
    columns = min(2, len(panels))
    grid = list(figure.subplots(math.ceil(len(panels) / columns), columns, sharey=True, squeeze=False).flat)
    looks: dict[str, int] = {}
    for axes, fits in zip(grid, panels, strict=False):
        for fit, title in zip(fits, names([fit.curve for fit in fits], ["label"]), strict=True):
            look, points = style.series(looks.setdefault(title, len(looks))), fit.curve.points
            axes.plot([p.n for p in points], [p.seconds for p in points], **look, lw=0.6, label=label(title))
            if fit.power is not None:
                sizes = np.linspace(fit.points[0].n, fit.points[-1].n, 40)
                axes.plot(sizes, [fit.predict(n) for n in sizes], **look | {"marker": "none"}, lw=1.7)
            for n, limit in fit.curve.timeouts:
                axes.plot(n, limit, **look, markersize=7, mfc="none")
                arrow = {"arrowstyle": "<-", "color": look["color"], "shrinkB": 4}
                axes.annotate("", (n, limit), (0, 15), textcoords="offset points", arrowprops=arrow)
        axes.set(xlabel="N", ymargin=0.08, title=label(f"{fits[0].curve.data}, K = {fits[0].curve.sample.k}"))
    for axes in grid[len(panels) :]:
        axes.set_visible(False)
    grid[0].set_ylabel("Solve time (s)")
    style.log_axes(grid[0], "y")
    legend_below(figure, *grid)


KIND = Kind(section, files=("mip.csv",), figures=("mip",), in_paper=True)
