"""Sets from OpenML: what its API says of one, and its ARFF file, dense or sparse."""

import hashlib
import json
from dataclasses import dataclass

from ..tables.reading import Reading
from .dataset import Unavailable
from .numbered import set_number

PREFIX = "openml:"
SITE = "https://www.openml.org"
SILENT_SECONDS = 30.0  # its server is slow to start on a large file


@dataclass(frozen=True)
class OpenmlSet:
    file_address: str
    md5: str
    features: list[int]  # positions in the file
    targets: list[int]


def number(source: str) -> int:
    return set_number(source, "on OpenML", "openml:554")


def page_address(source: str) -> str:
    return f"{SITE}/d/{number(source)}"


def description_addresses(source: str) -> tuple[str, str]:
    """Of the set, and of its columns."""
    return f"{SITE}/api/v1/json/data/{number(source)}", f"{SITE}/api/v1/json/data/features/{number(source)}"


def parse(about_set: bytes, about_columns: bytes, source: str) -> OpenmlSet:
    try:
        described = json.loads(about_set)["data_set_description"]
        columns = json.loads(about_columns)["data_features"]["feature"]
        used = [column for column in columns if "true" not in (column["is_ignore"], column["is_row_identifier"])]
        features = sorted(int(column["index"]) for column in used if column["is_target"] != "true")
        targets = [int(column["index"]) for column in columns if column["is_target"] == "true"]
        return OpenmlSet(str(described["url"]), str(described["md5_checksum"]), features, targets)
    except (ValueError, KeyError, TypeError):
        raise Unavailable(f"OpenML's description of {source} is not in the expected form") from None


def as_parquet(raw: bytes, described: OpenmlSet, source: str) -> bytes:
    """The features, and the target if it holds classes. It is named ``class``, so that it is read as such."""
    import pyarrow as pa
    import pyarrow.compute as pc
    import pyarrow.parquet

    from ..tables.formats import arff

    if hashlib.md5(raw, usedforsecurity=False).hexdigest() != described.md5:
        raise Unavailable(f"OpenML did not give {source} whole (its checksum differs)")
    table = arff.read(raw.decode("utf-8-sig", "replace"), source, Reading())

    def typed(j: int) -> pa.Array:
        cells = pc.if_else(pc.equal(table.columns[j], "?"), None, table.columns[j])
        if j not in table.nominal:
            return cells.cast(pa.float64())
        return cells.dictionary_encode() if table.nominal[j] == "nominal" else cells

    try:
        columns = {table.names[j]: typed(j) for j in described.features}
        if len(described.targets) == 1 and table.nominal.get(described.targets[0]) == "nominal":
            columns.setdefault("class", typed(described.targets[0]))
    except (IndexError, pa.ArrowInvalid):
        raise Unavailable(f"OpenML's file of {source} does not match its description") from None
    content = pa.BufferOutputStream()
    pyarrow.parquet.write_table(pa.table(columns), content)
    return bytes(content.getvalue())
