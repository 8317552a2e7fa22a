"""The config that ``ekm run`` leaves in a results folder."""

from pathlib import Path
from typing import Any

from ekm.solvers import SOLVERS

from ..datasets.catalogue import shipped_catalogue
from ..files import read_toml, toml_text
from ..tables.migration import from_before_roles
from .schema import Config, listed, parse

SAVED_NAME = "config.toml"
HEADER = "# Written by `ekm run`: all that was run into this folder."


def load_saved(folder: str | Path) -> Config:
    path = Path(folder) / SAVED_NAME
    if not path.is_file():
        raise ValueError(f"{folder} has no {SAVED_NAME}; give a folder that `ekm run` wrote")
    return parse(read_config(path), path)


def is_saved(path: Path) -> bool:
    return path.is_file() and HEADER in toml_text(path)


def read_config(path: Path) -> dict[str, Any]:
    """A saved config of format 1 is migrated, so that it gives the same jobs. A user's own gets today's defaults."""
    table = read_toml(path)
    if table.get("format") == 1 and is_saved(path):
        for experiment in _tables(table, "experiments"):
            _migrate(experiment)
    return table


def _migrate(experiment: dict[str, Any]) -> None:
    for entry in _tables(experiment, "datasets"):
        if "path" in entry or str(entry.get("name")) not in shipped_catalogue():
            entry["reading"] = from_before_roles(entry.get("reading", {}))
    for entry in _tables(experiment, "solvers"):
        if str(entry.get("name")) not in SOLVERS:
            entry.setdefault("seeds", [0])


def _tables(table: dict[str, Any], key: str) -> list[dict[str, Any]]:
    return [entry for entry in listed(table.get(key, [])) if isinstance(entry, dict)]
