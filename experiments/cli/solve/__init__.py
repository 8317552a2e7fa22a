"""``ekm solve``: the medoids of one file."""

from .command import add_parser

__all__ = ["add_parser"]
