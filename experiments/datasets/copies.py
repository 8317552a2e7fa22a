"""Copies of one set differ in their columns. The fingerprint tells which are the features."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, partial

import numpy as np

from ..tables.classes import UNKNOWN, class_codes
from ..tables.reader import Loaded, read, read_array
from ..tables.reading import AS_GIVEN, Reading
from .catalogue import Entry
from .uci import Description

Reader = Callable[[Reading], Loaded]  # of one file


def reader_of(raw: bytes, label: str) -> Reader:
    return cache(partial(read, raw, label))


def first_rows(whole: Loaded, count: int, label: str) -> Reader:
    values, target = whole.dataset.values[:count].copy(), whole.dataset.target
    names, classes = [whole.table.name(j) for j in whole.used], None if target is None else target[:count]
    return cache(partial(read_array, values, names, label, target=classes, origin=f"the start of {whole.dataset.name}"))


def likely_readings(entry: Entry) -> list[Reading]:
    """For a shipped set: the features first, as each source has them, after an id, or among columns of text."""
    if entry.shape is None or entry.reading.layout:
        return [entry.reading]
    width = entry.shape[1]
    leading, after_an_id = (Reading(columns=(f"{first}..{first + width - 1}",)) for first in (1, 2))
    return [leading, *(origin.reading for origin in entry.origins), after_an_id, Reading()]


def best_reading(reader: Reader, fingerprint: str | None, likely: Iterable[Reading], usual: list[Reading]) -> Reading:
    """The first of ``likely`` that gives the fingerprint, or else the first of ``usual`` that fits the file."""
    for reading in dict.fromkeys(likely) if fingerprint else ():
        with suppress(ValueError):
            if reader(reading).dataset.fingerprint == fingerprint:
                return reading
    for reading in usual[:-1]:
        with suppress(ValueError):
            reader(reading)
            return reading
    return usual[-1]


def with_classes_of_sizes(reader: Reader, reading: Reading, sizes: Iterable[int]) -> Reading:
    """Take as the target the unused column whose classes have these sizes, whatever this copy calls it."""
    loaded = reader(reading)
    for column in _possible_targets(loaded):
        codes = class_codes(loaded.table.columns[column])
        if sorted(np.bincount(codes[codes != UNKNOWN])) == sorted(sizes):
            return reading.updated(Reading(target=loaded.table.name(column)))
    return reading


def without_other_roles(reading: Reading, description: Description) -> Reading:
    """Leave out what the publisher does not call a feature, unless the user has chosen the columns."""
    if reading.columns or not description.not_features:
        return reading
    return reading.updated(Reading(drop=tuple(dict.fromkeys([*reading.drop, *description.not_features]))))


def with_described_target(reader: Reader, reading: Reading, description: Description) -> Reading:
    loaded = reader(reading.updated(AS_GIVEN))
    names = [loaded.table.names[column].split() for column in _possible_targets(loaded)]
    if description.target and description.target.split() in names:
        return reading.updated(Reading(target=description.target))
    return reading


def _possible_targets(loaded: Loaded) -> list[int]:
    if loaded.dataset.target is not None:
        return []
    return [column for column in range(len(loaded.table.columns)) if column not in loaded.used]
