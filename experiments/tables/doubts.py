"""Signs that a file means another problem than the one that was read. Only its owner can settle them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Doubt:
    finding: str
    if_so: tuple[str, ...]  # the flags that act on the finding; none where the file itself must change
    if_not: tuple[str, ...]  # those that overrule it


class DoubtError(ValueError):
    """It lists every doubt, and ends with the flags for either reading."""

    def __init__(self, source: str, doubts: Sequence[Doubt]) -> None:
        lines = [f"{source} can be read in more than one way:", *(f"  - {doubt.finding}" for doubt in doubts)]
        if flags := _joined(doubt.if_so for doubt in doubts):
            lines.append(f"If so, add: {flags}")
        if flags := _joined(doubt.if_not for doubt in doubts):
            lines.append(f"If not, add: {flags}")
        super().__init__("\n".join(lines))


def _joined(groups: Iterable[tuple[str, ...]]) -> str:
    return " ".join(dict.fromkeys(flag for flags in groups for flag in flags))
