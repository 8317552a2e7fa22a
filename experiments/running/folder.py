"""A results folder that one run is writing: its lock, config, records and checkpoints."""

import json
import logging
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

import tomli_w
from filelock import FileLock, Timeout

from ..config import Config
from ..config.merging import merge
from ..config.saved import HEADER, SAVED_NAME, is_saved, load_saved
from ..files import replacing
from .job import Checkpoint
from .record import Record
from .store import RECORDS_NAME, encode, read_history

log = logging.getLogger("ekm")

CHECKPOINT_FORMAT = 1


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path

    def save_config(self, config: Config, derived_names: Callable[[Config], set[str]] = lambda config: set()) -> None:
        """Add the config to the saved one, with its files named relative to this folder.

        ``derived_names`` gives the files that a config's report would write, which must not be the user's.
        """
        path = self.path / SAVED_NAME
        table = config.model_dump()
        for experiment in table["experiments"]:
            for entry in experiment["datasets"]:
                if entry["path"]:
                    with suppress(ValueError):  # on another Windows drive
                        entry["path"] = Path(os.path.relpath(entry["path"], self.path.resolve())).as_posix()
        config = Config.model_validate(table)
        names = {SAVED_NAME, *derived_names(config)}
        if is_saved(path):
            saved = load_saved(self.path)
            names -= {SAVED_NAME, *derived_names(saved)}
            config = merge(saved, config)
        if taken := sorted(name for name in names if (self.path / name).exists()):
            raise ValueError(
                f"the run would overwrite {', '.join(taken)} in {self.path}, which it did not write; "
                "choose another --out"
            )
        _write(path, f"{HEADER}\n{tomli_w.dumps(_plain(config.model_dump()))}")

    def history(self) -> list[Record]:
        """The records so far. A line that a kill cut short is removed, so that the next starts cleanly."""
        path = self.path / RECORDS_NAME
        path.touch()
        records = read_history(self.path)
        lines = [line for line in path.read_bytes().splitlines(keepends=True) if line.strip()]
        if len(lines) > len(records) or (lines and not lines[-1].endswith(b"\n")):
            _write(path, "".join(line.decode("utf-8-sig").rstrip() + "\n" for line in lines[: len(records)]))
        return records

    def append(self, record: Record) -> None:
        with (self.path / RECORDS_NAME).open("ab") as file:
            file.write(encode(record))

    def load_checkpoint(self, job: str) -> Checkpoint | None:
        path = self._checkpoint(job)
        if not path.exists():
            return None
        try:
            saved = json.loads(path.read_bytes())
            if (found := saved["format"]) == CHECKPOINT_FORMAT:
                return Checkpoint(dict(saved["state"]), float(saved["seconds"]), str(saved["machine"]))
        except (ValueError, KeyError, TypeError):
            log.warning("%s is damaged; its search starts again", path)
            return None
        raise ValueError(f"{path} has format {found!r}, and this release reads format {CHECKPOINT_FORMAT}; upgrade it")

    def save_checkpoint(self, job: str, checkpoint: Checkpoint) -> None:
        self._checkpoint(job).parent.mkdir(exist_ok=True)
        _write(self._checkpoint(job), json.dumps({"format": CHECKPOINT_FORMAT, **asdict(checkpoint)}) + "\n")

    def drop_checkpoint(self, job: str) -> None:
        with suppress(OSError):  # there is none, or the folder holds others
            self._checkpoint(job).unlink()
            self._checkpoint(job).parent.rmdir()

    def _checkpoint(self, job: str) -> Path:
        return self.path / "checkpoints" / f"{job}.json"


@contextmanager
def locked(path: Path) -> Iterator[Folder]:
    """The system drops the lock when its holder dies, so a killed run never blocks the next."""
    if path.exists() and not path.is_dir():
        raise ValueError(f"{path} is a file; --out needs a folder")
    path.mkdir(parents=True, exist_ok=True)
    lock = FileLock(path / ".lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise ValueError(f"another run is writing to {path}; wait for it, or choose another --out") from None
    try:
        yield Folder(path)
    finally:
        lock.release()


def _plain(table: dict[Any, Any]) -> dict[str, object]:
    """TOML has no null, and only text for keys."""

    def convert(value: object) -> object:
        if isinstance(value, list):
            return [convert(item) for item in value]
        return _plain(value) if isinstance(value, dict) else value

    return {str(key): convert(value) for key, value in table.items() if value is not None and value != {}}


def _write(path: Path, text: str) -> None:
    with replacing(path) as scratch, scratch.open("wb") as file:
        file.write(text.encode())
        file.flush()
        os.fsync(file.fileno())
