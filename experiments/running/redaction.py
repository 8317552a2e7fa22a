"""An error in two forms. Records are mailed, so they get only text that cannot hold a user's data or folders."""

import os
import platform
import re
import traceback
from pathlib import Path
from types import FrameType, TracebackType
from typing import NamedTuple

import ekm

_LINE_LENGTH = 400
_TRACEBACK_LINES = 60
_OWN_CODE = (Path(ekm.__file__).parent, Path(__file__).parents[1])


class Account(NamedTuple):
    """What went wrong."""

    reason: str
    traceback: str | None = None


def full_account(error: BaseException) -> Account:
    """For the terminal. The traceback runs from the first frame that is not this project's, if there is one."""
    reason = f"{_place(error)}{type(error).__name__}: {error}"
    if (start := _beyond_own_code(error)) is None:
        return Account(reason)
    text = "".join(traceback.format_exception(type(error), error, start))
    text = re.sub(r'(?m)^([ |]*File ").*[/\\](?=[^/\\]*", line \d)', r"\1", text)
    return Account(reason, _shortened(text.splitlines()))


def public_account(error: BaseException) -> Account:
    """For a record: the same frames without their source, which may spell out a path."""
    reason = f"{_place(error)}{_public_line(error)}"
    if (start := _beyond_own_code(error)) is None:
        return Account(reason)
    lines: list[str] = []
    chain: list[BaseException] = []
    link: BaseException | None = error
    while link is not None and link not in chain:
        chain.append(link)
        frames = traceback.extract_tb(start if link is error else link.__traceback__)
        places = [f'  File "{Path(frame.filename).name}", line {frame.lineno}, in {frame.name}' for frame in frames]
        lines[:0] = ["Traceback (most recent call last):", *places, _public_line(link)]
        link = link.__cause__ or (None if link.__suppress_context__ else link.__context__)
    return Account(reason, _shortened(lines))


def public_message(error: BaseException) -> str:
    """The message if it is the system's, ekm's own or a literal of the code that raised it. Otherwise it is empty."""
    if isinstance(error, OSError) and isinstance(error.errno, int):
        file = re.split(r"[/\\]", str(error.filename))[-1]
        is_file = re.search(r"\.[a-z][a-z0-9]{0,6}$", file) and "://" not in str(error.filename)
        return os.strerror(error.errno) + (f": {file!r}" if is_file and not os.path.isdir(error.filename) else "")
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    if frames and _is_own(frames[-1]):
        own, cause = str(error), error.__cause__ or error.__context__
        if cause and str(cause) and not public_message(cause):  # it may be quoted
            own = own.replace(f" ({cause})", "").partition(str(cause))[0]
        return _without_places(re.sub(r"(?<!\w)'.*'(?!\w)", "'...'", own))
    return _without_places(str(error)) if frames and str(error) in frames[-1].f_code.co_consts else ""


def _public_line(error: BaseException) -> str:
    return ": ".join(filter(None, [type(error).__name__, public_message(error)]))


def _without_places(message: str) -> str:
    """Its first line, up to any path or address. A path may hold spaces, so nothing after it is safe."""
    line = re.sub(r"(?<!\S)(?![\d/]+(?!\S))\S*[/\\].*", "...", message.strip().partition("\n")[0])
    if len(host := platform.node()) > 3 and host != "localhost":
        line = re.sub(rf"\b{re.escape(host)}\b", "this machine", line)
    return line if len(line) <= _LINE_LENGTH else line[: _LINE_LENGTH - 3] + "..."


def _place(error: BaseException) -> str:
    """The file and line of the user's code that raised it, if any did."""
    frames = traceback.extract_tb(_beyond_own_code(error))
    if not frames:
        return ""
    # The innermost frame may be deep in a library; the user's code lies beside the function that was called.
    home = Path(frames[0].filename).parent
    frame = [each for each in frames if Path(each.filename).parent == home][-1]
    return f"{Path(frame.filename).name}, line {frame.lineno}: "


def _shortened(lines: list[str]) -> str:
    half = _TRACEBACK_LINES // 2
    return "\n".join(lines if len(lines) <= _TRACEBACK_LINES else [*lines[:half], "  ...", *lines[-half:]])


def _is_own(frame: FrameType) -> bool:
    return any(map(Path(frame.f_code.co_filename).is_relative_to, _OWN_CODE))


def _beyond_own_code(error: BaseException) -> TracebackType | None:
    entry = error.__traceback__
    while entry and (_is_own(entry.tb_frame) or entry.tb_frame.f_globals.get("__name__", "").startswith("importlib")):
        entry = entry.tb_next
    return entry
