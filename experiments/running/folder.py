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
from ..config.loading import shipped
from ..config.saved import HEADER, SAVED_NAME, is_saved, load_saved
from ..config.schema import Element
from ..files import replacing
from . import removal
from .job import Checkpoint
from .record import Record
from .store import RECORDS_NAME, encode, read_history

log = logging.getLogger("ekm")

CHECKPOINT_FORMAT = 1


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path

    def save_config(
        self,
        config: Config,
        derived_names: Callable[[Config], set[str]] = lambda config: set(),
        source: tuple[Path, Config] | None = None,
    ) -> None:
        """Add the config to the saved one, with its files named relative to this folder.

        ``derived_names`` gives the files that a config's report would write, which must not be the user's.
        ``source`` is the config's file and its content before any flag. What it has lost since its last run is removed.
        """
        path = self.path / SAVED_NAME
        table = config.model_dump()
        for experiment in table["experiments"]:
            for entry in experiment["datasets"]:
                entry["path"] = entry["path"] and self._relative(entry["path"])
        config = Config.model_validate(table)
        saved = load_saved(self.path) if is_saved(path) else None
        names = derived_names(config) - derived_names(saved) if saved else {SAVED_NAME, *derived_names(config)}
        if taken := sorted(name for name in names if (self.path / name).exists()):
            raise ValueError(
                f"the run would overwrite {', '.join(taken)} in {self.path}, which it did not write; "
                "choose another --out"
            )
        declared = dict(saved.declared) if saved else {}
        if source and (key := self._key(source[0])) != SAVED_NAME:
            now = removal.elements(source[1])
            for other, then in list(declared.items()):
                if self._has_moved(other, key) or (self._is_gone(other, key) and _share_an_experiment(then, now)):
                    del declared[other]
            declared[key] = now
        config = removal.after_run(saved, config, declared)
        _write(path, f"{HEADER}\n{tomli_w.dumps(_plain(config.model_dump()))}")

    def _relative(self, path: str | Path) -> str:
        try:
            return Path(os.path.relpath(path, self.path.resolve())).as_posix()
        except ValueError:  # on another Windows drive
            return str(path)

    def _key(self, config_file: Path) -> str:
        return config_file.stem if config_file in shipped().values() else self._relative(config_file.resolve())

    def _has_moved(self, old_key: str, new_key: str) -> bool:
        """Whether both name one config, which has moved, or whose results folder has."""
        return Path(old_key).name == Path(new_key).name and not (self.path / old_key).exists()

    def _is_gone(self, old_key: str, new_key: str) -> bool:
        """Whether a user's config is neither where it was nor beside the new one, which may then be its new name."""
        places = old_key, Path(new_key).with_name(Path(old_key).name)
        return shipped().keys().isdisjoint((old_key, new_key)) and not any((self.path / at).exists() for at in places)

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


def _share_an_experiment(some: list[Element], others: list[Element]) -> bool:
    return bool({each.experiment for each in some} & {each.experiment for each in others})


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
