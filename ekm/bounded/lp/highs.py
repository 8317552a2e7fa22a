"""Handing sparse models to HiGHS."""

from typing import Any

import numpy as np

from ...solution import Floats, Indices, Mask


def new_model(costs: Floats, upper: Floats, **options: Any) -> Any:
    """A silent solver with these columns, each at least 0, and no rows."""
    import highspy  # most searches end without it

    model: Any = highspy.Highs()  # type: ignore[no-untyped-call,unused-ignore]
    for name, value in {"output_flag": False, **options}.items():
        model.setOptionValue(name, value)
    nothing = np.empty(0, dtype=np.int32)
    model.addCols(len(costs), costs, np.zeros(len(costs)), upper, 0, nothing, nothing, np.empty(0))
    return model


def add_sum(model: Any, columns: Indices, lower: float, upper: float) -> None:
    model.addRow(lower, upper, len(columns), columns.astype(np.int32), np.ones(len(columns)))


def add_covers(model: Any, slacks: Indices, starts: Indices, columns: Indices, values: Floats, lower: Floats) -> None:
    """Rows that each say: its slack column, plus its sparse sum, is at least ``lower``."""
    columns = np.insert(columns, starts, slacks).astype(np.int32)
    values = np.insert(values, starts, 1.0)
    starts = (starts + np.arange(len(starts))).astype(np.int32)
    model.addRows(len(lower), lower, np.full(len(lower), np.inf), len(values), starts, columns, values)


def set_basis(model: Any, columns: Mask, rows: Mask) -> None:
    """These are basic, and all others are at their lower bounds."""
    import highspy

    statuses = highspy.HighsBasisStatus.kLower, highspy.HighsBasisStatus.kBasic
    basis: Any = highspy.HighsBasis()
    basis.col_status = [statuses[is_basic] for is_basic in columns.tolist()]
    basis.row_status = [statuses[is_basic] for is_basic in rows.tolist()]
    basis.valid, basis.alien = True, False
    model.setBasis(basis)


def basic_rows(model: Any) -> Mask:
    import highspy

    return np.array([status == highspy.HighsBasisStatus.kBasic for status in model.getBasis().row_status])


def status_of(model: Any) -> str:
    return str(model.getModelStatus().name)
