"""A report on some of a folder's solvers and data sets, or with one solver in focus."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from ..running.record import Record
from ..text import quoted, suggest
from .cases import Case, heuristics
from .results import Part, Results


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


def focused(results: Results, name: str) -> Results:
    """The studies that have a heuristic of this label test it against each of their others."""
    choices = {part.name: heuristics(part.cases) for part in results.of("study")}
    known = list(dict.fromkeys(label for labels in choices.values() for label in labels))
    if not known:
        raise ValueError('--focus needs heuristics in an experiment of kind = "study", and this report has none')
    label = name if name in known else next((label for label in known if label.casefold() == name.casefold()), None)
    if label is None:
        raise ValueError(f"--focus: no study here has the heuristic {quoted(name)}; {suggest(name, known)}")

    def with_focus(part: Part) -> Part:
        if part.experiment is None or label not in choices.get(part.name, []):
            return part
        return replace(part, experiment=part.experiment.model_copy(update={"focus": label}))

    return replace(results, parts=[with_focus(part) for part in results.parts])


def _known(flag: str, texts: Sequence[str], choices: Collection[str]) -> set[str]:
    """Each text is a list with commas, unless it is one name that holds a comma, as a grid's labels do."""
    known = set(map(str.casefold, choices))
    names = [name.strip() for text in texts for name in ([text] if text.casefold() in known else text.split(","))]
    for name in names:
        if name.casefold() not in known:
            raise ValueError(f"{flag}: this folder has no {quoted(name)}; {suggest(name, choices)}")
    return set(map(str.casefold, names))
