"""Putting a report's files into a folder, without losing anything that a user wrote there."""

import hashlib
import logging
from itertools import count
from pathlib import Path

from ..files import replacing
from ..kinds import KINDS
from ..text import listing, terminal
from .names import names_of

MANIFEST = ".ekm-report"  # what the last report wrote here: a line for each file, with its name and its SHA-256
_KEPT = "kept"
# A folder of format 1 may have no manifest. Its report has only files with these stems.
_FIRST_FIGURES = ("generator", "scaling", "mip", "prediction", "profile", "study", "large")
_FIRST_STEMS = {"report", "table1", "slopes", "mip", "pmedian", "study", "large"}
_FIRST_STEMS |= {f"figures/{name}" for name in _FIRST_FIGURES}


def write(files: dict[str, bytes], folder: Path, reserved: set[str]) -> None:
    """Replace the folder's last report by these files. ``reserved`` are the names that a run there has claimed."""
    has_manifest = (folder / MANIFEST).is_file()
    first = {name: "" for name in reserved if name.rpartition(".")[0] in _FIRST_STEMS}
    written = _read_manifest(folder) if has_manifest else first
    hashes = {name: _hash(content) for name, content in sorted(files.items())}
    present = {name: _hash_of(folder / name) for name in {*written, *files} if (folder / name).exists()}
    users = sorted(name for name, found in present.items() if found not in (written.get(name), hashes.get(name)))
    if not has_manifest and (taken := [name for name in users if name not in written]):
        raise ValueError(
            f"the report would overwrite {listing(taken)} in {folder}, which it did not write; "
            "move what is yours, or use ekm report --out"
        )
    unsure = [name for name in users if written.get(name) == ""]
    _keep(folder, [name for name in users if name not in unsure], "edited or added since the last report")
    _keep(folder, unsure, "written by an earlier release, so an edit would not show")
    for name in written.keys() - files.keys():
        (folder / name).unlink(missing_ok=True)
    manifest = "".join(f"{name} {digest}\n" for name, digest in hashes.items()).encode()
    for name, content in {MANIFEST: manifest, **files}.items():
        with replacing(folder / name) as scratch:
            scratch.write_bytes(content)


def _read_manifest(folder: Path) -> dict[str, str]:
    """Release 2.0.0 wrote no hashes, and they are then empty."""
    lines = (line.partition(" ") for line in (folder / MANIFEST).read_text("utf-8", "replace").splitlines())
    possible = names_of(KINDS)
    return {name: digest for name, _, digest in lines if name in possible}


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _hash_of(path: Path) -> str:
    return _hash(path.read_bytes()) if path.is_file() else "no file"


def _keep(folder: Path, names: list[str], why: str) -> None:
    """Move these files to a new folder, and say so."""
    if not names:
        return
    shelves = (folder / _KEPT / str(number) for number in count(1))
    shelf = next(path for path in shelves if not path.exists())
    for name in names:
        (shelf / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).rename(shelf / name)
    names = sorted(names, key=lambda name: name != "report.tex")  # the likeliest to hold edits
    logging.getLogger("ekm").warning("%s", terminal(f"Kept in {shelf} ({why}): {listing(names, 6)}"))
