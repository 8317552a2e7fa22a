"""Branch and bound on the Lagrangian relaxation of the p-median problem, and its certificates.

Start at ``search.py``. docs/bounded.md has the bound, pseudocode, a glossary and a map of these folders.
"""
