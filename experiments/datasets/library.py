"""Find a data set by name or path: in the data folder, then the cache, then at its sources."""

import functools
import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..tables.dataset import Dataset, warning
from ..tables.doubts import DoubtError
from ..tables.reading import AS_GIVEN, Reading
from ..tables.unpack import read_bytes
from ..text import CORRECTED_READING, quoted, suggestion
from . import cache, folder, uci
from .catalogue import USER_CATALOGUE, Entry, Origin, read_catalogue, shipped_catalogue
from .dataset import Unavailable
from .download import Downloader

if TYPE_CHECKING:
    from ..tables.reader import Loaded
    from .copies import Reader


class Library:
    def __init__(
        self, data_dir: Path | str | None = None, offline: bool = False, catalogue: Path | str | None = None
    ) -> None:
        given = data_dir or os.environ.get("EKM_DATA_DIR")
        self.data_dir = Path(given).expanduser().absolute() if given else None
        if self.data_dir and not self.data_dir.is_dir():
            raise ValueError(f"the data folder {given} does not exist; check --data-dir and EKM_DATA_DIR")
        self.offline = offline
        self.catalogue = Path(catalogue or USER_CATALOGUE).expanduser().absolute()
        self.shipped = dict(shipped_catalogue())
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
        if self._entry(wanted) or self.locate(wanted):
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
        entry = self._entry(name)
        if entry is None:
            path = Path(name).expanduser()
            return path if path.is_file() else folder.find(self.data_dir, [folder.file_name(name, None)])
        layout = entry.reading.layout
        present = {path: origin for path, origin in self._homes(entry).items() if path.is_file()}
        cached = [path for path, origin in present.items() if origin.remote]
        return (
            next((path for path in present if path not in cached), None)
            or folder.find(self.data_dir, [folder.file_name(name, layout), f"{name}.npy"], layout)
            or max(cached, key=os.path.getmtime, default=None)
            or (folder.find(self.data_dir, folder.publishers_names(name), layout) if entry.remote else None)
        )

    def cache_path(self, entry: Origin) -> Path:
        return cache.table_path(entry.source)

    def load(self, name_or_path: str | Path, reading: Reading | None = None) -> Dataset:
        """``reading`` overrides the catalogue's options. Raises ``Unavailable`` for a set that cannot be had."""
        return self.open(name_or_path, reading).dataset

    def open(self, name_or_path: str | Path, reading: Reading | None = None) -> "Loaded":
        from ..tables.reader import read

        name = self.resolve(name_or_path)
        entry = self._entry(name)
        if entry is None:
            return read((self.locate(name) or Path(name)).absolute(), name, reading or Reading())
        reader, origin = self._reader(name, entry)
        options = self._reading(name, entry, origin, reader)
        chosen = options.updated(reading)
        loaded = reader(self._with_roles(name, entry, origin, reader, chosen))
        dataset = replace(loaded.dataset, name=name)
        matches = dataset.fingerprint == entry.fingerprint
        # Naming the classes leaves the problem as it is, unless they were among its features.
        compared = chosen.updated(Reading(target=options.target)) if matches else chosen
        if entry.fingerprint and compared.stored() == options.stored():
            differs = warning(f"the values differ from the catalogue's fingerprint: {CORRECTED_READING}")
            notes = dataset.notes if matches else (*dataset.notes, differs)
            dataset = replace(dataset, fingerprint_matches=matches, notes=notes)
        if self.is_shipped(name):  # its copies differ in their columns, so those are found anew each time
            return replace(loaded, dataset=dataset, reading=(reading or Reading()).updated(AS_GIVEN))
        return replace(loaded, dataset=dataset)

    def download(self, name: str, entry: Entry) -> Path:
        """Fetch a set into the cache, from the first source that has its fingerprint, or else its shape."""
        remote = [origin for origin in entry.origins if origin.remote]
        file_name = folder.file_name(name, entry.reading.layout)

        def unavailable(why: str) -> Unavailable:
            each = f"each set (`ekm data fetch` lists the addresses) as <set>{Path(file_name).suffix}"
            own, common = (
                f"{why}; save {what} in a folder and pass --data-dir"
                for what in (f"{remote[0].address} as {file_name}", each)
            )
            return Unavailable(own, {name: common})

        if self.offline:
            raise unavailable("not on this machine, and --offline forbids a download")
        faults, near_misses = [], []
        for origin in remote:
            try:
                raw = self.downloader.fetch(origin.source)
                if self._check_download(name, entry, origin, raw):
                    break
                near_misses.append((origin, raw))
            except (Unavailable, ValueError) as error:
                faults.append(str(error).partition("; ")[0])
        else:
            if not near_misses:
                raise unavailable(", and ".join(dict.fromkeys(faults)))
            origin, raw = near_misses[0]
        return self.store(origin, raw)

    def store(self, entry: Origin, raw: bytes) -> Path:
        if entry.uci:
            cache.store(cache.description_path(entry.source), self.downloader.describe(entry.source).raw)
        return cache.store(self.cache_path(entry), raw)

    def _entry(self, name: str) -> Entry | None:
        """``uci:ID``, ``openml:ID`` and ``sklearn:NAME`` need no catalogue."""
        if name in self.entries or not name:
            return self.entries.get(name)
        entry = Entry(source=name)
        return entry if entry.uci or entry.openml or entry.bundled else None

    def is_shipped(self, name: str) -> bool:
        return name in self.shipped and name not in self.own

    def _homes(self, entry: Entry) -> dict[Path, Origin]:
        """Where each source's file is, if it is on this machine."""
        return {
            self.cache_path(origin)
            if origin.remote
            else self.catalogue.parent / Path(origin.source).expanduser(): origin
            for origin in entry.origins
            if not origin.bundled
        }

    def _reader(self, name: str, entry: Entry) -> tuple["Reader", Origin | None]:
        """The nearest copy of a set, and its source. A copy in the data folder may be from any."""
        from .bundled import read_bundled
        from .copies import first_rows, reader_of

        path = self.locate(name)
        if path is None:
            if entry.whole and entry.shape and self.is_shipped(name):
                return first_rows(self.open(entry.whole), entry.shape[0], name), None
            if bundled := next((origin for origin in entry.origins if origin.bundled), None):
                return functools.cache(functools.partial(read_bundled, bundled.source, name)), bundled
            if not any(origin.remote for origin in entry.origins):
                raise Unavailable(f"its file {entry.source} is missing; restore it, or correct {self.catalogue.name}")
            path = self.download(name, entry)
        origin = self._homes(entry).get(path)
        return reader_of(read_bytes(path), name if origin and origin.remote else str(path)), origin

    def _reading(self, name: str, entry: Entry, origin: Origin | None, reader: "Reader") -> Reading:
        """The options under which this copy is the catalogue's set, or else those of its source."""
        from .copies import best_reading, likely_readings

        if self.is_shipped(name):
            likely, plain = likely_readings(entry), Reading(layout=entry.reading.layout)
            usual = [origin.reading] if origin else [entry.reading, plain]
            likely, usual = ([each.updated(AS_GIVEN) for each in group] for group in (likely, usual))
        else:
            likely = usual = [each.reading for each in ([origin] if origin else entry.origins)]
        return best_reading(reader, entry.fingerprint, likely, usual)

    def _with_roles(
        self, name: str, entry: Entry, origin: Origin | None, reader: "Reader", reading: Reading
    ) -> Reading:
        """Add the target that the entry or the publisher knows of, and leave out what is no feature."""
        from .copies import with_classes_of_sizes, with_described_target, without_other_roles

        if entry.class_sizes:
            return with_classes_of_sizes(reader, reading, entry.class_sizes)
        if self.is_shipped(name) or not origin or not (path := cache.description_path(origin.source)).is_file():
            return reading
        description = uci.parse(path.read_bytes(), origin.source)
        if not entry.fingerprint:  # an entry that has one was made with the columns that it stands for
            reading = without_other_roles(reading, description)
        return with_described_target(reader, reading, description)

    def _check_download(self, name: str, entry: Entry, origin: Origin, raw: bytes) -> bool:
        """Whether the file has the entry's fingerprint. One that cannot be the set at all is ``Unavailable``."""
        from .copies import reader_of

        if name not in self.entries:  # a bare source, which may need options of the user's to be read at all
            return True
        reader = reader_of(raw, "the download")
        reading = self._reading(name, entry, origin, reader)
        try:
            dataset = reader(reading).dataset
        except DoubtError:  # the file has arrived, and reading it will ask the user
            if reading.as_given:
                raise
            return entry.fingerprint is None
        if entry.shape not in (None, dataset.shape, dataset.values.shape):  # 2.0 stored the latter under gower
            raise Unavailable(f"the download has shape {dataset.shape}, not {entry.shape}")
        matches = entry.fingerprint in (None, dataset.fingerprint)
        if not matches and raw[-2:].isascii() and raw[-1:].isdigit():
            raise Unavailable("the download differs from the catalogue's, and seems cut short in a number")
        return matches
