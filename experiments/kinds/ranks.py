"""Where the values of Table 1 rank among many seeds of the same solver."""

from functools import partial

from matplotlib.figure import Figure

from ..analysis.results import Part
from ..analysis.seed_ranks import Rank, ranks
from ..analysis.titles import solver_title
from ..page import style, words
from ..page.document import Block, Heading, Section, Tabular, folded_if_long, row
from ..page.picture import label, legend_below, picture
from ..page.sheets import cases_csv
from .kind import Kind

_ROW_HEIGHT, _AXIS_HEIGHT = 2.0, 4.0  # in font sizes, so that every row keeps its name


def section(parts: list[Part]) -> Section:
    cases = [case for part in parts for case in part.cases]
    found = ranks(cases)
    table = _table(found)
    blocks: list[Block] = [Heading("The paper's values among our seeds")]
    if found:
        caption = (
            "Each mark is one of our seeds, and brackets count those below the paper's value, a tie as a half. With "
            "the paper's solver and settings, that would be half on average."
        )
        blocks.append(picture("ranks", caption, partial(_draw, found)))
    blocks += folded_if_long("Each set's seeds", [table], "ranks.csv")
    return Section(blocks, {"ranks.csv": cases_csv(cases)}, [table])


def _table(found: list[Rank]) -> Tabular:
    rows = []
    for rank in found:
        runs = rank.runs
        spread = map(words.objective, (runs.objectives[0], runs.median or 0.0, runs.objectives[-1]))
        start = rank.case.name, solver_title(runs.typical), f"{rank.seeds}/{len(runs.records)}"
        rows.append(row(*start, *spread, rank.printed.objective, f"{rank.lower:g}"))
    caption = (
        "Our seeds against the paper's value. Lower counts the seeds below it, and those that round to it as a half. "
        "Sets with no printed value are in ranks.csv only."
    )
    header = ["Data set", "Solver", "Finished", "Best", "Median", "Worst", "Paper", "Lower"]
    return Tabular(caption, header, rows, keys=2)


def _draw(found: list[Rank], figure: Figure) -> None:
    figure.set_figheight((_ROW_HEIGHT * len(found) + _AXIS_HEIGHT) * style.font_inches())
    axes = figure.subplots()
    for place, rank in enumerate(found):
        record = rank.runs.typical
        ratios = [value / float(rank.printed.objective) for value in rank.runs.objectives]
        look = style.solver(record.label, linestyle="none", alpha=0.55)
        axes.plot(ratios, [place] * len(ratios), **look, label=label(solver_title(record)))
    axes.axvline(1, color=style.GREY, label="The paper's value")
    axes.set_yticks(range(len(found)), [f"{r.case.name} ({r.lower:g}/{r.seeds})" for r in found])
    axes.set(xlabel="Our objective / the paper's", ylim=(len(found) - 0.5, -0.5))
    style.log_axes(axes, "x")
    legend_below(figure, axes)


KIND = Kind(section, files=("ranks.csv",), figures=("ranks",), in_paper=True)
