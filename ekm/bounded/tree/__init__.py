"""Nodes, branching and the order in which nodes are taken."""
