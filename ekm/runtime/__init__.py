"""The process around a solve: compiled kernels, the clock, cores and memory, and optional libraries."""
