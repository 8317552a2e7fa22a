"""Sources that name a set by its number, such as ``uci:53``."""

from ..text import quoted


def set_number(source: str, place: str, example: str) -> int:
    digits = source.partition(":")[2].strip()
    if not (digits.isascii() and digits.isdigit()):
        raise ValueError(f"{quoted(source)} needs the set's number {place}, as in {example}")
    return int(digits)
