"""Multipliers from the LP relaxation, solved by Benders cuts."""
