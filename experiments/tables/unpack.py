"""The bytes of a user's file, out of any gzip or zip, within the documented limits."""

import gzip
import io
import sys
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import IO

from ekm.runtime.machine import reserve

from ..text import listing, quoted

MAX_BYTES = 2 << 30
MAX_COLUMNS = 20_000
MAX_CELLS = 400_000_000
ZIP = b"PK\x03\x04"
_TEXT_COPIES = 2
_BYTES_PER_CELL = 40  # at the peak, while a column is parsed, copied and fingerprinted


def read_bytes(source: str | Path) -> bytes:
    """The content of a file, or of standard input for ``-``."""
    if str(source) == "-":
        return read_limited(sys.stdin.buffer, "standard input")
    path = Path(source).expanduser()
    if not path.exists() or path.is_dir():
        raise ValueError(f"{path} is a folder; name a file in it" if path.is_dir() else f"{path}: no such file")
    check_size(path.stat().st_size, str(path))
    with path.open("rb") as stream:
        return read_limited(stream, str(path))


def read_limited(stream: IO[bytes] | io.BufferedIOBase, name: str) -> bytes:
    content = io.BytesIO()
    while block := stream.read(1 << 20):
        content.write(block)
        check_size(content.tell(), name)
    return content.getvalue()


def check_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise ValueError(f"{name} holds more than the limit of {MAX_BYTES:,} bytes; keep only the columns you need")


def check_shape(rows: int, columns: int, name: str) -> None:
    if columns > MAX_COLUMNS:
        raise ValueError(f"{name} has {columns:,} columns, and the limit is {MAX_COLUMNS:,}; points go in rows")
    if rows * columns > MAX_CELLS:
        raise ValueError(f"{name} has more than the limit of {MAX_CELLS:,} cells; keep only the columns you need")


def check_dense(rows: int, columns: int, name: str) -> None:
    """Refuse a table that a small file implies, such as a sparse one, before it is written out."""
    check_shape(rows, columns, name)
    reserve(_BYTES_PER_CELL * rows * columns, f"reading {name} as {rows:,} x {columns:,} values")


def check_text(text: str, delimiter: str, name: str) -> None:
    """Refuse a text that would not fit in memory, before it is split."""
    lines = text.count("\n") + 1
    marks = 0 if delimiter.isspace() else text.count(delimiter)  # spaces come in runs, so they count nothing
    reserve(_BYTES_PER_CELL * (lines + marks) + _TEXT_COPIES * len(text), f"reading {name}")


def unpack(raw: bytes, name: str, member: str | None) -> bytes:
    """The content of a gzip or a zip. A workbook is a zip too, and is returned as it is."""
    try:
        if raw.startswith(b"\x1f\x8b"):
            with gzip.open(io.BytesIO(raw)) as stream:  # its own record of its size wraps at 4 GiB
                check_size(stream.seek(MAX_BYTES + 1), f"{name}, unpacked,")
            return gzip.decompress(raw)
        if not raw.startswith(ZIP):
            return raw
        archive = zipfile.ZipFile(io.BytesIO(raw))
        is_workbook = "xl/workbook.xml" in archive.namelist()
        parts = archive.infolist() if is_workbook else [_member(archive, name, member)]
        check_size(sum(part.file_size for part in parts), f"{name}, unpacked,")
        return raw if is_workbook else archive.read(parts[0])
    except (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError) as error:
        raise ValueError(f"{name} cannot be unpacked ({error}); it may be damaged, cut short or encrypted") from None


def _member(archive: zipfile.ZipFile, name: str, wanted: str | None) -> zipfile.ZipInfo:
    if "mimetype" in archive.namelist() or "[Content_Types].xml" in archive.namelist():
        raise ValueError(f"{name} is an office document that is not xlsx; save it as xlsx or CSV")
    paths = {info: PurePosixPath(info.filename) for info in archive.infolist() if not info.is_dir()}
    files = [info for info, path in paths.items() if not path.name.startswith(".") and "__MACOSX" not in path.parts]
    named = [info for info in files if wanted and wanted.casefold() in (info.filename.casefold(), paths[info].name)]
    tables = [info for info in files if paths[info].stem.casefold() not in ("readme", "license", "licence")]
    if len(chosen := named or tables) != 1:
        found = listing(quoted(info.filename) for info in files) or "no file"
        raise ValueError(f"{name} holds {found}; pass --sheet with the name of the file to read")
    return chosen[0]
