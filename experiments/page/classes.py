"""The clusters against known classes."""

from ..analysis.cases import Case, Runs, labels
from ..analysis.titles import solver_titles
from ..text import counted
from .document import Block, Cell, Tabular, row


def against_classes(cases: list[Case]) -> list[Block]:
    """A table of the cases that have a target, if any has."""
    scored = [case for case in cases if any(runs.median_of("ari") is not None for runs in case.runs.values())]
    columns, titles = labels(scored), solver_titles([runs.typical for case in scored for runs in case.runs.values()])
    rows = [
        row(case.marked_name, case.sample.k, *(_cell(case.runs.get(label)) for label in columns)) for case in scored
    ]
    caption = (
        "Agreement with the known classes: the adjusted Rand index (ARI) and normalised mutual information (NMI), as "
        "medians over the runs. 1 is perfect."
    )
    return [Tabular(caption, ["Data set", "K", *map(titles.__getitem__, columns)], rows, keys=2)] if rows else []


def _cell(runs: Runs | None) -> Cell:
    if runs is None or (ari := runs.median_of("ari")) is None:
        return Cell("-")
    return Cell(f"ARI {ari:.3f}", (f"NMI {runs.median_of('nmi'):.3f}", counted(len(runs.done), "run")))
