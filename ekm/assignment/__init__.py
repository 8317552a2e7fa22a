"""Assigning points to given medoids, with or without size limits."""
