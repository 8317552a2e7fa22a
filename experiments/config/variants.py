"""An experiment under other settings. It keeps its records apart from those of the original."""

from typing import Any

from .grid import labelled
from .schema import DatasetEntry, Experiment


def with_k(experiment: Experiment, ks: list[int]) -> Experiment:
    """K is part of every record, so the name stays."""
    datasets = [entry.model_copy(update={"k": ks}) if entry.k else entry for entry in experiment.datasets]
    return experiment.model_copy(update={"k": ks, "datasets": datasets})


def with_reading(experiment: Experiment, changes: dict[str, Any]) -> Experiment:
    """The changes also replace those that a set has of its own."""

    def without_changed(entry: DatasetEntry) -> DatasetEntry:
        return entry.model_copy(update={"reading": {k: v for k, v in entry.reading.items() if k not in changes}})

    return experiment.model_copy(
        update={
            "name": labelled(experiment.name, changes),
            "variant_of": experiment.variant_of or experiment.name,
            "reading": experiment.reading | changes,
            "datasets": [without_changed(entry) for entry in experiment.datasets],
        }
    )
