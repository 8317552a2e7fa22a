"""Weka's ARFF, dense and sparse. It is parsed here because scipy reads no sparse rows, and liac-arff no weights."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ...text import quoted
from ..grid.cells import Row, collect
from ..names import CLASS
from ..reading import Reading
from ..table import Table
from ..unpack import check_dense

_QUOTED = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\""""
_TOKEN = re.compile(rf"{_QUOTED}|%.*|[{{}}]|[^\s,{{}}%]+")  # as in Weka, commas and spaces separate alike
_CELL = re.compile(rf"(?:^|,)\s*({_QUOTED}|[^,]*)")
_NUMERIC = ("numeric", "real", "integer")


@dataclass(frozen=True)
class Attribute:
    name: str
    kind: str
    zero: str  # the value that a sparse row leaves out


def recognises(text: str, name: str) -> bool:
    return bool(re.match(r"(?i)(?:\s|[%#].*)*+@(relation|attribute)\s", text))


def read(text: str, name: str, reading: Reading) -> Table:
    content = [(n, line) for n, line in enumerate(map(str.strip, text.split("\n")), 1) if line and line[0] != "%"]
    start = next((i for i, (_, line) in enumerate(content) if re.match(r"(?i)@data\b", line)), len(content))
    head = [(n, line) for n, line in content[:start] if not re.match(r"(?i)@relation\b|#", line)]
    attributes, body = [_attribute(line, f"{name}, line {n}") for n, line in head], content[start + 1 :]
    if not body or not attributes:
        raise ValueError(f"{name} has no rows of data; an ARFF file needs @attribute lines, then @data, then its rows")
    check_dense(len(body), len(attributes), name)
    columns, lines, _ = collect(_rows(body, attributes, name), name)
    weights = columns.pop()
    table = Table(
        name,
        [attribute.name for attribute in attributes],
        columns,
        "ARFF",
        lines,
        nominal={j: attribute.kind for j, attribute in enumerate(attributes) if attribute.kind not in _NUMERIC},
        target=_class(attributes),
    )
    return table if weights.unique().to_pylist() == ["1"] else table.with_weights(weights, "instance weight")


def _attribute(line: str, where: str) -> Attribute:
    keyword, name, kind, first, *_ = [*_tokens(line), "", "", "", ""]
    kind = kind.lower()
    if keyword.lower() != "@attribute":
        raise ValueError(f"{where}: {quoted(line)} should be @attribute or @data")
    if kind == "relational":
        raise ValueError(f"{where}: {quoted(_unquoted(name))} is relational, a table in each row; flatten it in Weka")
    if kind == "{":
        return Attribute(_unquoted(name), "nominal", _unquoted(first))
    if kind not in (*_NUMERIC, "string", "date"):
        raise ValueError(f"{where}: {quoted(kind)} is not numeric, string, date or {{...}}; quote a name with spaces")
    return Attribute(_unquoted(name), kind, "0" if kind in _NUMERIC else "?")


def _class(attributes: list[Attribute]) -> int | None:
    """The nominal attribute that is named as the class, or else the last attribute, as in Weka."""
    nominal = [j for j, attribute in enumerate(attributes) if attribute.kind == "nominal"]
    named = [j for j in nominal if re.fullmatch(CLASS, attributes[j].name)]
    return max(named or [j for j in nominal if j == len(attributes) - 1], default=None)


def _rows(body: list[tuple[int, str]], attributes: list[Attribute], name: str) -> Iterator[Row]:
    """Each row's values, and then its weight."""
    zeros = [attribute.zero for attribute in attributes]
    for number, line in body:
        cells, weight, where = _tokens(line), "1", f"{name}, line {number}"
        if len(cells) > 3 and cells[-3] == "{" and cells[-1] == "}":
            cells, weight = cells[:-3], cells[-2]
        if not cells:  # commas alone, as a spreadsheet leaves them
            continue
        if cells[0] == "{":
            yield number, [*_expanded(cells, zeros, where), weight]
            continue
        if len(cells) != len(zeros) and "{" not in line:  # other programs leave spaces unquoted, and cells empty
            cells = _CELL.findall(line)
        if len(cells) != len(zeros):
            raise ValueError(f"{where} has {len(cells)} values for {len(zeros)} attributes; write ? for a missing one")
        yield number, [*map(_unquoted, cells), weight]


def _expanded(tokens: list[str], zeros: list[str], where: str) -> list[str]:
    places, values = tokens[1:-1:2], tokens[2:-1:2]
    known = all(place.isdecimal() and int(place) < len(zeros) for place in places)
    if tokens[-1] != "}" or not known or len(set(places)) != len(values) or len(places) != len(values):
        raise ValueError(f"{where}: a sparse row is {{index value, ...}}, with indices from 0 to {len(zeros) - 1}")
    cells = zeros.copy()
    for place, value in zip(places, values, strict=True):
        cells[int(place)] = _unquoted(value)
    return cells


def _tokens(line: str) -> list[str]:
    tokens = _TOKEN.findall(line)
    return tokens[:-1] if tokens and tokens[-1].startswith("%") else tokens


def _unquoted(token: str) -> str:
    if len(token) < 2 or token[0] not in "'\"" or token[-1] != token[0]:
        return token
    return re.sub(r"\\(.)", lambda escape: {"n": "\n", "t": "\t", "r": "\r"}.get(escape[1], escape[1]), token[1:-1])
