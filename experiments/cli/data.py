"""``ekm data``: list, fetch and add named data sets."""

import argparse
import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .data_flags import add_library_flags, add_reading_flags, reading_from, tell

if TYPE_CHECKING:
    from ..datasets.catalogue import Origin
    from ..datasets.library import Library
    from ..tables.dataset import Dataset
    from ..tables.reading import Reading


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser("data", help="list, fetch and add data sets", description="The data set catalogue.")
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)

    listing = actions.add_parser("list", help="show the named data sets, and where each would come from")
    listing.add_argument("--json", action="store_true", help="print one JSON object, with sources and citations")

    fetch = actions.add_parser("fetch", help="download data sets into the cache, and check their fingerprints")
    fetch.add_argument("names", nargs="*", metavar="NAME", help="default: all")
    fetch.add_argument("--force", action="store_true", help="download again what is in the cache")

    add = actions.add_parser("add", help="name a data set in ./ekm-datasets.toml")
    add.add_argument("name", metavar="NAME")
    add.add_argument("source", metavar="SOURCE", help="a file, a URL, uci:ID, openml:ID or sklearn:NAME")
    add.add_argument("--citation", metavar="TEXT", help="whom to credit for the data")
    add.add_argument("--force", action="store_true", help="replace a data set of that name")
    add_reading_flags(add)

    for action, handler in ((listing, run_list), (fetch, run_fetch), (add, run_add)):
        add_library_flags(action)
        action.set_defaults(handler=handler)


def run_list(args: argparse.Namespace) -> int:
    from ..datasets.library import Library
    from .solve.result import aligned

    library = Library(args.data_dir, args.offline)
    if args.json:
        entries = {
            name: entry.model_dump(mode="json", exclude_defaults=True) for name, entry in library.entries.items()
        }
        print(json.dumps({name: entry | {"where": _where(library, name)} for name, entry in entries.items()}))
        return 0
    rows: list[tuple[Any, ...]] = [("name", "N", "D", "where", "credit")]
    for name, entry in library.entries.items():
        rows.append((name, *(entry.shape or ("?", "?")), _where(library, name), entry.citation or entry.source))
    print(aligned([list(column) for column in zip(*rows, strict=True)]))
    return 0


def _where(library: "Library", name: str) -> str:
    origins, path = library.entries[name].origins, library.locate(name)
    if path is not None:
        return "cache" if path in map(library.cache_path, origins) else "file"
    if (whole := library.entries[name].whole) in library.entries and library.is_shipped(name):
        return _where(library, whole)
    if any(origin.bundled for origin in origins):
        return "bundled"
    return "download" if any(origin.remote for origin in origins) else "missing"


def run_fetch(args: argparse.Namespace) -> int:
    from ..datasets.dataset import Unavailable
    from ..datasets.library import Library
    from ..text import CORRECTED_READING, terminal

    library = Library(args.data_dir, args.offline)
    words = [part for word in args.names for part in ([word] if word in library.entries else word.split(",")) if part]
    names = [library.resolve(word) for word in words] or list(library.entries)
    found = 0
    missing: dict[str, dict[str, str]] = {}  # by cause, each set with its own wording of it
    for name in names:
        try:
            if args.force and name in library.entries and library.entries[name].remote:
                library.download(name, library.entries[name])
            dataset = library.load(name)
        except (Unavailable, ValueError) as error:
            cause = error.cause(name) if isinstance(error, Unavailable) else str(error)
            missing.setdefault(cause, {})[name] = str(error)
            continue
        found += 1
        check = {
            True: "fingerprint matches",
            False: f"FINGERPRINT DIFFERS: {CORRECTED_READING}",
            None: "no fingerprint to compare",
        }
        rows, columns = dataset.shape
        print(terminal(f"{name}: {rows:,} x {columns:,}, {check[dataset.fingerprint_matches]}"), flush=True)
    for cause, sets in missing.items():
        print(terminal(f"{', '.join(sets)}: unavailable: {cause if len(sets) > 1 else min(sets.values())}"))
        for name in sets if len(sets) > 1 else ():
            if name in library.entries and library.entries[name].remote:
                print(terminal(f"  {name}  {library.entries[name].address}"))
    return 0 if found else 1


def run_add(args: argparse.Namespace) -> int:
    from ..datasets.catalogue import Entry, Origin, write_entry
    from ..datasets.dataset import Unavailable
    from ..datasets.library import Library
    from ..text import quoted, terminal

    library, reading, name, source = Library(args.data_dir), reading_from(args), args.name.strip(), args.source
    if not name or "," in name or not name.isprintable():
        raise ValueError(f"{quoted(name)} cannot be a name: --datasets needs printable text without commas")
    if (known := library.spelling(name)) in library.entries and not args.force:
        home = library.catalogue.name if known in library.own else "the shipped catalogue"
        raise ValueError(f"{home} already has {quoted(known)}; choose another name, or pass --force to replace it")
    origin = Origin(source=_lasting(source), reading=reading)
    if origin.remote and args.offline:
        raise ValueError(f"--offline forbids downloading {source}")
    try:
        dataset, reading = _first_read(library, origin)
    except Unavailable as error:
        raise ValueError(f"{source} is unavailable: {error}") from None
    entry = Entry(
        source=source if origin.remote or origin.bundled else _portable(source, library.catalogue.parent),
        citation=args.citation,
        shape=dataset.shape,
        fingerprint=dataset.fingerprint,
        reading=reading,
    )
    tell(dataset.notes)
    write_entry(library.catalogue, name, entry)
    print(terminal(f"added {name} ({len(dataset.values):,} rows) to {library.catalogue.name}"))
    return 0


def _first_read(library: "Library", origin: "Origin") -> tuple["Dataset", "Reading"]:
    """The set, and the options to keep, in which the roles of its columns are spelt out."""
    from ..datasets.bundled import read_bundled
    from ..datasets.copies import reader_of, with_described_target, without_other_roles
    from ..tables.unpack import read_bytes

    source, reading = origin.source, origin.reading
    if origin.bundled:
        return read_bundled(source, source, reading).dataset, reading
    raw = library.downloader.fetch(source) if origin.remote else read_bytes(source)
    reader = reader_of(raw, source)
    if origin.uci:
        description = library.downloader.describe(source)
        reading = with_described_target(reader, without_other_roles(reading, description), description)
    loaded = reader(reading)
    if origin.remote:
        library.store(origin, raw)
    return loaded.dataset, loaded.reading


def _lasting(source: str) -> str:
    path = Path(source).expanduser()
    if source in ("", "-") or (path.exists() and not path.is_file() and not path.is_dir()):
        raise ValueError("a catalogue must be able to read its source again; save the input to a file first")
    return source


def _portable(source: str, folder: Path) -> str:
    """A path from the catalogue's folder, where possible, so that the two can move together."""
    path = Path(os.path.abspath(Path(source).expanduser()))
    if not path.is_relative_to(folder) and Path(source).expanduser().is_absolute():
        return path.as_posix()
    return Path(os.path.relpath(path, folder)).as_posix()
