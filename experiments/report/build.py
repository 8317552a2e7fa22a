"""Rebuild everything that a results folder derives from its records and its saved config."""

from collections.abc import Sequence
from pathlib import Path

from ..analysis.contradictions import contradictions
from ..analysis.results import load
from ..analysis.selection import select
from ..files import replacing
from ..page import style
from ..text import listing
from .compose import Report, compose
from .names import MANIFEST, own_names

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
    results = load(folder)
    remarks = [f"This report is limited to {listing([*solvers, *datasets])}."] if solvers or datasets else []
    with style.applied(style.read_style(style_file) if style_file else None):
        report = compose(select(results, solvers, datasets), contradictions(results.records), remarks)
    target = out or Path(folder)
    if target.exists() and not target.is_dir():
        raise ValueError(f"{target} is a file; --out needs a folder")
    holds_records = target.exists() and target.samefile(folder)
    _write(report.files, target, own_names(target, results.config, holds_records))
    return report


def _write(files: dict[str, bytes], folder: Path, own: set[str]) -> None:
    """Only the files in ``own`` are ever replaced or removed."""
    others = {name: folder / name for name in files.keys() - own}
    if taken := sorted(name for name, path in others.items() if path.exists() and path.read_bytes() != files[name]):
        raise ValueError(
            f"the report would overwrite {listing(taken)} in {folder}, which it did not write; "
            "move what is yours, or use ekm report --out"
        )
    for name in own - files.keys():
        (folder / name).unlink(missing_ok=True)
    manifest = "".join(f"{name}\n" for name in sorted(files)).encode()
    for name, content in {MANIFEST: manifest, **files}.items():
        with replacing(folder / name) as scratch:
            scratch.write_bytes(content)
