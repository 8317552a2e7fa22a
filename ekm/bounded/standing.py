"""Where the search stands. The main tree, the root's LP and the islands each prove a bound; the highest counts."""

from operator import attrgetter
from typing import NamedTuple, Protocol

from .certificate.proof import Proof
from .tree.queue import Tree


class Prover(Protocol):
    def lower_bound(self, trusting: bool) -> float:
        """``trusting`` admits the bounds of HiGHS's MIP solver."""

    def proof(self) -> Proof: ...


class Conclusion(NamedTuple):
    bound: float
    proof: Proof
    trusting: bool


class Standing:
    def __init__(self, tree: Tree, proof: Proof) -> None:
        self._tree, self._proof, self._incumbent = tree, proof, tree.incumbent
        self._other: Prover | None = None  # the best besides the main tree
        self._other_bound = float("-inf")

    @property
    def upper_bound(self) -> float:
        return self._incumbent.objective

    @property
    def lower_bound(self) -> float:
        return max(self._tree.lower_bound, self._incumbent.stated(self._other_bound))

    @property
    def is_proven(self) -> bool:
        return self._other_bound >= self._incumbent.cutoff or self._tree.is_proven

    def raise_bound(self, bound: float, prover: Prover) -> None:
        if bound > self._other_bound:
            self._other, self._other_bound = prover, bound

    def conclusion(self) -> Conclusion:
        """The highest bound, with its proof, at the end. It takes trust only where that raises the bound."""
        found = [Conclusion(self._tree.lower_bound, self._proof, trusting=False)]
        if other := self._other:
            self._other = None  # it refers back to this, and such a cycle would keep the costs in memory
            for trusting in (False, True):
                found.append(Conclusion(self._incumbent.stated(other.lower_bound(trusting)), other.proof(), trusting))
        return max(found, key=attrgetter("bound"))
