"""The connected components of a graph."""

import numpy as np

from ...solution import Indices


def components(tails: Indices, heads: Indices, node_count: int) -> Indices:
    """A label for each node, from 0 and without gaps. The edges have no direction."""
    from scipy import sparse  # most searches end without it
    from scipy.sparse.csgraph import connected_components

    graph = sparse.coo_array((np.ones(len(tails)), (tails, heads)), (node_count, node_count))
    return connected_components(graph, directed=False)[1].astype(np.int64)
