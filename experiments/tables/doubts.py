"""Signs that a file means another problem than the one that was read. Only its owner can settle them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..text import quoted

REPEATABLE = ("columns", "drop", "keep", "id", "na")
_TAKE_NAMES = ("columns", "drop", "keep", "id", "weights", "target", "sheet")


class Flag(NamedTuple):
    """A reading option and its value. Its text can be pasted into a shell."""

    option: str
    value: str | int | bool

    def __str__(self) -> str:
        name, value = self.option.replace("_", "-"), str(self.value)
        if isinstance(self.value, bool):
            return f"--{name}" if self.value else f"--no-{name}"
        if self.option == "na":  # argparse would take -999.25 or -1e+20 for a flag
            return f"--na={value}"
        is_name = self.option in _TAKE_NAMES and not re.fullmatch(r"[\d.,]+", value)
        return f"--{name} {quoted(value) if is_name else value}"


def is_shell_safe(name: str) -> bool:
    """Whether double quotes are enough to pass it on unchanged."""
    return quoted(name) == f'"{name}"' and not re.search(r'^-|[$`"\\!%]', name)


@dataclass(frozen=True)
class Doubt:
    """An answer that has no flags needs a change to the file."""

    finding: str
    if_so: Sequence[Flag]
    if_not: Sequence[Flag]

    def __str__(self) -> str:
        if self.if_so == self.if_not:  # a fault, which names its own way out
            return self.finding
        return f"{self.finding} [{_joined(self.if_so) or 'correct it'} or {_joined(self.if_not) or 'correct it'}]"


class Advice(NamedTuple):
    """What it takes to answer every doubt in the same way."""

    flags: list[Flag]
    needs_correction: bool

    @classmethod
    def of(cls, answers: Iterable[Sequence[Flag]]) -> "Advice":
        """Of an option that takes one value, the last counts."""
        answers = list(answers)
        flags = {flag if flag.option in REPEATABLE else flag.option: flag for each in answers for flag in each}
        return cls(list(flags.values()), not all(answers))

    def line(self, condition: str) -> str:
        if not self.needs_correction:
            return f"{condition}, add: {_joined(self.flags)}"
        return f"{condition}, correct what is named above" + (
            f", and add: {_joined(self.flags)}" if self.flags else "."
        )


class DoubtError(ValueError):
    """It lists every doubt, and ends with the flags for either reading."""

    public = "the file can be read in more than one way; `ekm solve` lists the flags that settle it"

    def __init__(
        self, source: str, doubts: Sequence[Doubt], answers: Sequence[Advice] = (), replaced: Sequence[Flag] = ()
    ) -> None:
        """``replaced`` are the flags that were given, and to which the answers give another value."""
        self.doubts = doubts
        so, no = answers or (Advice.of(each.if_so for each in doubts), Advice.of(each.if_not for each in doubts))
        lines = [f"{source} can be read in more than one way:", *(f"  - {doubt}" for doubt in doubts)]
        if replaced:
            lines.append(f"Where a flag below gives another value, leave out: {_joined(replaced)}")
        super().__init__("\n".join([*lines, so.line("If so"), no.line("If not")]))


class Fault(ValueError):
    """A cell that cannot be used. ``public`` says so without its text or the file's name."""

    def __init__(self, source: str, finding: str, public: str, way_out: Sequence[Flag] = ()) -> None:
        self.public, self.doubts = public, [Doubt(finding, way_out, way_out)]
        super().__init__(f"{source}, {finding}")


def _joined(flags: Iterable[Flag]) -> str:
    return " ".join(map(str, flags))
