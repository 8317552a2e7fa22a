"""Catalogues: where each named data set comes from, how it is read, and what it should turn out to be."""

from pathlib import Path

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from ..files import read_toml, replacing, toml_text
from ..tables.reading import Reading, first_fault

FORMAT = 1
USER_CATALOGUE = "ekm-datasets.toml"


class Entry(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    source: str = Field(min_length=1)  # a path from the catalogue's folder, a URL, uci:ID or sklearn:NAME
    citation: str | None = None
    shape: tuple[int, int] | None = None
    fingerprint: str | None = None
    reading: Reading = Reading()

    @property
    def remote(self) -> bool:
        return is_remote(self.source)


class _Catalogue(BaseModel):
    model_config = ConfigDict(extra="forbid")

    format: int = FORMAT
    datasets: dict[str, Entry] = {}


def is_remote(source: str) -> bool:
    return source.lower().startswith(("uci:", "http://", "https://"))


def read_catalogue(path: Path) -> dict[str, Entry]:
    content = read_toml(path)
    version = content.get("format", FORMAT)
    if isinstance(version, int) and version > FORMAT:
        raise ValueError(f"{path} has format {version}, and this ekm reads format {FORMAT}; upgrade ekm")
    try:
        entries = _Catalogue.model_validate(content).datasets
    except ValidationError as error:
        raise ValueError(f"{path}: {first_fault(error)}") from None
    if len({name.casefold() for name in entries}) < len(entries):
        raise ValueError(f"{path} has two names that differ only in letter case; rename one")
    return entries


def write_entry(path: Path, name: str, entry: Entry) -> None:
    """Add or replace one entry, and keep the rest of the file as the user wrote it."""
    import tomlkit
    from filelock import FileLock

    from .download import cache_folder

    cache_folder().mkdir(parents=True, exist_ok=True)
    with FileLock(cache_folder() / "catalogue.lock"):
        document = tomlkit.parse(toml_text(path) if path.exists() else f"format = {FORMAT}\n")
        datasets = document.setdefault("datasets", tomlkit.table(is_super_table=True))
        for old in [key for key in datasets if key != name and key.casefold() == name.casefold()]:
            del datasets[old]
        datasets[name] = entry.model_dump(mode="json", exclude_defaults=True)
        with replacing(path) as scratch:
            scratch.write_text(tomlkit.dumps(document), encoding="utf-8")
