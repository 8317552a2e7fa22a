"""Metrics, the kernels that compute them, and checks of coordinates and of given matrices."""
