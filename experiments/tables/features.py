"""From chosen columns to the points that are clustered: missing values, scaling and Gower's distance."""

import numpy as np

from ekm.distances.pairwise import BOOLEAN
from ekm.solution import Floats, Indices

from ..text import listing
from .classes import UNKNOWN, class_codes, is_mostly_distinct
from .columns import coordinates
from .columns.markers import marker_doubts
from .columns.roles import TARGET
from .columns.totals import total_doubts
from .columns.values import Columns
from .costs.matrix import costs_as_points, similarity_doubts
from .dataset import Dataset, Note, Preparation, warning
from .doubts import Doubt, DoubtError, Flag
from .reading import NEVER_SCALED, Reading
from .table import MOST_NAMED, Table
from .unpack import MAX_CELLS


def to_dataset(table: Table, chosen: Columns, reading: Reading) -> Dataset:
    metric, roles = reading.metric or "sqeuclidean", chosen.roles
    if reading.scale != "none" and metric in NEVER_SCALED:
        raise ValueError(f"--scale does not go with --metric {metric}, which fixes the meaning of the values")
    used = list(chosen.features)
    left_out = listing(f"{table.label(j)} ({reason})" for j, reason in roles.left_out.items())
    if not used and roles.doubts:
        raise DoubtError(table.source, roles.doubts)
    if not used:
        raise ValueError(
            f"{table.source} has no column of numbers to use; left out: {left_out or 'none'}\n"
            "Pass --keep to use one of those, --delimiter if it was split wrongly, or --metric gower to cluster text."
        )
    if metric == "haversine" and len(used) != 2:
        raise ValueError(f"haversine needs two columns and there are {len(used)}; pass --columns LATITUDE,LONGITUDE")
    names = [table.label(j) for j in used] if len(used) <= MOST_NAMED else table.names_of(used)
    notes = [
        Note(f"read {len(table):,} rows from {table.source} ({table.origin})"),
        Note(f"columns used ({len(used)}): {listing(names, 30)}"),
        *([Note(f"columns left out: {left_out}")] if left_out else []),
        *table.notes,
        *chosen.notes,
    ]
    values = np.column_stack(list(chosen.features.values()))
    if reading.missing != "median":  # which fills in ``values``
        chosen.features = dict(zip(used, values.T, strict=True))  # frees their first copy
    if not reading.as_given and (doubts := _doubts(table, chosen, values, reading)):
        raise DoubtError(table.source, doubts)
    if metric == "haversine":
        notes.append(coordinates.describe(table, *used))
    if sum(reason == table.nominal.get(j) for j, reason in roles.left_out.items()) > len(used):
        notes.append(Note("most columns are not numbers; --metric gower would use them too"))
    preparation = Preparation(*_public_roles(table, chosen), reading.scale, metric)
    values, rows = _fill_or_drop(table, chosen, values, reading, notes)
    weights = _weights(table, chosen, rows)
    target = _target(table, chosen, rows, notes)
    if metric == "gower":
        values, metric = _gower(table, values, [j in roles.categories for j in used]), "cityblock"
    elif reading.scale != "none":
        values = _scaled(values, reading.scale)
        notes.append(Note(f"columns scaled: {reading.scale}"))
    if metric in BOOLEAN and not np.isin(values, (0, 1)).all():
        notes.append(warning(f"{metric} compares yes-or-no values, so every number but 0 counts as 1"))
    return Dataset(
        table.source,
        values,
        metric,
        weights,
        notes=tuple(notes),
        rows=rows,
        target=target,
        names=tuple(map(table.name, used)),
        preparation=preparation,
    )


def _public_roles(table: Table, chosen: Columns) -> tuple[list[str], dict[str, str]]:
    """The file's columns that were used, and those left out, with no candidate's label among them."""
    public = table.public
    left_out = {name: why for name, why in public.reasons(chosen.roles.left_out).items() if name not in table.made_from}
    return list(table.made_from) or public.names_of(list(chosen.features)), left_out


def _doubts(table: Table, chosen: Columns, values: Floats, reading: Reading) -> list[Doubt]:
    doubts = [*table.doubts, *chosen.roles.doubts]
    if reading.metric == "precomputed":
        doubts += similarity_doubts(values, reading)
    elif as_costs := costs_as_points(table, chosen, values, reading):
        return as_costs  # then the signs of a table of points mean nothing
    if reading.metric is None and reading.is_fresh:
        doubts += coordinates.metric_doubts(table, chosen, values)
    if reading.metric == "haversine" and not reading.columns:
        doubts += coordinates.order_doubts(table, *chosen.features)
    return doubts + marker_doubts(table, chosen, reading) + total_doubts(table, chosen, values, reading)


