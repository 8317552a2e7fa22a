"""Primal heuristics: the ways to a better incumbent."""
