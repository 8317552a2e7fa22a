"""What pydantic found wrong with a config or a record, in our own words."""

from pydantic import ValidationError

from .text import suggest


def describe(error: ValidationError) -> str:
    """The first fault in one line: its key, what is wrong, and the value."""
    fault = error.errors()[0]
    key = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in fault["loc"]).lstrip(".")
    if fault["type"] == "missing":
        return f'"{key}" is missing'
    if fault["type"] == "value_error":
        message = str(fault["ctx"]["error"])
    elif fault["type"] == "literal_error":
        choices = fault["ctx"]["expected"].split("'")[1::2]
        message = f'unknown value "{fault["input"]}"; {suggest(str(fault["input"]), choices)}'
    elif fault["msg"].startswith("Input should "):
        return f'"{key}" must {fault["msg"].removeprefix("Input should ")}, not {fault["input"]!r:.60}'
    else:
        message = f"{fault['msg']} (found {fault['input']!r:.60})"
    return f"{key}: {message}" if key else message
