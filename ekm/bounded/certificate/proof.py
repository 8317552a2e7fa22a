"""What the search notes for a certificate: a tree that mirrors its own, and outlives its nodes."""

from dataclasses import dataclass, field

from ...solution import Floats, Indices


@dataclass(frozen=True)
class Step:
    """Multipliers that raised a node's bound or fixed candidates."""

    multipliers: Floats
    level: float  # lower savings were taken to equal this
    only_bounds: bool = False  # it fixed nothing, so a step with a higher bound makes it needless


@dataclass(frozen=True)
class Scored:
    """An answer under size limits, with the duals that prove what its assignment costs."""

    medoids: Indices
    duals: Floats


@dataclass(frozen=True)
class Branch:
    ball: Indices  # the problem's candidates
    with_medoid: "Proof"
    without_medoid: "Proof"
    quota: int | None = None  # if given, the children have so many medoids in the ball, and fewer


@dataclass(frozen=True)
class CountProof:
    """No ``k`` medoids serve an island for less than ``bound``."""

    k: int
    bound: float
    root: "Proof"  # its balls hold places among the island's candidates


@dataclass(frozen=True)
class IslandProof:
    points: Indices
    candidates: Indices  # the problem's
    steps: list[Floats]  # multipliers, each of which bounds every count
    trees: list[CountProof]


@dataclass(frozen=True)
class Islands:
    prices: Floats
    islands: list[IslandProof]


@dataclass(frozen=True)
class PricedIslandProof:
    points: Indices
    candidates: Indices  # the problem's
    charges: Floats
    bound: float
    root: "Proof"  # each of its balls holds one place among the island's candidates


@dataclass(frozen=True)
class PricedIslands:
    medoid_price: float
    prices: Floats
    islands: list[PricedIslandProof]


@dataclass(eq=False)
class Proof:
    """One node's part."""

    wanted: bool  # steps hold N numbers each, so they are kept only for a certificate
    steps: list[Step] = field(default_factory=list)
    branch: Branch | None = None
    islands: Islands | PricedIslands | None = None  # in place of a branch
    enumerated: list[Scored] | None = None  # a list, if the answers that the last step leaves were all scored

    def add_step(self, multipliers: Floats, level: float, raises: bool = False, only_bounds: bool = False) -> None:
        """``raises`` says that its bound is the highest so far."""
        if self.wanted:
            needed = [step for step in self.steps if not (raises and step.only_bounds)]
            self.steps = [*needed, Step(multipliers, level, only_bounds)]
