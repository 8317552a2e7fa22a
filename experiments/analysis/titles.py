"""Solvers and experiments under names that a reader knows. A name that a user chose stays as it is."""

from functools import cache

from ekm.solvers import SOLVERS

from ..config.loading import shipped
from ..files import read_toml
from ..running.record import Record
from .published import paper
from .results import Part

_MOST_NAMES = 3


def solver_title(record: Record) -> str:
    title = SOLVERS[record.solver].title if record.solver in SOLVERS else ""
    name, _, variant = title.partition(", ")  # a comma would break a list of titles
    if title and record.label == f"{record.solver}-{record.options.get('formulation')}":
        return f"{name} ({record.options['formulation']} formulation)"
    if title and record.label == record.solver:
        return f"{name} ({variant})" if variant else name
    return record.label


def solver_titles(records: list[Record]) -> dict[str, str]:
    """By label. A title that is another solver's label is not used."""
    titles = {record.label: solver_title(record) for record in records}
    return {label: label if title in titles else title for label, title in titles.items()}


def experiment_title(part: Part) -> str:
    """A shipped experiment goes by its data, which flags may have changed."""
    own = part.experiment
    name = (own.named_after or own.variant_of or own.name) if own else part.name
    if name not in _shipped_experiments():
        return part.name
    samples = [case.sample for case in part.cases]
    sets = list(dict.fromkeys(part.subsampled.get(r.dataset, r.dataset) for r in samples if not r.family))
    kinds = dict.fromkeys(part.data_kind(r) for r in samples if r.family)
    return ", ".join([*_sets(sets), *kinds]) + part.name.removeprefix(name)


def _sets(names: list[str]) -> list[str]:
    if len(names) <= _MOST_NAMES:
        return names
    if set(names) <= paper().table.keys():
        return [
            f"The paper's {len(names)} sets"
            if len(names) == len(paper().table)
            else f"{len(names)} of the paper's sets"
        ]
    return [f"{len(names)} sets, {names[0]} to {names[-1]}"]


@cache
def _shipped_experiments() -> frozenset[str]:
    configs = map(read_toml, shipped().values())
    return frozenset(entry.get("name") for config in configs for entry in config.get("experiments", []))
