"""What the search notes for a certificate: a tree that mirrors its own, and outlives its nodes."""

from dataclasses import dataclass, field

from ..solution import Floats, Indices


@dataclass(frozen=True)
class Step:
    """Multipliers that raised a node's bound or fixed candidates."""

    multipliers: Floats
    level: float  # lower savings were taken to equal this


@dataclass(frozen=True)
class Branch:
    ball: Indices  # the problem's candidates
    with_medoid: "Proof"
    without_medoid: "Proof"


@dataclass(eq=False)
class Proof:
    """One node's part."""

    wanted: bool  # steps hold N numbers each, so they are kept only for a certificate
    steps: list[Step] = field(default_factory=list)
    branch: Branch | None = None
    enumerated: bool = False  # the answers that the last step leaves were all scored

    def add_step(self, multipliers: Floats, level: float) -> None:
        if self.wanted:
            self.steps.append(Step(multipliers, level))
