"""JSON and JSON Lines: one record, or one list of numbers, for each point."""

import json
import re
from typing import Any

import pyarrow as pa

from ..numbers import Cells, strings
from ..reading import Reading
from ..table import Table
from ..unpack import check_shape, check_text

_PREAMBLE = re.compile(r"(?:\s|(?:#|//|```).*)*+")  # blanks, comments and Markdown's fences


def recognises(text: str, name: str) -> bool:
    return bool(
        re.match(
            r'\s*(\[\s*[\[{]|\{\s*"[^"\n]*"\s*:|\[[-+\d.eE, ]+\][ \t]*(\n|$))',
            _PREAMBLE.sub("", text[:100_000], count=1),
        )
    )


def read(text: str, name: str, reading: Reading) -> Table:
    import pandas as pd

    check_text(text, ",", name)
    rows = _rows(text, name)
    kinds = {type(row) for row in rows}
    if len(rows) < 2 or kinds not in ({dict}, {list}) or not any(rows):
        raise ValueError(f"{name} is JSON, but no list of records; from pandas, save it with orient='records'")
    frame = pd.json_normalize(rows) if kinds == {dict} else pd.DataFrame(rows).rename(columns=lambda _: "")
    check_shape(*frame.shape, name)
    return Table(name, [str(key).strip() for key in frame], [_cells(cells) for _, cells in frame.items()], "JSON")


def _rows(text: str, name: str) -> list[Any]:
    """The items of the one list in the file, or else the file's values."""
    decoder, values, at = json.JSONDecoder(), [], 0
    try:
        while (gap := _PREAMBLE.match(text, at)) and gap.end() < len(text):
            value, at = decoder.raw_decode(text, gap.end())
            values.append(value)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{name} is not valid JSON ({error}); it may be cut short") from None
    return values[0] if len(values) == 1 and isinstance(values[0], list) else values


def _cells(values: Any) -> Cells:
    try:
        return pa.array(values, from_pandas=True)
    except (pa.ArrowException, OverflowError):  # mixed types, which are read as in a text file
        return strings("" if value is None else str(value) for value in values)
