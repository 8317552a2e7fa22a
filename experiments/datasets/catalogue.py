"""Catalogues: where each named data set comes from, how it is read, and what it should turn out to be."""

from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from pydantic import BaseModel, ConfigDict, Field, PositiveInt, ValidationError, model_validator

from ..files import read_toml, replacing, toml_text
from ..tables.migration import settled
from ..tables.reading import Reading, first_fault, with_target_in_reading
from . import openml, uci
from .cache import cache_folder

FORMAT = 2
USER_CATALOGUE = "ekm-datasets.toml"


class Origin(BaseModel):
    """One place where a set can be had, and how the file there is read."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    source: str = Field(min_length=1)  # a path from the catalogue's folder, a URL, or a name like uci:ID
    reading: Reading = Reading()

    @model_validator(mode="before")
    @classmethod
    def _shorthand(cls, value: Any) -> Any:
        return {"source": value} if isinstance(value, str) else with_target_in_reading(value)

    @property
    def remote(self) -> bool:
        return is_remote(self.source)

    @property
    def uci(self) -> bool:
        return self.source.lower().startswith(uci.PREFIX)

    @property
    def openml(self) -> bool:
        return self.source.lower().startswith(openml.PREFIX)

    @property
    def bundled(self) -> bool:
        return self.source.lower().startswith("sklearn:")

    @property
    def address(self) -> str:
        """Where a browser finds a remote file. Messages go into records, so it holds no password or token."""
        if self.uci:
            return uci.usual_table_address(self.source)
        if self.openml:
            return openml.page_address(self.source)
        parts = urlsplit(self.source)
        return "the catalogue's source" if parts.query or "@" in parts.netloc else self.source


class Entry(Origin):
    mirrors: tuple[Origin, ...] = ()
    citation: str | None = None
    shape: tuple[int, int] | None = None
    fingerprint: str | None = None
    class_sizes: tuple[PositiveInt, ...] = ()  # they tell the column of classes, in a copy that has one

    @property
    def whole(self) -> str | None:
        """With ``source = "start:NAME"``, the set of whose first rows this one is made. Its shape says how many."""
        kind, _, name = self.source.partition(":")
        return name if kind == "start" and self.shape else None

    @model_validator(mode="before")
    @classmethod
    def _listed_sources(cls, value: Any) -> Any:
        """``source = [a, b]`` is short for ``source = a`` and ``mirrors = [b]``."""
        if not (isinstance(value, dict) and isinstance(value.get("source"), list) and value["source"]):
            return value
        if "mirrors" in value:
            raise ValueError('give a list as "source", or "mirrors", but not both')
        first, *others = value["source"]
        return value | {"source": first, "mirrors": others}

    @property
    def origins(self) -> list[Origin]:
        """In the order of preference. A mirror's options override the entry's."""
        first = Origin(source=self.source)
        return [Origin(source=o.source, reading=self.reading.updated(o.reading)) for o in (first, *self.mirrors)]


class _Catalogue(BaseModel):
    model_config = ConfigDict(extra="forbid")

    format: int = FORMAT
    datasets: dict[str, Entry] = {}


def is_remote(source: str) -> bool:
    return source.lower().startswith((uci.PREFIX, openml.PREFIX, "http://", "https://"))


def read_catalogue(path: Path) -> dict[str, Entry]:
    content = read_toml(path)
    version = content.get("format", FORMAT)
    if isinstance(version, int) and version > FORMAT:
        raise ValueError(f"{path} has format {version}, and this ekm reads format {FORMAT}; upgrade ekm")
    _migrate(content)
    _settle(content)
    try:
        entries = _Catalogue.model_validate(content).datasets
    except ValidationError as error:
        raise ValueError(f"{path}: {first_fault(error)}") from None
    if len({name.casefold() for name in entries}) < len(entries):
        raise ValueError(f"{path} has two names that differ only in letter case; rename one")
    return entries


@cache
def shipped_catalogue() -> dict[str, Entry]:
    return read_catalogue(Path(str(files("ekm.configs") / "catalogue.toml")))


def _migrate(catalogue: Any) -> None:
    """Bring a plain table, or one of tomlkit's, to today's format. The entries of format 1 keep their values.

    Where the file states no format, only the entries with a fingerprint were written by an earlier release.
    """
    version, entries = catalogue.get("format"), catalogue.get("datasets")
    for name, entry in list(entries.items()) if version in (None, 1) and isinstance(entries, dict) else ():
        if isinstance(entry, str) and version == 1:
            entries[name] = {"source": entry, "reading": {"as_given": True}}
        elif isinstance(entry, dict) and (version == 1 or "fingerprint" in entry):
            if "reading" not in entry:
                entry["reading"] = {}
            if isinstance(entry["reading"], dict):
                entry["reading"].update(as_given=True)
    if version in (None, 1):
        catalogue["format"] = FORMAT


def _settle(catalogue: dict[str, Any]) -> None:
    """An entry that ekm wrote has a fingerprint, or was migrated. One that the user wrote gets today's signs."""
    entries = catalogue.get("datasets")
    for entry in entries.values() if isinstance(entries, dict) else ():
        reading = entry.get("reading", {}) if isinstance(entry, dict) else None
        if isinstance(reading, dict) and ("fingerprint" in entry or reading.get("as_given")):
            entry["reading"] = settled(reading)


def write_entry(path: Path, name: str, entry: Entry) -> None:
    """Add or replace one entry, and keep the rest of the file as the user wrote it."""
    import tomlkit
    from filelock import FileLock

    cache_folder().mkdir(parents=True, exist_ok=True)
    with FileLock(cache_folder() / "catalogue.lock"):
        document = tomlkit.parse(toml_text(path) if path.exists() else f"format = {FORMAT}\n")
        _migrate(document)
        datasets = document.setdefault("datasets", tomlkit.table(is_super_table=True))
        for old in [key for key in datasets if key != name and key.casefold() == name.casefold()]:
            del datasets[old]
        datasets[name] = entry.model_dump(mode="json", exclude_defaults=True)
        with replacing(path) as scratch:
            scratch.write_text(tomlkit.dumps(document), encoding="utf-8")
