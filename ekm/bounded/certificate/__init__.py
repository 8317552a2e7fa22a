"""Noting a proof, writing it as JSON, and checking it."""