def _fill_or_drop(
    table: Table, chosen: Columns, values: Floats, reading: Reading, notes: list[Note]
) -> tuple[Floats, Indices | None]:
    holes = np.column_stack([np.isnan(part) for part in (values, *chosen.weights.values())])
    if not holes.any():
        return values, None
    positions, incomplete = [*chosen.features, *chosen.weights], holes.any(1)
    places = listing(map(table.place, np.flatnonzero(incomplete).tolist()), 5)
    if reading.missing == "drop" and not incomplete.all():
        notes.append(warning(f"dropped {incomplete.sum():,} of {len(table):,} rows for missing values: {places}"))
        return values[~incomplete], np.flatnonzero(~incomplete)
    # A weight or a cost has no typical value to stand in for it.
    fillable = ~holes.all(0) & (np.arange(len(positions)) < values.shape[1]) & (reading.metric != "precomputed")
    if reading.missing != "median" or holes[:, ~fillable].any():
        row, at = np.argwhere(holes & ~fillable if reading.missing == "median" else holes)[0]
        advice = "fix it, or pass --missing drop" + " or --missing median" * bool(fillable[at])
        way_out = [Flag("missing", "drop")]
        if incomplete.all() and (reading.missing == "drop" or not fillable[at]):
            advice, way_out = "every row lacks a value, so pass --drop for the emptiest columns", []
        elif incomplete.all():
            advice, way_out = "fix it, or pass --missing median", [Flag("missing", "median")]
        elif incomplete.sum() == 1 and row == len(table) - 1 and table.filled_lines is not None:
            advice += f", or {table.skip_from(row)} if the line is not data"
        raise table.fault(row, positions[at], "the value is missing; " + advice, way_out)
    for at in np.flatnonzero(holes.any(0)):
        known = values[~holes[:, at], at]
        category = positions[at] in chosen.roles.categories
        values[holes[:, at], at] = np.bincount(known.astype(int)).argmax() if category else np.median(known)
    notes.append(warning(f"missing values filled with their column's median: {holes.sum():,}, on {places}"))
    return values, None


def _weights(table: Table, chosen: Columns, rows: Indices | None) -> Floats | None:
    for column, weights in chosen.weights.items():
        for bad, what in ((weights < 0, "negative"), (np.isinf(weights), "not finite")):
            if bad.any():
                raise table.fault(int(np.argmax(bad)), column, f"{{cell}} is {what}, which a weight cannot be")
        return weights if rows is None else weights[rows]
    return None


def _target(table: Table, chosen: Columns, rows: Indices | None, notes: list[Note]) -> Indices | None:
    if not chosen.roles.having(TARGET):
        return None
    (column,) = chosen.roles.having(TARGET)
    codes = class_codes(table.columns[column])[slice(None) if rows is None else rows]
    known, label = codes[codes != UNKNOWN], table.label(column)
    classes = len(np.unique(known))
    notes.append(Note(f"known classes ({classes:,}): {label}"))
    if len(known) < len(codes):
        notes.append(warning(f"rows with no class are clustered, but not scored: {len(codes) - len(known):,}"))
    if is_mostly_distinct(known):
        notes.append(warning(f"the target {label} has a different value in most rows, so ARI and NMI mean little"))
    return codes


def _scaled(values: Floats, how: str) -> Floats:
    # Starting from the minimum makes a constant column exactly zero, where its mean would leave rounding noise.
    shifted = values - values.min(0)
    spread = shifted.std(0) if how == "standard" else shifted.max(0)
    centred = shifted - shifted.mean(0) if how == "standard" else shifted
    return np.asarray(centred / np.where(spread > 0, spread, 1.0))


def _gower(table: Table, values: Floats, categorical: list[bool]) -> Floats:
    """Points whose city-block distance is Gower's, so that no N x N matrix is needed.

    A number is divided by its range. A category becomes one column for each value, holding 1/2 for that value.
    """
    levels = [np.unique(column) if is_text else None for column, is_text in zip(values.T, categorical, strict=True)]
    if len(values) * sum(1 if found is None else len(found) for found in levels) > MAX_CELLS // 4:
        raise ValueError(f"{table.source} has too many different texts for gower; --drop columns of names or free text")
    parts = [
        _scaled(values[:, [j]], "minmax") if found is None else (values[:, [j]] == found) / 2
        for j, found in enumerate(levels)
    ]
    return np.hstack(parts) / len(parts)
