"""The one place where each column's role is decided: by the flags, by the format, and then by the signs."""

import re

import numpy as np

from ..classes import UNKNOWN, class_codes, is_mostly_distinct
from ..doubts import Doubt
from ..names import CLASS, OUR_CLUSTERS, OUR_DETAILS
from ..numbers import Parsed, as_text, matches, parse
from ..reading import Reading
from ..table import Table
from . import signs
from .given import by_content, by_flags_and_format
from .profile import Profile
from .roles import ID, TARGET, WEIGHTS, Roles
from .signs import Profiles

_CLUSTERS = "earlier clusters"
_NO_SURE_CLASS = r"(?i)(?!(true|known|ground|class|target)[ ._]).*[ ._](class|label|cluster)"  # such as "age class"
_CELLS_SEEN = 1000


def assign_roles(table: Table, reading: Reading) -> tuple[Roles, dict[int, Parsed]]:
    """The roles, and the cells of each column of numbers that has been looked at."""
    roles = by_flags_and_format(table, reading)
    parsed = by_content(table, roles, reading)
    if not reading.as_given and not reading.columns:
        _leave_out_our_labels(table, roles)
        _by_signs(table, roles, parsed, reading)
    roles.left_out = {j: why for j, why in sorted(roles.left_out.items()) if table.names[j] or why != "empty"}
    return roles, parsed


def _leave_out_our_labels(table: Table, roles: Roles) -> None:
    """The columns that --labels adds. Those of the medoid and the distance count only after that of the cluster."""
    follows = False
    for j, name in enumerate(table.names):
        if re.fullmatch(OUR_CLUSTERS, name):
            follows = Profile.of(name, parse(table.columns[j]).point).whole
        else:
            follows = follows and re.fullmatch(OUR_DETAILS, name) is not None
        if follows and _is_open(j, roles):
            roles.leave_out(j, _CLUSTERS)


def _is_open(column: int, roles: Roles) -> bool:
    """Whether a sign may still give the column a role."""
    return column not in roles.vouched and roles.left_out.get(column, "text") in ("text", "categorical", "nominal")


def _by_signs(table: Table, roles: Roles, parsed: dict[int, Parsed], reading: Reading) -> None:
    coordinates = reading.metric == "haversine" and len(roles.features) == 2
    if reading.metric != "precomputed" and not coordinates:  # a cost matrix has signs of its own
        columns = {j: Profile.of(table.names[j], parsed[j].either) for j in roles.features if j in parsed}
        in_lists = {part for parts in table.parts.values() for part in parts}
        roles.vouched |= in_lists
        _leave_out_ids(roles, columns)
        _leave_out_classes(table, roles, columns)
        roles.doubts += _doubts(table, roles, {j: columns[j] for j in roles.features if j in columns})
    clusters = [j for j in roles.having(_CLUSTERS) if re.fullmatch(OUR_CLUSTERS, table.names[j])]
    if clusters and not roles.having(TARGET):
        roles.left_out[clusters[0]] = TARGET


def _leave_out_ids(roles: Roles, columns: Profiles) -> None:
    for j, column in list(columns.items()):
        if _is_open(j, roles) and signs.has_id_name(column, is_only_id=not roles.having(ID)):
            roles.leave_out(j, ID)
            del columns[j]
    for j in [*columns][:1] + [*columns][1:][-1:]:
        if _is_open(j, roles) and signs.counts_the_rows(j, columns):
            roles.leave_out(j, ID)
            del columns[j]


def _leave_out_classes(table: Table, roles: Roles, columns: Profiles) -> None:
    for j, name in enumerate(table.names):
        if not re.fullmatch(CLASS, name) or re.fullmatch(_NO_SURE_CLASS, name) or not _is_open(j, roles):
            continue
        codes = class_codes(table.columns[j])
        known = codes[codes != UNKNOWN]
        if j in columns:
            is_class = columns[j].whole
        else:  # text, which may as well name the rows, or be one of Gower's categories
            is_class = len(np.unique(known)) < len(known) and not re.fullmatch("(?i)group|category", name)
        if is_class:
            can_score = not roles.having(TARGET) and not is_mostly_distinct(known)
            roles.leave_out(j, TARGET if can_score else "named as a class")


def _doubts(table: Table, roles: Roles, columns: Profiles) -> list[Doubt]:
    found: dict[int, tuple[str, str]] = {}  # each doubtful column's option, and what it may be
    for j, column in columns.items():
        if j in roles.vouched:
            continue
        if sign := signs.may_be_a_time(column):
            found[j] = "drop", f"may only date the rows: {sign}"
        elif sign := signs.may_be_an_id(j, columns) or _looks_like_a_code(table, j):
            found[j] = "id", f"may be an id: {sign}"
        elif signs.may_be_weights(column, columns) and not roles.having(WEIGHTS):
            found[j] = "weights", "may weight the points"
        elif column.has_words("target|label|class"):
            found[j] = "drop", "may be what the other columns predict"
    rest = {j: column for j, column in columns.items() if j not in found}
    for j in [] if roles.having(TARGET) else sorted(rest.keys() - roles.vouched, reverse=True):
        if sign := signs.may_be_a_class(j, rest):
            first = all(option != "target" for option, _ in found.values())
            found[j] = "target" if first else "drop", f"may be a class: {sign}"
    return [table.doubt(j, finding, option) for j, (option, finding) in sorted(found.items())]


def _looks_like_a_code(table: Table, column: int) -> str | None:
    if column == 0 and not table.names[0] and len(table.names) > 1 and all(table.names[1:]):
        return "it has no name, as an index has none"
    cells = table.columns[column][:_CELLS_SEEN]
    is_text = table.lines is not None or cells.type == "string"
    return "it has numbers with leading zeros" if is_text and matches(as_text(cells), r"^0\d").any() else None
