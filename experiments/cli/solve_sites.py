"""``--candidates`` and ``--fixed``: where medoids may stand, and where some must."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ekm.solution import Floats

from ..datasets.library import Library
from ..tables.names import ID, THING
from ..tables.numbers import as_text, parse
from ..tables.reader import Loaded
from ..tables.reading import Reading
from ..text import listing, quoted, suggestion
from .data_flags import open_data

_SHARED_OPTIONS = {"metric", "missing", "na", "decimal", "encoding"}
_POSITIONS = {"columns", "drop", "id", "header"}


@dataclass(frozen=True)
class Ids:
    """What the user calls each row, or each column of a cost matrix."""

    where: str
    texts: list[str]


def open_candidates(source: str, points: Loaded, library: Library, reading: Reading) -> Loaded:
    """The file must have the points' columns: by name where both have names, and otherwise by position."""
    if points.metric in ("precomputed", "gower"):
        raise ValueError(f"--candidates needs coordinates, so it does not go with --metric {points.metric}")
    names = [points.table.names[j] for j in points.used]
    shared = Reading(**reading.model_dump(include=_SHARED_OPTIONS, exclude_defaults=True))
    shared = shared.updated(Reading(metric=points.metric))
    if not all(names):
        sites = open_data(source, library, shared.updated(Reading(**reading.model_dump(include=_POSITIONS))))
    else:
        try:
            sites = open_data(source, library, shared.updated(Reading(columns=tuple(names))))
        except ValueError as error:
            sites = open_data(source, library, shared)
            if points.metric != "haversine" and any(sites.table.names[j] for j in sites.used):
                raise ValueError(f"--candidates needs the points' columns, {listing(names)}; {error}") from None
    if len(sites.used) != len(names):
        raise ValueError(
            f"--candidates: {source} has {len(sites.used)} columns of numbers, and the points {len(names)}"
        )
    if reading.scale == "none":
        return sites
    return replace(sites, dataset=replace(sites.dataset, values=_scaled_like(points, sites.dataset.values)))


def _scaled_like(points: Loaded, values: Floats) -> Floats:
    """Scaling is linear, so two of the points give it for each column."""
    rows = slice(None) if points.dataset.rows is None else points.dataset.rows
    scaled = np.empty_like(values)
    for at, column in enumerate(points.used):
        before, after = points.table.numbers[column][rows], points.dataset.values[:, at]
        low, high = np.nanargmin(before), np.nanargmax(before)
        slope = (after[high] - after[low]) / (before[high] - before[low]) if before[high] > before[low] else 1.0
        scaled[:, at] = after[low] + slope * (values[:, at] - before[low])
    return scaled


def fixed_candidates(words: list[str], sites: Loaded, id_column: str | None) -> list[int]:
    """The solver's numbers for these ids; or, without ids that could be meant, for these rows as the output counts."""
    ids = _ids(sites, id_column)
    known = ids.texts if ids else []
    parts = [part.strip() for word in words for part in ([word] if word.strip() in known else word.split(","))]
    parts = list(filter(None, parts))
    by_number = ids is None or (all(map(str.isdecimal, parts)) and not any(map(str.isdecimal, known)))
    places = [_number(part) if ids is None or by_number else _place(part, ids) for part in parts]

    dataset = sites.dataset
    count = dataset.values.shape[1] if dataset.metric == "precomputed" else len(dataset.values)
    candidates = {place: j for j, place in enumerate(dataset.in_file(range(count)))}
    for part, place in zip(parts, places, strict=True):
        if place not in candidates:
            raise ValueError(f"--fixed: {quoted(part)} is not among the {count:,} candidates; rows count from 0")
        if places.count(place) > 1:
            raise ValueError(f"--fixed names {quoted(part)} twice")
    return [candidates[place] for place in places]


def _ids(sites: Loaded, id_column: str | None) -> Ids | None:
    table = sites.table
    if sites.dataset.metric == "precomputed" and sites.used:
        names = [table.names[j] for j in sites.used]
        return Ids(f"the header of {table.source}", names) if all(names) else None
    unused = [j for j in range(len(table.names)) if j not in sites.used and j not in table.parts]
    given = [j for j in unused if id_column and id_column.casefold() in (table.names[j].casefold(), str(j + 1))]
    named = [j for j in unused if re.fullmatch(ID, table.names[j]) or re.fullmatch(THING, table.names[j])]
    worded = [j for j in unused if not parse(table.columns[j]).numeric]
    for column in [*given, *table.index, *named, *worded]:
        texts = [text.strip() for text in as_text(table.columns[column]).to_pylist()]
        if column in given or len(set(texts)) == len(texts):
            return Ids(f"column {table.label(column)} of {table.source}", texts)
    return None


def _place(word: str, ids: Ids) -> int:
    places = [place for place, text in enumerate(ids.texts) if text == word]
    places = places or [place for place, text in enumerate(ids.texts) if text.casefold() == word.casefold()]
    if not places:
        raise ValueError(f"--fixed: {ids.where} has no id {quoted(word)}{suggestion(word, ids.texts)}")
    if len(places) > 1:
        raise ValueError(f"--fixed: {ids.where} has the id {quoted(word)} {len(places)} times")
    return places[0]


def _number(word: str) -> int:
    if not word.isdecimal():
        raise ValueError(
            f"--fixed: the file has no ids, so give rows from 0 and not {quoted(word)}; or pass --id COLUMN"
        )
    return int(word)
