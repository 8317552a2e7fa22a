"""Users' words inside our messages."""

import unicodedata
from collections.abc import Collection, Iterable

from ekm.errors import did_you_mean

# Said wherever stored results or a catalogue no longer fit a file.
CORRECTED_READING = "the data changed, or a corrected reading gives other values (see CHANGELOG.md)"

_INVISIBLE = {"Cc", "Cf", "Cs", "Zl", "Zp"}
_LONGEST_QUOTE = 60


def terminal(text: str) -> str:
    """One line, with control and direction characters spelt out so that they cannot act."""
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in _INVISIBLE else c for c in text)


def quoted(text: str) -> str:
    """A user's text, made short and harmless for a message."""
    shown = text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 3] + "..."
    return f'"{terminal(shown)}"'


def suggest(word: str, choices: Collection[str]) -> str:
    """The end of an error message: the nearest choice, or else all of them."""
    return did_you_mean(word, choices, quoted) or f"choose from {', '.join(choices)}"


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The nearest choice as an aside, where there are too many to list."""
    question = did_you_mean(word, choices, quoted)
    return f" ({question})" if question else ""


def listing(items: Iterable[object], most: int = 12) -> str:
    words = [str(item) for item in items]
    return ", ".join(words[:most]) + (f" and {len(words) - most:,} more" if len(words) > most else "")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" + ("" if count == 1 else "s")
