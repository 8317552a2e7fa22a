"""The paper's Figure 2: the left panel from the scaling experiments, and the right from the mip ones."""

from functools import partial

from matplotlib.figure import Figure

from ...analysis.cases import is_exhaustive
from ...analysis.curves import Curve
from ...analysis.growth import Growth, growths
from ...analysis.published import paper
from ...analysis.results import Results
from ...analysis.scaling import Scaling, scalings
from ...analysis.titles import solver_title
from ...kinds import mip, scaling
from ...page.document import Heading, Section
from ...page.picture import label, legend_below, picture, subfigures
from ...page.sheets import to_csv
from .setup import with_origins

_LEFT = (
    "Time of the exhaustive search against N on log-log axes: medians, their range over repeats, and the fitted slopes."
    " A narrow range is hidden by its mark."
)
_RIGHT = (
    "GLPK and the exhaustive search on log-linear axes, where exponential growth is a straight line. An open mark is a "
    "time-out, drawn at its limit."
)


def section(results: Results) -> Section | None:
    left, right = _left(results), _right(results)
    rows = [row for fit in left for row in _rows("left", fit.curve)]
    rows += [row for fit in right for row in _rows("right", fit.curve)]
    if not rows:
        return None
    caption = " ".join(["Figure 2.", *([_LEFT] if left else []), *([_RIGHT] if right else [])])
    drawn = picture("figure2", caption, partial(_draw, left, right))
    section = Section([Heading("Figure 2"), drawn], {"figures/figure2.csv": to_csv(rows)})
    return with_origins(section, results.records_of("scaling", "mip"))


def _left(results: Results) -> list[Scaling]:
    """The paper's schedule, or where that did not run, any exhaustive search."""
    fits = [fit for fit in scalings(results.of("scaling")) if fit.curve.points]
    return [fit for fit in fits if fit.judged] or [fit for fit in fits if is_exhaustive(fit.curve.sample.solver)]


def _right(results: Results) -> list[Growth]:
    """The paper's two solvers, on the first kind of data."""
    for fits in mip.by_problem(growths(results.of("mip"))):
        rivals = [fit for fit in fits if fit.curve.sample.solver == paper().mip_solver]
        searches = [fit for fit in fits if is_exhaustive(fit.curve.sample.solver)]
        if rivals:
            return ([fit for fit in searches if fit.curve.sample.solver == paper().schedule] or searches) + rivals
    return []


def _rows(panel: str, curve: Curve) -> list[dict[str, object]]:
    sample = curve.sample
    series = {"panel": panel, "solver": sample.solver, "label": sample.label, "data": curve.data, "k": curve.k}
    points = [p for p in curve.points if p.complete or panel == "left"]
    values = [(p.n, p.seconds, min(p.times.values()), max(p.times.values()), len(p.times), False) for p in points]
    stopped = [(r.n, r.time_limit, None, None, 1, True) for r in curve.timeouts[:1] if panel == "right"]
    columns = ("n", "seconds", "fastest", "slowest", "runs", "timeout")
    series["clock"] = curve.clock
    return [{**series, **dict(zip(columns, row, strict=True)), "scaled": curve.scaled} for row in (*values, *stopped)]


def _draw(left: list[Scaling], right: list[Growth], figure: Figure) -> None:
    panels = subfigures(figure, bool(left) + bool(right))
    if left:
        axes = panels[0].subplots()
        scaling.draw_times(axes, left)
        axes.set_title(label("; ".join(dict.fromkeys(solver_title(fit.curve.sample) for fit in left))))
        legend_below(panels[0], axes, keys=scaling.keys(left))
    if right:
        axes = panels[-1].subplots()
        mip.draw_times(axes, right)
        axes.set(xlabel="N", title=mip.title(right))
        legend_below(panels[-1], axes, keys=mip.keys(right))
