"""Records as one pandas table."""

from dataclasses import fields

import pandas as pd

from ..records.record import Record


def to_frame(records: list[Record]) -> pd.DataFrame:
    """One row for each job."""
    return pd.DataFrame([vars(record) for record in records], columns=[field.name for field in fields(Record)])
