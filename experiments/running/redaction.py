"""Errors as they go into records: safe to publish, so without this host's name or the folders that a run knows."""

import platform
import re
import sys
import tempfile
import traceback
from pathlib import Path
from types import TracebackType

import ekm

from ..datasets.cache import cache_folder

_LINE_LENGTH = 400  # room for the address of a data set
_TRACEBACK_LINES = 60
_OWN_CODE = (Path(ekm.__file__).parent, Path(__file__).parents[1])


def publishable(reason: str, *folders: Path | None) -> str:
    """An error's text on one short line. ``folders`` are further ones that it may name."""
    return " ".join(_redacted(reason, *folders).split())


def described(error: BaseException) -> str:
    """An error's type and message, after the file and line of the user's code that raised it, if any did."""
    frames = traceback.extract_tb(_beyond_own_code(error))
    text = f"{type(error).__name__}: {error}"
    if not frames:
        return text
    # The innermost frame may be deep in a library; the user's code lies beside the function that was called.
    home = Path(frames[0].filename).parent
    frame = [each for each in frames if Path(each.filename).parent == home][-1]
    return f"{Path(frame.filename).name}, line {frame.lineno}: {text}"


def publishable_traceback(error: BaseException) -> str | None:
    """From the first frame that is not this project's, if there is one."""
    if (start := _beyond_own_code(error)) is None:
        return None
    text = "".join(traceback.format_exception(type(error), error, start))
    text = re.sub(r'(?m)^([ |]*File ").*[/\\](?=[^/\\]*", line \d)', r"\1", text)
    lines = text.splitlines()
    if len(lines) > _TRACEBACK_LINES:
        lines[_TRACEBACK_LINES // 2 : -_TRACEBACK_LINES // 2] = ["  ..."]
    return "\n".join(map(_redacted, lines))


def _beyond_own_code(error: BaseException) -> TracebackType | None:
    entry = error.__traceback__
    while entry is not None:
        file = entry.tb_frame.f_code.co_filename
        is_importing = entry.tb_frame.f_globals.get("__name__", "").startswith("importlib")
        if not is_importing and not any(map(Path(file).is_relative_to, _OWN_CODE)):
            break
        entry = entry.tb_next
    return entry


def _redacted(text: str, *more: Path | None) -> str:
    known = [*more, Path.cwd(), Path.home(), tempfile.gettempdir(), cache_folder(), sys.prefix, *sys.path, *_OWN_CODE]
    folders = {str(Path(folder).absolute()) for folder in known if folder and len(Path(folder).absolute().parts) > 1}
    for folder in sorted(folders | {folder.replace("\\", "\\\\") for folder in folders}, key=len, reverse=True):
        text = re.sub(rf"(?<![\w.]){re.escape(folder)}([/\\]+|(?![\w.-]))", "", text)
    if len(host := platform.node()) > 3 and host != "localhost":
        text = re.sub(rf"\b{re.escape(host)}\b", "this machine", text)
    return text if len(text) <= _LINE_LENGTH else text[: _LINE_LENGTH - 3] + "..."
