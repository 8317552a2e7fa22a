"""A config under another K, metric or scaling. A variant keeps its records apart from those of its original."""

import logging
from contextlib import suppress

from ..config import Config, DatasetEntry, Experiment, parse
from ..config.grid import labelled
from ..datasets.library import Library
from ..tables.reading import NEVER_SCALED, Reading
from ..text import listing, terminal
from .selection import check_reading, with_named_sets

log = logging.getLogger("ekm")


def with_k(config: Config, ks: list[int]) -> Config:
    """K is part of every record, so the names stay. Synthetic data keeps its K, unless the config has no other."""

    def varied(experiment: Experiment) -> Experiment:
        datasets = [entry.model_copy(update={"k": ks}) if entry.k else entry for entry in experiment.datasets]
        return experiment.model_copy(update={"k": ks, "datasets": datasets})

    chosen = [experiment for experiment in config.experiments if experiment.datasets] or config.experiments
    return Config(experiments=[varied(e) if e in chosen else e for e in config.experiments])


def with_reading(config: Config, wanted: dict[str, str], library: Library) -> Config:
    """The options also replace a set's own. One that changes none of an experiment's sets makes no variant of it."""
    check_reading(wanted)
    with_named_sets(config)
    experiments = [dict(_with_reading(experiment, wanted, library)) for experiment in config.experiments]
    return parse({"experiments": experiments}, "the config")


def _with_reading(experiment: Experiment, wanted: dict[str, str], library: Library) -> Experiment:
    readings = {entry.name: _reading(experiment, entry, library) for entry in experiment.datasets}
    unscaled = []
    if wanted.get("scale", "none") != "none" and "metric" not in wanted:
        unscaled = [e.name for e in experiment.datasets if not _can_be_scaled(e, readings[e.name], library)]
    if unscaled:
        news = f"--scale leaves {listing(unscaled)} unscaled: costs, and Gower and haversine distances, take no scaling"
        log.warning("%s", terminal(news))
    others = [reading for name, reading in readings.items() if name not in unscaled]
    changes = {key: value for key, value in wanted.items() if any(getattr(own, key) != value for own in others)}
    if not changes:
        return experiment

    def varied(entry: DatasetEntry) -> DatasetEntry:
        own = {key: value for key, value in entry.reading.items() if key not in changes}
        return entry.model_copy(update={"reading": own | {"scale": "none"} if entry.name in unscaled else own})

    return experiment.model_copy(
        update={
            "name": labelled(experiment.name, changes),
            "variant_of": experiment.variant_of or experiment.name,
            "reading": experiment.reading | changes,
            "datasets": [varied(entry) for entry in experiment.datasets],
        }
    )


def _reading(experiment: Experiment, entry: DatasetEntry, library: Library) -> Reading:
    """The metric is None where only the file can tell."""
    listed = None if entry.path else library.entries.get(entry.name)
    reading = (listed.reading if listed else Reading()).updated(Reading.parse(experiment.reading_of(entry), "reading"))
    is_points = listed is not None and library.is_shipped(entry.name) and reading.layout is None
    return reading.updated(Reading(metric="sqeuclidean")) if is_points and reading.metric is None else reading


def _can_be_scaled(entry: DatasetEntry, reading: Reading, library: Library) -> bool:
    if reading.metric is None and library.locate(entry.path or entry.name):
        with suppress(ValueError):  # the run will report it
            loaded = library.open(entry.path or entry.name, reading)
            return bool(loaded.used) and loaded.metric not in NEVER_SCALED
    return (reading.metric or "").strip().lower() not in NEVER_SCALED and reading.layout != "orlib"
