"""Bounds from the Lagrangian relaxation, and all that follows from them."""
