"""The GPU core. Start at ``scanner.py``; docs/gpu.md explains it."""
