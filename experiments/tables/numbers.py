"""Cells as numbers, with either decimal mark, and never a guess between the two."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ekm.solution import Floats, Indices

Cells = Any  # a pyarrow array; pyarrow has no type hints
Mask = NDArray[np.bool_]

NO_VALUE = ("", "?", "na", "n/a", "#n/a", "<na>", "nan", "null", "\\n")
NO_NUMBER = (*NO_VALUE, "none", "-nan", "n.a.", "-", "--", "–", "—", ".")
TRUTHS = (("true", "false"), ("t", "f"), ("yes", "no"), ("y", "n"), ("wahr", "falsch"), ("vrai", "faux"))
_PACKED = pa.dictionary(pa.int8(), pa.string())
_MOST_PACKED = 127
_CELLS_SEEN = 1000
_PLAIN = r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"
_WORD = r"[abcghj-mo-su-xzABCGHJ-MO-SU-XZ]|^[a-zA-Z?]{0,2}$"  # no spelling of a number or of infinity matches
_SPACE = r"[ \x{a0}\x{202f}\x{2009}]"
_UNIT = r"[%$€£¥₹]"
_RESPELLINGS = (
    (r'^="(.*)"$', r"\1"),  # two ways to make a spreadsheet keep a number as text
    (r"^'(.*?)'?$", r"\1"),
    (rf"^([-−(]?){_UNIT}{_SPACE}?", r"\1"),
    (rf"{_SPACE}?{_UNIT}(\)?)$", r"\1"),
    (r"^\(([\d.,]+)\)$", r"-\1"),  # accountants' negatives
    (r"^([\d.,]+)-$", r"-\1"),
    (r"[−–]", "-"),
    (r"(\d)[dD]([+-]\d+)$", r"\1e\2"),  # Fortran's exponent
)


@dataclass(frozen=True)
class Parsed:
    """A column under both conventions. NaN marks a cell that is not a number under one."""

    point: Floats
    comma: Floats
    missing: Mask
    units: tuple[str, ...] = ()  # the percent and currency signs among the numbers; "" for a bare one

    @property
    def numbers(self) -> Mask:
        return ~(np.isnan(self.point) & np.isnan(self.comma))

    @property
    def either(self) -> Floats:
        """With a decimal point where that gives a number, and otherwise with a comma."""
        return self.point if self.point is self.comma else np.where(np.isnan(self.point), self.comma, self.point)

    @property
    def words(self) -> Mask:
        return ~(self.numbers | self.missing)

    @property
    def numeric(self) -> bool:
        return bool(self.numbers.sum() >= max(1, self.words.sum()))

    def at(self, places: Indices) -> "Parsed":
        point = self.point[places]
        alike = np.array_equal(self.point, self.comma, equal_nan=True)
        return Parsed(point, point if alike else self.comma[places], self.missing[places], self.units)


def as_text(cells: Cells) -> Cells:
    try:
        return pc.cast(cells, pa.string()).fill_null("")
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):
        return strings("" if cell is None else str(cell) for cell in cells.to_pylist())


def holds_lists(cells: Cells) -> bool:
    is_list = isinstance(cells.type, pa.ListType | pa.LargeListType | pa.FixedSizeListType)
    return is_list and (pa.types.is_integer(cells.type.value_type) or pa.types.is_floating(cells.type.value_type))


def text_codes(cells: Cells) -> Floats:
    """A code from 0 for each different text, and NaN for a missing one."""
    text = as_text(cells)
    codes = np.asarray(pc.utf8_trim_whitespace(text).dictionary_encode().indices)
    return np.where(is_among(text, NO_VALUE), np.nan, codes)


def truths_as_numbers(cells: Cells) -> Cells:
    """With 1 and 0 for True and False, if the column is mostly of those or of another such pair."""
    if pa.types.is_integer(cells.type) or pa.types.is_floating(cells.type):
        return cells
    text = pc.utf8_trim_whitespace(as_text(cells))
    others = text.filter(~is_among(text, (*NO_NUMBER, "0", "1")))
    true, false = max(TRUTHS, key=lambda pair: is_among(others, pair).sum())
    if 2 * is_among(others, (true, false)).sum() <= len(others):
        return cells
    if true == "t" and is_among(others, ["m"]).any():  # then F is for female
        return cells
    return pc.if_else(is_among(text, [true]), "1", pc.if_else(is_among(text, [false]), "0", text))


def strings(texts: Iterable[str]) -> Cells:
    return pa.array(list(texts), pa.string())


def packed(cells: Cells) -> Cells:
    """A column of few different texts, as a byte for each cell. ``as_text`` gives them back."""
    if len(cells[:_CELLS_SEEN].unique()) > _MOST_PACKED:
        return cells
    distinct = cells.dictionary_encode()
    return cells if len(distinct.dictionary) > _MOST_PACKED else distinct.cast(_PACKED)


def matches(cells: Cells, pattern: str) -> Mask:
    return np.asarray(pc.match_substring_regex(cells, pattern))


def is_among(cells: Cells, words: Iterable[str]) -> Mask:
    return np.asarray(pc.is_in(pc.utf8_lower(cells), strings(words)))


def parse(cells: Cells) -> Parsed:
    """Arrow's conversion is correctly rounded, so a float that was printed in full comes back as itself."""
    if cells.type == _PACKED and not cells.null_count:
        return parse(cells.dictionary).at(np.asarray(cells.indices))
    if pa.types.is_decimal(cells.type):
        cells = as_text(cells)
    if pa.types.is_integer(cells.type) or pa.types.is_floating(cells.type):
        values = np.asarray(pc.cast(cells, pa.float64(), safe=False))
        return Parsed(values, values, np.isnan(values))
    cells = as_text(cells)
    plain = matches(cells, _PLAIN)
    if plain.all():
        return _of_plain(cells, ~plain)
    if (plain | matches(cells, _WORD)).all():  # then no cell needs respelling, which is most of the work
        return _of_plain(pc.if_else(plain, cells, "nan"), is_among(cells, NO_NUMBER))
    distinct = cells.dictionary_encode()
    bare = distinct.dictionary
    bare = pc.if_else(matches(bare, r"^[\x{ff01}-\x{ff5e} -~]*$"), pc.utf8_normalize(bare, "NFKC"), bare)  # full width
    signs = _signs(bare)
    for pattern, replacement in _RESPELLINGS:
        bare = pc.replace_substring_regex(bare, pattern, replacement)
    point, comma = (_convert(bare, mark, signs == "%") for mark in ".,")
    units = np.unique(signs[~(np.isnan(point) & np.isnan(comma))])
    missing = is_among(distinct.dictionary, NO_NUMBER)
    return Parsed(point, comma, missing, tuple(units.tolist())).at(np.asarray(distinct.indices))


