"""Where the values of Table 1 rank among many seeds of the same solver."""

from ..analysis.results import Part
from ..analysis.seed_ranks import ranks
from ..page import words
from ..page.document import Heading, Section, Tabular, row
from ..page.sheets import cases_csv
from .kind import Kind


def section(parts: list[Part]) -> Section:
    cases = [case for part in parts for case in part.cases]
    rows = []
    for rank in ranks(cases):
        runs = rank.runs
        spread = map(words.objective, (runs.objectives[0], runs.median or 0.0, runs.objectives[-1]))
        finished = f"{rank.seeds}/{len(runs.records)}"
        rows.append(
            row(rank.case.name, runs.typical.label, finished, *spread, rank.printed.objective, f"{rank.lower:g}")
        )
    caption = (
        "Our seeds against the paper's value. Lower counts the seeds below it, and those that round to it as a half. "
        "Sets with no printed value are in ranks.csv only."
    )
    table = Tabular(
        caption, ["Data set", "Solver", "Finished", "Best", "Median", "Worst", "Paper", "Lower"], rows, keys=2
    )
    return Section([Heading("The paper's values among our seeds"), table], {"ranks.csv": cases_csv(cases)}, [table])


KIND = Kind(section, files=("ranks.csv",), in_paper=True)
