"""Proofs at large K. With a price for each medoid in place of their count, the problem is one of facility location.

Its LP's gap then has many small causes, which share nothing, and each is closed on an island of its own.
"""
