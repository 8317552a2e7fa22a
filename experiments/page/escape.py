"""Keep users' text as text in each kind of output."""

import re
import unicodedata

from ..text import terminal

_NUMBER = re.compile(r"[+-]?(\d[\d.,]*|[.,]\d+)([eE][+-]?\d+)?")
# An underscore inside a word and a bracket-free "&" mean nothing to Markdown, and are left readable.
_MARKDOWN = re.compile(r"[\\`*\[\]<>|$~]|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])|#(?=\s*$)|:(?=//)")
_LATEX = {
    **{c: "\\" + c for c in "&%$#_{}"},
    **{c: "{" + c + "}" for c in "[]*"},  # after a row's "\\" these would be read as its arguments
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "–": r"\textendash{}",
    "—": r"\textemdash{}",
    "’": "'",
    "×": r"$\times$",
    "±": r"$\pm$",
    "·": r"$\cdot$",
    "≠": r"$\neq$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "²": r"\textsuperscript{2}",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "æ": r"\ae{}",
    "Æ": r"\AE{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)


def csv_cell(text: str) -> str:
    """Put a quote before what a spreadsheet would run as a formula. Signed numbers stay numbers."""
    bare = text.strip()
    if bare.startswith(("=", "+", "-", "@")) and len(bare) > 1 and not _NUMBER.fullmatch(bare):
        return "'" + text
    return text


def markdown(text: str) -> str:
    escaped = _MARKDOWN.sub(lambda m: "&lt;" if m[0] == "<" else "\\" + m[0], terminal(text))
    # At the start of a line these would open a heading or a list.
    return re.sub(r"^(\s*\d*)([#+.)-])(?=[\s#]|$)", r"\1\\\2", escaped)


def latex(text: str) -> str:
    """Plain ASCII that any LaTeX engine sets. A character that the standard fonts lack is shown as its code point."""
    return re.sub(r"-(?=-)", "-{}", "".join(map(_latex_character, unicodedata.normalize("NFC", terminal(text)))))


def _latex_character(character: str) -> str:
    if character.isascii() or character in _LATEX:
        return _LATEX.get(character, character)
    parts = unicodedata.normalize("NFD", character)
    if parts[0].isascii() and parts[0].isalpha() and parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    return _code_point(character)


def plot_text(text: str) -> str:
    """A matplotlib label that is not read as mathematics, hidden from a legend or drawn as empty boxes."""
    from matplotlib import font_manager

    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    drawable = "".join(c if font.get_char_index(ord(c)) else _code_point(c) for c in terminal(text))
    return (" " if drawable.startswith("_") else "") + drawable.replace("$", r"\$")


def _code_point(character: str) -> str:
    return f"(U+{ord(character):04X})"