def _of_plain(cells: Cells, missing: Mask) -> Parsed:
    point = np.asarray(pc.cast(cells, pa.float64()))
    if not (has_point := np.asarray(pc.match_substring(cells, "."))).any():
        return Parsed(point, point, missing)
    comma = np.where(has_point, np.nan, point)
    grouped = matches(cells, r"^[+-]?[1-9]\d{0,2}\.\d{3}$")
    comma[grouped] = np.rint(point[grouped] * 1000)
    return Parsed(point, comma, missing)


def _signs(cells: Cells) -> NDArray[np.str_]:
    return np.asarray(pc.extract_regex(cells, f"(?s)^.*?(?P<sign>{_UNIT}|$)").field(0)).astype("U1")


def _convert(cells: Cells, mark: str, percent: Mask) -> Floats:
    group = f"(?:[{',' if mark == '.' else '.'}'’]|{_SPACE})"
    whole = rf"(\d+|[1-9]\d{{0,2}}({group}\d{{3}})+|[1-9]\d?(,\d\d)+,\d{{3}})"  # the last is the Indian grouping
    valid = matches(cells, rf"(?i)^[+-]?(({whole}([{mark}]\d*)?|[{mark}]\d+)(e[+-]?\d+)?|inf|infinity)$")
    digits = pc.replace_substring(pc.replace_substring_regex(cells, group, ""), ",", ".")
    if percent.any():
        # Shifting the exponent is exact, where dividing by 100 would round twice.
        digits = pc.if_else(percent, pc.binary_join_element_wise(digits, "e-2", ""), digits)
    valid = valid & matches(digits, _PLAIN + r"|(?i)^[+-]?inf(inity)?$")
    return np.array(pc.cast(pc.if_else(valid, digits, None), pa.float64()), dtype=np.float64)
