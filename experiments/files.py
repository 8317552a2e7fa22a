"""Text as people save it, and files written whole or not at all."""

import codecs
import os
import re
import tomllib
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE_BYTES = 1 << 16
_MOST_NESTING = 64


def decode(raw: bytes, name: str, encoding: str | None = None) -> str:
    """The text of a file, with no byte-order mark and with plain line ends."""
    encoding = encoding or _encoding(raw)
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


def _encoding(raw: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    head = raw[:_SAMPLE_BYTES]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        return _legacy_encoding(raw)
    return "utf-8"


def _legacy_encoding(raw: bytes) -> str:
    # Detectors guess wildly from a few accents among digits. Only other scripts give runs of high bytes.
    if re.search(rb"[\x80-\xff]{4}", raw):
        from charset_normalizer import from_bytes

        if best := from_bytes(raw).best():
            return best.encoding
    return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", raw) else "cp1252"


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
        os.replace(scratch, path)
    finally:
        scratch.unlink(missing_ok=True)
