"""Downloaded files, each under a hash of its source."""

import hashlib
import os
from pathlib import Path

from ..files import replacing
from .dataset import Unavailable


def cache_folder() -> Path:
    from platformdirs import user_cache_path

    chosen = os.environ.get("EKM_CACHE_DIR")
    return (Path(chosen).expanduser() if chosen else user_cache_path("ekm")) / "datasets"


def table_path(source: str) -> Path:
    return cache_folder() / hashlib.sha256(source.encode()).hexdigest()[:24]


def description_path(source: str) -> Path:
    return table_path(source).with_suffix(".json")


def store(path: Path, raw: bytes) -> Path:
    try:
        with replacing(path) as scratch:
            scratch.write_bytes(raw)
    except OSError as error:
        raise Unavailable(f"the cache cannot be written ({error}); set EKM_CACHE_DIR to another folder") from None
    return path
