"""A report on some of a folder's solvers and data sets."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from ..running.record import Record
from ..text import quoted, suggest
from .cases import Case
from .results import Results


def select(results: Results, solvers: Sequence[str], datasets: Sequence[str]) -> Results:
    """An empty choice keeps all. Synthetic series stay, as in ``ekm run``, and so do the optima that others proved."""
    records = results.records
    grids = {label: grid for part in results.parts for label, grid in part.swept_from.items()}

    def names(record: Record) -> tuple[str, ...]:
        return record.label, record.solver, grids.get(record.label, record.label)

    wanted_solvers = _known("--solvers", solvers, dict.fromkeys(name for r in records for name in names(r)))
    wanted_sets = _known("--datasets", datasets, dict.fromkeys(r.dataset for r in records if not r.family))

    def narrowed(case: Case) -> Case:
        runs = {
            label: own
            for label, own in case.runs.items()
            if not solvers or wanted_solvers.intersection(map(str.casefold, names(own.typical)))
        }
        kept = not datasets or case.sample.family or case.name.casefold() in wanted_sets
        return replace(case, runs=runs if kept else {})

    parts = [replace(part, cases=[c for c in map(narrowed, part.cases) if c.runs]) for part in results.parts]
    parts = [part for part in parts if part.cases]
    if records and not parts:
        raise ValueError("none of those solvers ran on those data sets")
    return Results([record for part in parts for record in part.records], parts, results.config)


def _known(flag: str, texts: Sequence[str], choices: Collection[str]) -> set[str]:
    """Each text is a list with commas, unless it is one name that holds a comma, as a grid's labels do."""
    known = set(map(str.casefold, choices))
    names = [name.strip() for text in texts for name in ([text] if text.casefold() in known else text.split(","))]
    for name in names:
        if name.casefold() not in known:
            raise ValueError(f"{flag}: this folder has no {quoted(name)}; {suggest(name, choices)}")
    return set(map(str.casefold, names))
