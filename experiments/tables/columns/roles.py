"""The role of each column of one table, and the options that store it."""

from dataclasses import dataclass, field

from ..doubts import Doubt
from ..reading import Reading
from ..table import MOST_NAMED, Table, runs

ID, TARGET, WEIGHTS = "an id", "the target", "the weights"


@dataclass
class Roles:
    """Columns are given by their positions in the table."""

    features: list[int]  # in the order in which they are used
    left_out: dict[int, str]  # each with its other role, or the reason why it has none
    vouched: set[int]  # the features that the user has listed
    categories: set[int] = field(default_factory=set)  # the features that are text, under Gower's distance
    by_sign: list[int] = field(default_factory=list)  # those that a sure sign left out
    doubts: list[Doubt] = field(default_factory=list)

    def having(self, role: str) -> list[int]:
        return [j for j, reason in self.left_out.items() if reason == role]

    def leave_out(self, column: int, reason: str) -> None:
        """For a sure sign."""
        self.features = [j for j in self.features if j != column]
        self.categories.discard(column)
        self.left_out[column] = reason
        self.by_sign.append(column)


def with_roles(reading: Reading, table: Table, roles: Roles) -> Reading:
    """The options that give these roles without any sign, so that new signs cannot change what was stored."""
    if reading.as_given:
        return reading
    keys = {j: table.key(j) for j in roles.by_sign}
    ids = [keys[j] for j in roles.having(ID) if j in keys]
    target = next((keys[j] for j in roles.having(TARGET) if j in keys), reading.target)
    dropped = [keys[j] for j in keys if roles.left_out[j] not in (ID, TARGET)]
    decided = {"id": (*reading.id, *ids), "drop": (*reading.drop, *dropped), "target": target}
    if not reading.columns:
        numbers = [j for j in roles.features if j not in roles.categories or j in roles.vouched]
        decided["keep"] = _keys(table, numbers)
    return reading.model_copy(update={key: value for key, value in decided.items() if value})


def _keys(table: Table, columns: list[int]) -> tuple[str, ...]:
    """By name, unless they are many or have none. A list that was spread is named as a whole."""
    whole = {part: j for j, parts in table.parts.items() for part in parts}
    columns = sorted({whole.get(j, j) for j in columns})
    if len(columns) <= MOST_NAMED and all(table.names[j] for j in columns):
        return tuple(map(table.key, columns))
    return tuple(table.span(run[0], run[-1]) for run in runs(columns))
