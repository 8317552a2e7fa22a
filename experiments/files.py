"""Text as people save it, and files written whole or not at all."""

import math
import os
import re
import shutil
import tomllib
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

_WIDE = ["utf_16", "utf_16_le", "utf_16_be", "utf_32", "utf_32_le", "utf_32_be"]
_SAMPLE_BYTES = 1 << 16
_MOST_NESTING = 64


def encoding_of(raw: bytes, name: str) -> str:
    """The library is given few encodings and no threshold, since it would misread or refuse a table full of signs."""
    from charset_normalizer import from_bytes

    head = raw[:_SAMPLE_BYTES]
    choices = _WIDE if 5 * head.count(0) > len(head) or head[:2] in (b"\xff\xfe", b"\xfe\xff") else ["utf_8", "cp1252"]
    found = from_bytes(raw, cp_isolation=choices, threshold=math.inf, preemptive_behaviour=False)
    readable = [encoding for match in found for encoding in match.could_be_from_charset]
    if not readable:
        raise ValueError(f"{name} is not a text file in UTF-8, UTF-16, UTF-32 or Windows-1252; pass --encoding")
    return "utf-8" if "utf_8" in readable else readable[0].replace("_", "-")


def decode(raw: bytes, name: str, encoding: str | None = None) -> str:
    """The text of a file, with no byte-order mark and with plain line ends."""
    encoding = encoding or encoding_of(raw, name)
    try:
        text = raw.decode(encoding)
    except LookupError:
        raise ValueError(f'unknown encoding "{encoding}"; try utf-8, utf-16 or cp1252') from None
    except UnicodeError:
        raise ValueError(f"{name} is not {encoding} text; save it as UTF-8, or pass --encoding") from None
    text = text.replace("\ufeff", "").rstrip("\x1a\0")  # DOS programs end a file with Ctrl-Z
    if "\0" in text and re.search(r"[\x01-\x08]|\0\0|[\d.]\0[\d.]", text):
        raise ValueError(f"{name} is not a text file; tables are read from text, xlsx, Parquet, .npy and .mat files")
    text = text.replace("\0", "")  # some databases end a text with one
    return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text


def toml_text(path: Path | str) -> str:
    # Text copied from a web page has no-break spaces, which TOML allows only inside strings.
    text = decode(Path(path).read_bytes(), str(path))
    return re.sub(r"""("(?:\\.|[^"\\\n])*"|'[^'\n]*')|\xa0""", lambda match: match[1] or " ", text)


def read_toml(path: Path | str) -> dict[str, Any]:
    try:
        document = tomllib.loads(toml_text(path))
        if not _is_deeper(document, _MOST_NESTING):
            return document
    except RecursionError:
        pass
    except tomllib.TOMLDecodeError as error:
        hint = "; write Windows paths in 'single quotes'" if re.search("escape|hex", str(error), re.I) else ""
        raise ValueError(f"{path} is not valid TOML: {error}{hint}") from None
    raise ValueError(f"{path} nests lists or tables more than {_MOST_NESTING} deep")


def _is_deeper(value: Any, depth: int) -> bool:
    if not isinstance(value, dict | list):
        return False
    return depth == 0 or any(
        _is_deeper(part, depth - 1) for part in (value.values() if isinstance(value, dict) else value)
    )


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path that takes the place of ``path`` once the block has ended well."""
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{uuid.uuid4().hex}{path.suffix}")
    try:
        yield scratch
        if path.exists():
            shutil.copymode(path, scratch)  # a private file stays private
        os.replace(scratch, path)
    finally:
        scratch.unlink(missing_ok=True)
