"""A report is made to be mailed, so it quotes no cell of a user's data and names no folder or address.

Records hold messages that were written for the terminal, by any release and by users' own code.
"""

import re
from dataclasses import replace

from ..running.record import Outcome, Record
from ..text import quoted

_NO_DATA = {
    Outcome.UNAVAILABLE: "the data set was not found and could not be downloaded; ekm run says how to get it",
    Outcome.ERROR: "the data set could not be read; ekm run says why",
}
_QUOTATIONS = re.compile(r"""(?<!\w)["'].*""" r"""(["']|\.\.\.$)""")  # first to last, since a cell may hold a quote
# A folder's name may hold spaces and commas, so its whole clause goes.
_PATHS = re.compile(r"(^|(?<=: ))((?!: ).)*[/\\](.*[/\\])?\S*")


def mailable(record: Record) -> Record:
    columns = [*(record.columns or []), *(record.left_out or {})]
    warnings = [_without_cells_or_paths(warning, columns) for warning in record.warnings or []]
    return replace(record, reason=_reason(record), warnings=warnings or None, traceback=None)


def _reason(record: Record) -> str | None:
    if record.reason is None:
        return None
    if record.data_hash is None and record.status in _NO_DATA:
        return _NO_DATA[record.status]
    reason = " ".join(record.reason.split())
    if record.status is Outcome.ERROR:
        return _without_cells_or_paths(reason, [])
    return _PATHS.sub("...", reason)


def _without_cells_or_paths(text: str, columns: list[str]) -> str:
    """The names of these columns stay, since the report lists them anyway."""
    names = [f"column {quoted(name)}" for name in columns if quoted(name) in text]
    pieces = re.split(f"({'|'.join(map(re.escape, names))})", text) if names else [text]
    return "".join(piece if piece in names else _PATHS.sub("...", _QUOTATIONS.sub('"..."', piece)) for piece in pieces)
