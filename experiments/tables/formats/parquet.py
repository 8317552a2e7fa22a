"""Parquet."""

import pyarrow as pa

from ..reading import Reading
from ..table import Table
from ..unpack import check_shape


def read(raw: bytes, name: str, reading: Reading) -> Table:
    import pyarrow.parquet

    try:
        stored = pyarrow.parquet.ParquetFile(pa.BufferReader(raw))
        check_shape(stored.metadata.num_rows, stored.metadata.num_columns, name)
        table = stored.read()
    except (pa.ArrowException, OSError) as error:
        raise ValueError(f"{name} is not a readable Parquet file ({error})") from None
    if not table.num_rows or not table.num_columns:
        raise ValueError(f"{name} has no rows of data")
    index_names = (table.schema.pandas_metadata or {}).get("index_columns", [])
    index = tuple(j for j, name in enumerate(table.column_names) if name in index_names)
    names = ["" if name.startswith("__index_level_") else name.strip() for name in table.column_names]
    return Table(name, names, [column.combine_chunks() for column in table.columns], "Parquet", index=index)
