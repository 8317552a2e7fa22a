"""Rebuild everything that a results folder derives from its records and its saved config."""

from collections.abc import Sequence
from pathlib import Path

from ..analysis.contradictions import contradictions
from ..analysis.results import organise
from ..analysis.selection import select
from ..config import load_saved
from ..page import style
from ..running.store import read_records
from ..text import listing
from .compose import Report, compose
from .names import derived_names
from .privacy import mailable
from .writing import write

__all__ = ["Report", "build_report"]


def build_report(
    folder: str | Path,
    *,
    out: Path | None = None,
    style_file: Path | None = None,
    solvers: Sequence[str] = (),
    datasets: Sequence[str] = (),
) -> Report:
    """Write the tables, figures and reports of ``folder``, there or in ``out``, and remove those that are stale."""
    results = organise([mailable(record) for record in read_records(folder)], load_saved(folder))
    remarks = [f"This report is limited to {listing([*solvers, *datasets])}."] if solvers or datasets else []
    with style.applied(style.read_style(style_file) if style_file else None):
        report = compose(select(results, solvers, datasets), contradictions(results.records), remarks)
    target = out or Path(folder)
    if target.exists() and not target.is_dir():
        raise ValueError(f"{target} is a file; --out needs a folder")
    holds_records = target.exists() and target.samefile(folder)
    write(report.files, target, derived_names(results.config) if holds_records else set())
    return report
