"""The files that ``ekm solve`` writes. Whatever could refuse one does so before the search."""

import argparse
import json
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ...files import replacing
from ...tables.reader import Loaded
from ..data_flags import WITH_ROLES
from .labels import check_fits, is_labels, write_labels
from .result import Solved

_WRITE_BITS = 0o222


class Output(NamedTuple):
    what: str
    suffixes: tuple[str, ...]  # none where any will do
    is_older: Callable[[Path], bool]  # whether ekm wrote this file as such an output


def _is_certificate(path: Path) -> bool:
    """A search's saved state starts as one does. Any other file is known by its start, and is not read whole."""
    with path.open("rb") as stream:
        start = stream.read(1000)
    if not re.match(rb'(?s)\s*\{.*"digest": ?"[0-9a-f]{64}"', start):
        return False
    try:
        return {"digest", "lower_bound", "nodes"} <= set(json.loads(path.read_bytes()))
    except (ValueError, RecursionError):
        return False


def _is_plot(path: Path) -> bool:
    from .plot import is_plot  # matplotlib is slow to import

    return is_plot(path)


_OUTPUTS = {
    "labels": Output("a table of labels", (".csv", ".tsv", ".txt", ".xlsx", ".parquet", ""), is_labels),
    "plot": Output("a plot", (".png", ".pdf", ".svg"), _is_plot),
    "certificate": Output("a certificate", (), _is_certificate),
}


def check_paths(args: argparse.Namespace, inputs: list[Path]) -> None:
    """An output may replace an older one of its kind, or an empty file, and nothing else."""
    taken = [path.resolve() for path in inputs]
    for option, output in _OUTPUTS.items():
        if (path := getattr(args, option)) is None:
            continue
        flag = f"--{option} {path}"
        if str(path) == "-" or (path.exists() and not path.is_file()):
            raise ValueError(f"--{option} needs the name of a file, and {path} is not one")
        if path.resolve() in taken or _is_in_use(path, taken):
            raise ValueError(f"{flag} would overwrite the input or another output; choose another name")
        if output.suffixes and path.suffix.lower() not in output.suffixes:
            raise ValueError(f"{flag}: end the name in one of {', '.join(filter(None, output.suffixes))}")
        folder = next(parent for parent in path.resolve().parents if parent.exists())
        if not folder.is_dir() or not os.access(folder, os.W_OK):
            raise ValueError(f"{flag}: {folder} is not a folder that can be written to")
        if path.exists() and not (path.stat().st_mode & _WRITE_BITS and os.access(path, os.W_OK)):
            raise ValueError(f"{flag} would overwrite a read-only file; choose another name")
        if path.exists() and path.stat().st_size and not output.is_older(path):
            raise ValueError(
                f"{flag} would overwrite a file that is not {output.what} from ekm; choose another name, or delete it"
            )
        taken.append(path.resolve())


def _is_in_use(path: Path, taken: list[Path]) -> bool:
    return path.exists() and any(os.path.samestat(path.stat(), other) for other in _files_in_use(taken))


def _files_in_use(paths: list[Path]) -> Iterator[os.stat_result]:
    """These, and any that the shell has redirected."""
    yield from (path.stat() for path in paths if path.exists())
    for stream in filter(None, (sys.stdin, sys.stdout, sys.stderr)):
        with suppress(OSError, ValueError):  # it is closed, or is no file
            yield os.fstat(stream.fileno())


def writers(args: argparse.Namespace, loaded: Loaded, sweep: list[int]) -> dict[Path, Callable[[list[Solved]], None]]:
    """What will write each output. Their libraries are imported now, in case one is missing."""
    found: dict[Path, Callable[[list[Solved]], None]] = {}
    if args.labels:
        check_fits(args.labels, loaded.table, len(sweep))
        found[args.labels] = lambda results: write_labels(args.labels, results)
    if args.plot:
        from .plot import write_plot

        found[args.plot] = lambda results: write_plot(args.plot, results, sweep=len(sweep) > 1)
    if args.certificate:  # last, as a search that was stopped at once has none
        found[args.certificate] = lambda results: _write_certificate(args.certificate, results[0])
    return found


def _write_certificate(path: Path, result: Solved) -> None:
    if (proof := result.solution.certificate) is None:
        raise ValueError("the search stopped before it had a bound, so there is no certificate")
    files = {"reading": result.loaded} | ({} if result.sites is result.loaded else {"candidates_reading": result.sites})
    # A certificate is settled by being one, so its format needs no key for that.
    readings = {key: file.reading.model_copy(update={"settled": False}).stored() for key, file in files.items()}
    with replacing(path) as scratch:
        certificate = proof | {"format": max(proof["format"], WITH_ROLES)} | readings
        scratch.write_text(json.dumps(certificate) + "\n", encoding="utf-8")
