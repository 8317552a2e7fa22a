"""Memory against N at a fixed K, and the power by which it grows."""

from functools import partial

from matplotlib.figure import Figure

from ..analysis.curves import names
from ..analysis.memory import LEAST_BYTES, MemoryFit, memory_fits
from ..analysis.published import paper
from ..analysis.results import Part
from ..analysis.titles import solver_title
from ..page import style, words
from ..page.document import Block, Files, Heading, Section, Tabular, folded_if_long, row
from ..page.picture import key, label, legend_below, name_point, picture
from ..page.sheets import to_csv
from .kind import Kind

_MIB = 2**20


def section(parts: list[Part]) -> Section | None:
    fits = memory_fits(parts)
    if not fits:
        return None
    table = _table(fits)
    blocks: list[Block] = [Heading("Memory")]
    if fitted := [fit for fit in fits if fit.law]:
        caption = "Memory above the fitted overhead. Each grey line has the slope of the paper's bound, K - 1."
        if any(fit.curve.k == 2 and fit.curve.sample.solver == paper().schedule for fit in fitted):
            caption += " At K = 2 the N x N costs, which we chose to store, outgrow it."
        blocks.append(picture("memory", caption, partial(_draw, fitted), height=2.8))
    points = [_line(fit, n) for fit in fits for n in fit.added]
    files: Files = {"memory.csv": to_csv(points)} if points else {}
    blocks += folded_if_long("Each series", [table], "memory.csv") if points else [table]
    return Section(blocks, files, [table])


def _table(fits: list[MemoryFit]) -> Tabular:
    rows = []
    for fit, title in zip(fits, names([fit.curve for fit in fits], ["k", "label"]), strict=True):
        ends = [words.rounded(fit.added[end(fit.added)] / _MIB) for end in (min, max)] if fit.added else []
        power = fit.law.text if fit.law else "too few sizes"
        rows.append(row(title, words.span(list(fit.added)), " to ".join(ends), power, fit.bound))
    caption = (
        f"The peak memory that a run adds, at the sizes where all runs finished and added {LEAST_BYTES / _MIB:g} MiB "
        "or more."
    )
    return Tabular(caption, ["Series", "N", "MiB", "Power (interval)", "K - 1"], rows)


def _line(fit: MemoryFit, n: int) -> dict[str, object]:
    return {
        **{name: getattr(fit.curve.sample, name) for name in ("experiment", "solver", "label", "k", "machine")},
        "data": fit.curve.data,
        "n": n,
        "added_bytes": fit.added[n],
        "slope": fit.law and fit.law.power,
        "low": fit.law and fit.law.low,
        "high": fit.law and fit.law.high,
        "overhead_bytes": fit.law and round(fit.law.overhead, -3),
    }


def _draw(fits: list[MemoryFit], figure: Figure) -> None:
    axes = figure.subplots()
    for fit, title in zip(fits, names([fit.curve for fit in fits], ["k"]), strict=True):
        assert fit.law is not None
        sizes, record = list(fit.added), fit.curve.sample
        above = [(fit.added[n] - fit.law.overhead) / _MIB for n in sizes]
        axes.plot(sizes, [above[-1] * (n / sizes[-1]) ** fit.bound for n in sizes], color=style.GREY)
        axes.plot(sizes, above, **style.solver(record.label, linestyle=":"), label=label(solver_title(record)))
        name_point(axes, title, sizes[-1], above[-1])
    axes.margins(0.1)
    axes.set(xlabel="N", ylabel="Memory (MiB)")
    style.log_axes(axes, "xy")
    legend_below(figure, axes, keys=[key("Slope K - 1", "none", linestyle="-")])


KIND = Kind(section, files=("memory.csv",), figures=("memory",), in_paper=True)
