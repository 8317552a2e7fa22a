"""Parquet, with what pandas and Hugging Face's datasets record about its columns."""

import json

import pyarrow as pa
import pyarrow.parquet

from ..reading import Reading
from ..table import Table
from ..unpack import check_shape


def read(raw: bytes, name: str, reading: Reading) -> Table:
    try:
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(raw))
        check_shape(file.metadata.num_rows, file.metadata.num_columns, name)
        stored = file.read()
    except (pa.ArrowException, OSError) as error:
        raise ValueError(f"{name} is not a readable Parquet file ({error})") from None
    if not stored.num_rows or not stored.num_columns:
        raise ValueError(f"{name} has no rows of data")
    pandas = stored.schema.pandas_metadata or {}
    categorical = {c.get("field_name") for c in pandas.get("columns", []) if c.get("pandas_type") == "categorical"}
    fields, labels = stored.column_names, _class_labels(stored.schema)
    columns = [column.combine_chunks() for column in stored.columns]
    categorical |= {field.name for field in stored.schema if pa.types.is_dictionary(field.type)}
    return Table(
        name,
        ["" if field.startswith("__index_level_") else field.strip() for field in fields],
        [cells.storage if isinstance(cells.type, pa.FixedShapeTensorType) else cells for cells in columns],
        "Parquet",
        index=tuple(j for j, field in enumerate(fields) if field in pandas.get("index_columns", [])),
        nominal={j: "categorical" for j, field in enumerate(fields) if field in categorical or field in labels},
        target=fields.index(labels[0]) if len(labels) == 1 and labels[0] in fields else None,
    )


def _class_labels(schema: pa.Schema) -> list[str]:
    """The columns that Hugging Face's datasets declare to be classes."""
    try:
        features = json.loads(schema.metadata[b"huggingface"])["info"]["features"]
        return [field for field in features if "_type" in features[field] and features[field]["_type"] == "ClassLabel"]
    except (KeyError, TypeError, ValueError):
        return []
