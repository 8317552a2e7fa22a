"""Where the whole search stands."""

from .tree import Tree


class Standing:
    """The main tree and the decomposition each prove a bound, and the higher one counts."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self.by_decomposition = float("-inf")

    @property
    def upper_bound(self) -> float:
        return self._tree.incumbent.objective

    @property
    def lower_bound(self) -> float:
        return max(self._tree.lower_bound, self._tree.incumbent.stated(self.by_decomposition))

    @property
    def is_proven(self) -> bool:
        return self.by_decomposition >= self._tree.incumbent.cutoff or self._tree.is_proven

    def raise_bound(self, bound: float) -> bool:
        """True if this bound of the decomposition's is its best so far."""
        is_best = bound > self.by_decomposition
        self.by_decomposition = max(self.by_decomposition, bound)
        return is_best
