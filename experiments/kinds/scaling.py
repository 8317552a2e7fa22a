"""Figure 2, left: the exhaustive search's time against N."""

import math
from functools import partial

from matplotlib.figure import Figure

from ..analysis.cases import EXHAUSTIVE
from ..analysis.curves import names
from ..analysis.published import paper
from ..analysis.results import Part
from ..analysis.scaling import FLATTER, Scaling, Slope, scalings
from ..page import style
from ..page.document import Block, Heading, Section, Table, row
from ..page.picture import label, legend_below, picture
from ..page.sheets import to_csv
from .kind import Kind


def section(parts: list[Part]) -> Section | None:
    fits = scalings(parts)
    if not fits:
        return None
    titles = names([fit.curve for fit in fits], ["k"])
    table = _table(fits, titles)
    blocks: list[Block] = [Heading("Scaling"), table]
    if any(fit.curve.points for fit in fits):
        caption = (
            "Figure 2, left. Solve time against N on log-log axes. Filled points enter the large-N fit (solid line), "
            "whose slope and confidence interval are in the legend; the dotted line is the fit over the paper's range."
        )
        blocks.insert(1, picture("scaling", caption, partial(_draw, fits, titles), height=4.0))
    lines = [_line(fit, name, slope) for fit in fits for name, slope in _ranges(fit).items()]
    return Section(blocks, {"slopes.csv": to_csv(lines)}, [table])


def _ranges(fit: Scaling) -> dict[str, Slope | None]:
    return {"paper range": fit.paper_range, "large N": fit.large}


def _papers(fit: Scaling) -> float | None:
    return paper().slopes.get(fit.k) if fit.curve.sample.solver in EXHAUSTIVE else None


def _interval(slope: Slope) -> str:
    return f"{slope.line.slope:.2f} ({slope.line.low:.2f} to {slope.line.high:.2f})"


def _table(fits: list[Scaling], titles: list[str]) -> Table:
    rows = []
    for fit, title in zip(fits, titles, strict=True):
        for name, slope in _ranges(fit).items():
            if slope is not None:
                span = f"{slope.points[0].n} to {slope.points[-1].n}"
                work = None if slope.work is None else f"{slope.work:.3f}"
                rows.append(row(title, name, span, len(slope.points), _interval(slope), work, _papers(fit)))
            elif name == "large N" or fit.k in fit.rule.paper_range:
                rows.append(row(title, name, None, None, "too few sizes", None, _papers(fit)))
    rules = dict.fromkeys(
        f"Intervals hold {100 * fit.rule.confidence:g}% confidence. The large-N fit starts where all further "
        f"runs last at least {fit.rule.min_seconds:g} s."
        for fit in fits
    )
    remarks = [f"{title}: {fit.remark}." for fit, title in zip(fits, titles, strict=True) if fit.remark]
    remarks += [FLATTER] if any(fit.flatter for fit in fits) else []
    caption = "Slopes of log solve time against log N. The work count, C(N, K) x N, is fitted over the same sizes."
    header = ["Series", "Fit", "N", "Sizes", "Slope (interval)", "Work count", "Paper"]
    return Table(caption, header, rows, keys=2, notes=[*rules, *remarks])


def _line(fit: Scaling, name: str, slope: Slope | None) -> dict[str, object]:
    record, large = fit.curve.sample, name == "large N"
    return {
        "experiment": record.experiment,
        "label": record.label,
        "k": fit.k,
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
        "within_tolerance": fit.within_tolerance if large else None,
        "remark": fit.remark if large else None,
    }


def _draw(fits: list[Scaling], titles: list[str], figure: Figure) -> None:
    axes = figure.subplots()
    for index, (fit, title) in enumerate(zip(fits, titles, strict=True)):
        look = style.series(index, linestyle="none")
        axes.plot([p.n for p in fit.curve.points], [p.seconds for p in fit.curve.points], **look, mfc="white")
        used = fit.large.points if fit.large else []
        text = f"{label(title)}: {_interval(fit.large) if fit.large else 'no large-N fit'}"
        published = f"; paper {_papers(fit)}" if _papers(fit) else ""
        axes.plot([p.n for p in used], [p.seconds for p in used], **look, label=text + published)
        for slope, dashes in ((fit.paper_range, ":"), (fit.large, "-")):
            if slope is not None:
                ends = [slope.points[0].n, slope.points[-1].n]
                times = [math.exp(slope.line.intercept + slope.line.slope * math.log(n)) for n in ends]
                axes.plot(ends, times, dashes, color=look["color"], zorder=1.5)
    axes.set(xlabel="N", ylabel="Solve time (s)")
    style.log_axes(axes, "xy")
    legend_below(figure, axes)


KIND = Kind(section, files=("slopes.csv",), figures=("scaling",), in_paper=True)
