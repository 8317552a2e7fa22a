"""Finding a set's file in the folder given by ``--data-dir``."""

from collections.abc import Iterable
from pathlib import Path

_HOMES = {None: ("datasets", ".csv"), "orlib": ("orlib", ".txt"), "tsplib": ("tsplib", ".tsp")}
_PUBLISHERS_SUFFIXES = (".csv", ".data", ".txt", ".asc", ".arff", ".xlsx")


def file_name(name: str, layout: str | None) -> str:
    return name.lower() + _HOMES.get(layout, _HOMES[None])[1]


def publishers_names(name: str) -> list[str]:
    """For a publisher's file that was renamed, and kept its ending."""
    return [name + suffix for suffix in _PUBLISHERS_SUFFIXES]


def find(data_dir: Path | None, names: Iterable[str], layout: str | None = None) -> Path | None:
    """A file with one of these names, in any letter case and gzipped or not."""
    if data_dir is None:
        return None
    subfolder = _HOMES.get(layout, _HOMES[None])[0]
    wanted = {name.casefold() for name in names}
    for folder in (data_dir, data_dir / subfolder, data_dir.resolve().parent / subfolder):
        for path in sorted(folder.glob("*")):
            if path.name.casefold().removesuffix(".gz") in wanted and path.is_file():
                return path
    return None
