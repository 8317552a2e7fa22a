"""``--candidates`` and ``--fixed``: where medoids may stand, and where some must."""

from collections import Counter
from dataclasses import replace

import numpy as np

from ekm.solution import Floats

from ...datasets.library import Library
from ...tables.reader import Loaded
from ...tables.reading import Reading
from ...text import listing, quoted, suggestion
from ..data_flags import open_data

_SHARED_OPTIONS = {"metric", "missing", "na", "decimal", "encoding", "as_given"}
_POSITIONS = {"columns", "drop", "keep", "id", "header"}


def open_candidates(source: str, points: Loaded, library: Library, reading: Reading) -> Loaded:
    """The file must have the points' columns: by name where both have names, and otherwise by position."""
    if points.metric in ("precomputed", "gower"):
        raise ValueError(f"--candidates needs coordinates, so it does not go with --metric {points.metric}")
    names = [points.table.names[j] for j in points.used]
    shared = Reading(**points.reading.model_dump(include=_SHARED_OPTIONS, exclude_defaults=True))
    shared = shared.updated(Reading(metric=points.metric, skip_footer=0 if reading.skip_footer == 0 else None))
    if not all(names):
        entry = library.own.get(points.dataset.name)
        reading = entry.reading.updated(reading) if entry else reading
        sites = open_data(source, library, shared.updated(Reading(**reading.model_dump(include=_POSITIONS))))
    else:
        try:  # no flag reaches this file, so it has to be taken as it first appears
            sites = open_data(source, library, shared.updated(Reading(columns=tuple(names), settled=True)))
        except ValueError as error:
            sites = open_data(source, library, shared)
            if points.metric != "haversine" and any(sites.table.names[j] for j in sites.used):
                raise ValueError(f"--candidates needs the points' columns, {listing(names)}; {error}") from None
    if len(sites.used) != len(names):
        raise ValueError(
            f"--candidates: {source} has {len(sites.used)} columns of numbers, and the points {len(names)}"
        )
    return scaled_like(points, sites)


def scaled_like(points: Loaded, sites: Loaded) -> Loaded:
    if points.reading.scale == "none":
        return sites
    return replace(sites, dataset=replace(sites.dataset, values=_on_the_points_scale(points, sites.dataset.values)))


def _on_the_points_scale(points: Loaded, values: Floats) -> Floats:
    """Scaling is linear, so two of the points give it for each column."""
    rows = slice(None) if points.dataset.rows is None else points.dataset.rows
    scaled = np.empty_like(values)
    for at, column in enumerate(points.used):
        before, after = points.table.numbers[column][rows], points.dataset.values[:, at]
        low, high = np.nanargmin(before), np.nanargmax(before)
        slope = (after[high] - after[low]) / (before[high] - before[low]) if before[high] > before[low] else 1.0
        scaled[:, at] = after[low] + slope * (values[:, at] - before[low])
    return scaled


def fixed_candidates(words: list[str], sites: Loaded) -> list[int]:
    """The solver's numbers for these ids; or, without ids that could be meant, for these rows as the output counts."""
    known = sites.ids or []
    parts = [part.strip() for word in words for part in ([word] if word.strip() in known else word.split(","))]
    parts = list(filter(None, parts))
    by_number = not known or (all(map(str.isdecimal, parts)) and not any(map(str.isdecimal, known)))
    places = [_number(part) if by_number else _place(part, known, sites.table.source) for part in parts]

    dataset = sites.dataset
    count = dataset.values.shape[1] if dataset.metric == "precomputed" else len(dataset.values)
    candidates = {place: j for j, place in enumerate(dataset.in_file(range(count)))}
    times = Counter(places)
    for part, place in zip(parts, places, strict=True):
        if place not in candidates:
            raise ValueError(f"--fixed: {quoted(part)} is not among the {count:,} candidates; rows count from 0")
        if times[place] > 1:
            raise ValueError(f"--fixed names {quoted(part)} twice")
    return [candidates[place] for place in places]


def _place(word: str, ids: list[str], source: str) -> int:
    places = [place for place, text in enumerate(ids) if text == word]
    places = places or [place for place, text in enumerate(ids) if text.casefold() == word.casefold()]
    if not places:
        raise ValueError(f"--fixed: {source} has no id {quoted(word)}{suggestion(word, ids)}")
    if len(places) > 1:
        raise ValueError(f"--fixed: {source} has the id {quoted(word)} {len(places)} times")
    return places[0]


def _number(word: str) -> int:
    if not word.isdecimal():
        raise ValueError(
            f"--fixed: the file has no ids, so give rows from 0 and not {quoted(word)}; or pass --id COLUMN"
        )
    return int(word)
