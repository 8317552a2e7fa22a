"""The config that ``ekm run`` leaves in a results folder."""

from pathlib import Path
from typing import Any

from ekm.solvers import SOLVERS

from ..datasets.catalogue import shipped_catalogue
from ..files import read_toml, toml_text
from ..tables.migration import from_before_roles, settled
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
    """A saved config gives the same jobs as when it was written. A user's own gets today's defaults."""
    table = read_toml(path)
    if is_saved(path):
        for experiment in _tables(table, "experiments"):
            _migrate(experiment, table.get("format"))
    return table


def _migrate(experiment: dict[str, Any], version: object) -> None:
    name, label, _ = str(experiment.get("name")).partition(" (")
    if version in (1, 2) and name and label and experiment.get("reading"):  # only its name told of its origin
        experiment["named_after"] = name
    for entry in _tables(experiment, "datasets"):
        # From format 3, a name in the user's catalogue is read as the catalogue says.
        if "path" in entry or (version in (1, 2) and str(entry.get("name")) not in shipped_catalogue()):
            reading = entry.get("reading", {})
            entry["reading"] = settled(from_before_roles(reading) if version == 1 else reading)
    for entry in _tables(experiment, "solvers"):
        if version == 1 and str(entry.get("name")) not in SOLVERS:
            entry.setdefault("seeds", [0])


def _tables(table: dict[str, Any], key: str) -> list[dict[str, Any]]:
    return [entry for entry in listed(table.get(key, [])) if isinstance(entry, dict)]
