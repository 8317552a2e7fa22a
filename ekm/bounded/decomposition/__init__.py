"""Bounds from islands, which only the count of medoids couples."""
