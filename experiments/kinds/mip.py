"""MIP solvers against the exhaustive search: how their effort grows with N."""

import math
from collections import Counter
from functools import partial
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..analysis.cases import group, is_exhaustive
from ..analysis.curves import names
from ..analysis.growth import MIN_SIZES, Growth, Models, growths
from ..analysis.published import paper
from ..analysis.results import Part
from ..page import style, words
from ..page.caveats import unlike_times
from ..page.document import Block, Heading, Section, Tabular, folded_if_long, row
from ..page.picture import key, label, legend_below, picture, small_panels
from ..page.sheets import to_csv
from .kind import Kind


def section(parts: list[Part]) -> Section | None:
    fits = growths(parts)
    if not fits:
        return None
    rows = by_problem(fits)
    caption = (
        "Median solve time, and the simplex iterations of the hardest seed, on log-linear axes, where exponential "
        "growth is a straight line. An open mark is a time-out, drawn at its limit and not fitted."
    )
    drawn = picture("mip", caption, partial(_draw, rows))
    table = _table(fits, parts)
    blocks: list[Block] = [Heading("Against MIP solvers"), drawn, *folded_if_long("The fits", [table], "mip.csv")]
    sheet = to_csv([_line(fit, fits) for fit in fits], [fit.curve.sample.options for fit in fits])
    return Section(blocks, {"mip.csv": sheet}, [table], _answer(fits))


def _answer(fits: list[Growth]) -> list[str]:
    laws = Counter(fit.law for fit in fits if not is_exhaustive(fit.curve.sample.solver))
    counts = ", ".join(f"{law} in {count}" for law, count in laws.most_common())
    return [f"The better fit to the MIP solvers' effort against N, in {laws.total()} series: {counts}."] if laws else []


def by_problem(fits: list[Growth]) -> list[list[Growth]]:
    """The series by kind of data and K."""
    return list(group(fits, lambda fit: (fit.curve.data, fit.curve.k)).values())


def _over_ekm(fit: Growth, fits: list[Growth]) -> dict[int, float]:
    """By N, the time over that of the paper's schedule, or else of another exhaustive search."""
    searches = [other.curve for other in fits if is_exhaustive(other.curve.sample.solver)]
    searches.sort(key=lambda curve: curve.sample.solver != paper().schedule)
    return next(filter(None, map(fit.curve.times_over, searches)), {})


def _table(fits: list[Growth], parts: list[Part]) -> Tabular:
    solvers = [fit for fit in fits if not is_exhaustive(fit.curve.sample.solver)] or fits
    rows = []
    for fit, title in zip(solvers, names([fit.curve for fit in solvers], ["label"]), strict=True):
        laws: list[str | None] = [None, None, None]
        if models := fit.models:
            laws = [
                words.span(list(models.efforts)),
                f"{math.exp(models.exponential.slope):.3f}^N ({models.exponential.error:.2f})",
                f"N^{models.power.slope:.1f} ({models.power.error:.2f})",
            ]
        ratios = _over_ekm(fit, fits)
        ends = " to ".join(words.rounded(ratios[end(ratios)], 2) for end in (min, max)) if ratios else None
        runs = words.span([len(point.times) for point in fit.curve.points])
        rows.append(row(title, runs, *laws, fit.law, max(fit.nodes.values(), default=None), ends))
    measures = " or ".join(dict.fromkeys(_MEASURES[fit.measure] for fit in solvers))
    caption = f"Growth of {measures} with N. In brackets: the root mean square error of each fit, in the logarithm."
    notes = [
        f"A fit needs {MIN_SIZES} sizes at which every run finished. Nodes is the largest tree. The last column is the "
        "solve time over the exhaustive search's, at the least and the greatest N; building the model is not timed.",
        *unlike_times([record for part in parts for record in part.records]),
    ]
    header = ["Series", "Runs", "N", "Exponential", "Power law", "Better fit", "Nodes", "Times EKM's"]
    return Tabular(caption, header, rows, notes=notes)


_MEASURES = {"iterations": "the hardest seed's simplex iterations", "time": "solve time"}


def _line(fit: Growth, fits: list[Growth]) -> dict[str, object]:
    record, by_time, ratios = fit.curve.sample, fit.by_time, _over_ekm(fit, fits)
    return {
        **{name: getattr(record, name) for name in ("experiment", "solver", "label", "k", "machine")},
        "data": fit.curve.data,
        "sizes": len(fit.curve.slow_points(fit.rule.min_seconds)),
        "timeouts": len(fit.curve.timeouts),
        **_columns(by_time, ""),
        "better_fit": fit.law,
        "measure": fit.measure,
        **_columns(fit.models if fit.iterations else None, "iterations_"),
        "most_nodes": max(fit.nodes.values(), default=None),
        "n_min": min(ratios, default=None),
        "n_max": max(ratios, default=None),
        "ratio_at_n_min": ratios[min(ratios)] if ratios else None,
        "ratio_at_n_max": ratios[max(ratios)] if ratios else None,
    }


def _columns(models: Models | None, prefix: str) -> dict[str, object]:
    columns = {
        "exponential_rate": models and models.exponential.slope,
        "exponential_error": models and models.exponential.error,
        "power": models and models.power.slope,
        "power_low": models and models.power.low,
        "power_high": models and models.power.high,
        "power_error": models and models.power.error,
    }
    return {prefix + name: value for name, value in columns.items()}


def _styled(fits: list[Growth]) -> list[tuple[Growth, dict[str, Any]]]:
    titles = names([fit.curve for fit in fits], ["label"])
    small = style.mark(0.8)
    return [
        (fit, style.solver(fit.curve.sample.label, label=label(name), markersize=small))
        for fit, name in zip(fits, titles, strict=True)
    ]


def title(fits: list[Growth]) -> str:
    return label(f"{fits[0].curve.data}, K = {fits[0].curve.k}")


def draw_times(axes: Axes, fits: list[Growth]) -> None:
    """Figure 2, right."""
    for fit, look in _styled(fits):
        points = [point for point in fit.curve.points if point.complete]
        axes.plot([p.n for p in points], [p.seconds for p in points], **look)
        for stopped in fit.curve.timeouts[:1]:
            hollow: dict[str, Any] = {**look, "label": None, "markersize": style.mark(1.5), "mfc": "none"}
            axes.plot(stopped.n or 0, stopped.time_limit or 0, **hollow)
    axes.set_ylabel("Solve time (s)")
    style.log_axes(axes, "y", powers=True)


def keys(fits: list[Growth]) -> list[Line2D]:
    """For the marks of ``draw_times`` that are no series."""
    return [key("Open mark: time-out", "o")] if any(fit.curve.timeouts for fit in fits) else []


def _draw(rows: list[list[Growth]], figure: Figure) -> None:
    counted = any(fit.iterations for fits in rows for fit in fits)
    each = 1 + counted
    drawn = small_panels(figure, each * len(rows), "N", "", columns=each, sharey=False)
    grid = [drawn[start : start + each] for start in range(0, len(drawn), each)]
    for (times, *others), fits in zip(grid, rows, strict=True):
        draw_times(times, fits)
        times.set_title(title(fits), loc="left")  # it runs on above the second panel
        for counts in others:
            for fit, look in _styled(fits):
                counts.plot(list(fit.iterations), list(fit.iterations.values()), **look)
            counts.set_ylabel("Iterations")
            if any(fit.iterations for fit in fits):
                style.log_axes(counts, "y", powers=True)
    legend_below(figure, *drawn[::each], keys=keys([fit for fits in rows for fit in fits]))


KIND = Kind(section, files=("mip.csv",), figures=("mip",), in_paper=True)
