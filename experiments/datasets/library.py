"""Find a data set by name or path: in the data folder, then the cache, then at its source."""

import hashlib
import os
from dataclasses import replace
from importlib.resources import as_file, files
from pathlib import Path
from typing import TYPE_CHECKING

from ekm.solution import Floats

from ..files import replacing
from ..tables.dataset import WARNING, Dataset
from ..tables.reading import Reading
from ..tables.unpack import read_bytes
from ..text import quoted, suggestion
from .catalogue import USER_CATALOGUE, Entry, read_catalogue
from .dataset import Unavailable
from .download import Downloader, cache_folder

if TYPE_CHECKING:
    from ..tables.reader import Loaded

_FOLDERS = {None: ("datasets", ".csv"), "orlib": ("orlib", ".txt"), "tsplib": ("tsplib", ".tsp")}
# The cells, by 0-based row and column, in which UCI's Iris differs from scikit-learn's.
_UCI_IRIS = {(34, 3): 0.1, (37, 1): 3.1, (37, 2): 1.5}


class Library:
    def __init__(
        self, data_dir: Path | str | None = None, offline: bool = False, catalogue: Path | str | None = None
    ) -> None:
        folder = data_dir or os.environ.get("EKM_DATA_DIR")
        self.data_dir = Path(folder).expanduser().absolute() if folder else None
        if self.data_dir and not self.data_dir.is_dir():
            raise ValueError(f"the data folder {folder} does not exist; check --data-dir and EKM_DATA_DIR")
        self.offline = offline
        self.catalogue = Path(catalogue or USER_CATALOGUE).expanduser().absolute()
        with as_file(files("ekm.configs") / "catalogue.toml") as path:
            self.shipped = read_catalogue(path)
        self.own = read_catalogue(self.catalogue) if self.catalogue.exists() else {}
        # A user's entry hides a shipped one, so that a set shipped later cannot change what their name means.
        self._names = {name.casefold(): name for name in (*self.shipped, *self.own)}
        self.entries = {name: self.own.get(name) or self.shipped[name] for name in self._names.values()}
        self.downloader = Downloader()

    def spelling(self, name: str) -> str:
        """The catalogue's spelling of a name, if it has one."""
        return self._names.get(name.strip().casefold(), name)

    def resolve(self, name_or_path: str | Path) -> str:
        """The catalogue's spelling of a name, or the path of a file."""
        wanted = self.spelling(str(name_or_path))
        if wanted in self.entries or Path(wanted).expanduser().is_file() or self._in_data_dir(wanted):
            return wanted
        raise ValueError(
            f"{quoted(wanted)} is neither a file nor a known data set{suggestion(wanted, self.entries)}; "
            "`ekm data list` shows the names"
        )

    def shape(self, name: str) -> tuple[int, int] | None:
        entry = self.entries.get(self.spelling(name))
        return entry.shape if entry else None

    def locate(self, name: str) -> Path | None:
        """The file on this machine that ``load`` would read for a resolved name."""
        entry = self.entries.get(name)
        if entry is None:
            path = Path(name).expanduser()
            return path if path.is_file() else self._in_data_dir(name)
        if not entry.remote and not entry.source.startswith("sklearn:"):
            path = self.catalogue.parent / Path(entry.source).expanduser()
            if path.is_file():
                return path
        cached = self.cache_path(entry)
        return self._in_data_dir(name, entry.reading.layout) or (cached if cached.is_file() else None)

    def cache_path(self, entry: Entry) -> Path:
        return cache_folder() / hashlib.sha256(entry.source.encode()).hexdigest()[:24]

    def load(self, name_or_path: str | Path, reading: Reading | None = None) -> Dataset:
        """``reading`` overrides the catalogue's options. Raises ``Unavailable`` for a set that cannot be had."""
        return self.open(name_or_path, reading).dataset

    def open(self, name_or_path: str | Path, reading: Reading | None = None) -> "Loaded":
        from ..tables.reader import read, read_array

        name = self.resolve(name_or_path)
        entry, path = self.entries.get(name), self.locate(name)
        if entry is None:
            return read(read_bytes(path or name), name, reading or Reading())
        options = entry.reading
        if path is None and entry.remote:
            path = self.download(name, entry)
        elif name not in self.own and path != self.cache_path(entry):
            options = Reading(layout=options.layout)  # a copy of a shipped set holds its features and nothing else
        if path:
            label = name if path == self.cache_path(entry) else str(path)
            loaded = read(read_bytes(path), label, options.updated(reading))
        elif entry.source in ("sklearn:iris", "sklearn:wine"):
            loaded = read_array(*_bundled(entry.source), name, options.updated(reading))
        else:
            raise Unavailable(f"its file {entry.source} is missing; restore it, or correct {self.catalogue.name}")
        dataset = replace(loaded.dataset, name=name)
        if entry.fingerprint and options.updated(reading).stored() == options.stored():
            matches = dataset.fingerprint == entry.fingerprint
            warning = () if matches else (f"{WARNING}the values of {name} differ from the catalogue's fingerprint",)
            dataset = replace(dataset, fingerprint_matches=matches, notes=dataset.notes + warning)
        return replace(loaded, dataset=dataset)

    def download(self, name: str, entry: Entry) -> Path:
        """Fetch a set into the cache, which only ever holds files that read as the catalogue says."""
        from ..tables.reader import read

        suffix = _FOLDERS.get(entry.reading.layout, _FOLDERS[None])[1]
        way_out = f"put {name.lower()}{suffix} in a folder and pass --data-dir"
        if self.offline:
            raise Unavailable(f"not on this machine, and --offline forbids a download; {way_out}")
        try:
            raw = self.downloader.fetch(entry.source)
            dataset = read(raw, "the download", entry.reading).dataset
        except (Unavailable, ValueError) as error:
            raise Unavailable(f"{str(error).partition('; ')[0]}; {way_out}") from None
        if entry.shape and dataset.values.shape != entry.shape:
            raise Unavailable(f"the download has shape {dataset.values.shape}, not {entry.shape}; {way_out}")
        if entry.fingerprint not in (None, dataset.fingerprint) and raw[-2:].isascii() and raw[-1:].isdigit():
            raise Unavailable(f"the download differs from the catalogue's, and seems cut short in a number; {way_out}")
        return self.store(entry, raw)

    def store(self, entry: Entry, raw: bytes) -> Path:
        try:
            with replacing(self.cache_path(entry)) as scratch:
                scratch.write_bytes(raw)
        except OSError as error:
            raise Unavailable(f"the cache cannot be written ({error}); set EKM_CACHE_DIR to another folder") from None
        return self.cache_path(entry)

    def _in_data_dir(self, name: str, layout: str | None = None) -> Path | None:
        if self.data_dir is None:
            return None
        subfolder, suffix = _FOLDERS.get(layout, _FOLDERS[None])
        wanted = (name + suffix).casefold()
        for folder in (self.data_dir, self.data_dir / subfolder, self.data_dir.resolve().parent / subfolder):
            for path in sorted(folder.glob("*")):
                if path.name.casefold() in (wanted, wanted + ".gz") and path.is_file():
                    return path
        return None


def _bundled(source: str) -> tuple[Floats, list[str]]:
    from sklearn import datasets

    bunch = datasets.load_iris() if source == "sklearn:iris" else datasets.load_wine()
    if source == "sklearn:iris":
        for cell, value in _UCI_IRIS.items():
            bunch.data[cell] = value
    return bunch.data, [name.removesuffix(" (cm)") for name in bunch.feature_names]
