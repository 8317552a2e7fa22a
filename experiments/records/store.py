"""Reading and writing the lines of ``runs.jsonl``."""

import json
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any

from .checking import fault
from .record import FORMAT, Outcome, Record

RECORDS_NAME = "runs.jsonl"

_FIELDS = frozenset(field.name for field in fields(Record))
_REQUIRED = [f.name for f in fields(Record) if f.default is MISSING and f.default_factory is MISSING]
# Written even when null, since scripts index them.
_ALWAYS = frozenset({"n", "d", "k", "objective", "medoids", "lower_bound", "seconds"})


def encode(record: Record) -> bytes:
    kept = {key: value for key, value in vars(record).items() if value is not None or key in _ALWAYS}
    return json.dumps(kept, separators=(",", ":"), allow_nan=False).encode() + b"\n"


def read_history(folder: str | Path) -> list[Record]:
    """Every record in the order written, without a last line that was cut short."""
    path = Path(folder) / RECORDS_NAME
    if not path.is_file():
        raise ValueError(f"{folder} has no {RECORDS_NAME}; give a folder that `ekm run` wrote")
    lines = [(number, line) for number, line in enumerate(path.read_bytes().splitlines(), 1) if line.strip()]
    records = []
    for number, line in lines:
        where = f"{path}, line {number}"
        try:
            values = json.loads(line)
        except (ValueError, RecursionError):
            if number == lines[-1][0]:
                break
            raise ValueError(f"{where} is not JSON; delete the line, and `ekm run` will redo its job") from None
        records.append(_decode(values, where))
    return records


def _decode(values: object, where: str) -> Record:
    if not isinstance(values, dict) or "format" not in values:
        raise ValueError(f"{where} is not a record; delete the line")
    if values["format"] != FORMAT:
        raise ValueError(f"{where} has format {values['format']!r}, and this release reads {FORMAT}; upgrade it")
    known: dict[str, Any] = {key: value for key, value in values.items() if key in _FIELDS}
    if wrong := next((f'"{key}" is missing' for key in _REQUIRED if key not in known), None) or fault(known):
        raise ValueError(f"{where} is not a whole record ({wrong}); delete the line, and `ekm run` will redo its job")
    known["status"] = Outcome(known["status"])
    return Record(**known)


def standing(history: list[Record]) -> list[Record]:
    """The records that count: each job's last, unless its data set or its solver's options changed later."""
    data = {(r.experiment, r.dataset): r.data_hash for r in history if r.data_hash is not None}
    settings = {(r.experiment, r.label): _settings(r) for r in history}
    last = {
        (r.experiment, r.dataset, r.k, r.label, r.seed): r
        for r in history
        if r.data_hash == data.get((r.experiment, r.dataset)) and _settings(r) == settings[r.experiment, r.label]
    }
    return list(last.values())


def _settings(record: Record) -> object:
    return record.solver, record.options, record.versions.get("source")  # the last is that of a user's solver


def read_records(folder: str | Path) -> list[Record]:
    return standing(read_history(folder))
