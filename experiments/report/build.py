"""Rebuild everything that a results folder derives from its records and its saved config."""

from collections.abc import Sequence
from pathlib import Path

from ..analysis.contradictions import contradictions
from ..analysis.results import Results, load
from ..analysis.selection import focused, select
from ..page import style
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
    focus: str | None = None,
) -> Report:
    """Write the tables, figures and reports of ``folder``, there or in ``out``, and remove those that are stale."""
    results = load(folder, mailable)
    remarks = [f"This report is limited to {listing([*solvers, *datasets])}."] if solvers or datasets else []
    shown = select(results, solvers, datasets)
    with style.applied(style.read_style(style_file) if style_file else None, _drawn_together(results)):
        report = compose(shown if focus is None else focused(shown, focus), contradictions(results.records), remarks)
    target = out or Path(folder)
    if target.exists() and not target.is_dir():
        raise ValueError(f"{target} is a file; --out needs a folder")
    holds_records = target.exists() and target.samefile(folder)
    write(report.files, target, derived_names(results.config) if holds_records else set())
    return report


def _drawn_together(results: Results) -> list[list[str]]:
    """The labels of each kind of experiment. They come from the whole folder, so that a selection keeps its colours."""
    kinds = dict.fromkeys(part.kind for part in results.parts)
    return [list(dict.fromkeys(record.label for record in results.records_of(kind))) for kind in kinds]
