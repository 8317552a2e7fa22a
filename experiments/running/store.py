"""Reading and writing the lines of ``runs.jsonl``."""

import json
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from ..config.grid import without_places
from ..config.saved import SAVED_NAME, is_saved, load_saved
from ..validation import describe
from .record import FINISHED, FORMAT, Outcome, Record, Skip
from .removal import without_removed

RECORDS_NAME = "runs.jsonl"

_RECORD = TypeAdapter(Record)
# Written even when null, since scripts index them.
_ALWAYS = frozenset({"n", "d", "k", "objective", "medoids", "lower_bound", "seconds"})
_SKIP_WORDS = {
    "over the budget of": Skip.OVER_BUDGET,
    "timed out at": Skip.AFTER_TIMEOUT,
    "building the data": Skip.SLOW_DATA,
}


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
    try:
        return validated(_migrated(values))
    except ValueError as error:
        advice = "delete the line, and `ekm run` will redo its job"
        raise ValueError(f"{where} is not a whole record ({error}); {advice}") from None


def _migrated(values: dict[str, Any]) -> dict[str, Any]:
    """Releases up to 2.0 had no keys for a skip's cause or a trusted MIP, and left paths in the options."""
    if "options" in values:
        values["options"] = without_places(values["options"])
    if values.get("status") == Outcome.SKIPPED and "skip" not in values:
        causes = (skip for words, skip in _SKIP_WORDS.items() if words in str(values.get("reason")))
        values["skip"] = next(causes, Skip.UNSUPPORTED)
    if str(values.get("backend")).endswith("+highs-mip"):
        values.setdefault("trusted_mip", True)
    return values


def validated(values: dict[str, Any]) -> Record:
    """The record, without the keys of later releases. A value that no run could have written is a ``ValueError``."""
    try:
        record = _RECORD.validate_python(values)
    except ValidationError as error:
        raise ValueError(describe(error)) from None
    if record.status in FINISHED:
        if record.n is None or record.k is None or record.objective is None:
            raise ValueError('a finished job needs "n", "k" and "objective"')
        if record.k > max(record.n, record.d or 0):  # a cost matrix may have more candidates than points
            raise ValueError('"k" exceeds the size of the data')
    return record


def standing(history: list[Record]) -> list[Record]:
    """The records that count: each job's last, unless its data, or its solver's options, code or budget changed."""
    data = {(r.experiment, r.dataset): r.data_hash for r in history if r.data_hash is not None}
    settings = {(r.experiment, r.label): _settings(r) for r in history}
    modules = {(r.experiment, r.label, name): own for r in history for name, own in (r.late_imports or {}).items()}

    def is_current(r: Record) -> bool:
        return (
            r.data_hash == data.get((r.experiment, r.dataset))
            and _settings(r) == settings[r.experiment, r.label]
            and all(own == modules[r.experiment, r.label, name] for name, own in (r.late_imports or {}).items())
        )

    last = {(r.experiment, r.dataset, r.k, r.label, r.seed): line for line, r in enumerate(history) if is_current(r)}
    stale = _of_earlier_budgets(history, last.values())
    return [history[line] for line in last.values() if line not in stale]


def _of_earlier_budgets(history: list[Record], lines: Iterable[int]) -> set[int]:
    """The answers that depend on their limit, where a later seed of the same solver and problem had another."""
    stale = set()
    longest_by_limit: dict[object, dict[float | None, Record]] = defaultdict(dict)
    for line in sorted(lines, reverse=True):
        r = history[line]
        later = longest_by_limit[r.experiment, r.dataset, r.k, r.label]
        limits = [limit for limit, other in later.items() if other.may_differ_under(r.time_limit)]
        if r.budgeted and any(map(r.may_differ_under, limits)):
            stale.add(line)
        elif r.status in FINISHED:
            later[r.time_limit] = max(r, later.get(r.time_limit, r), key=lambda each: each.seconds or 0.0)
    return stale


def _settings(record: Record) -> object:
    return record.solver, record.options, record.versions.get("source")  # the last is that of a user's solver


def read_records(folder: str | Path) -> list[Record]:
    """The records that a report shows: those that stand, without what was removed from its config."""
    records = standing(read_history(folder))
    return without_removed(records, load_saved(folder)) if is_saved(Path(folder) / SAVED_NAME) else records
