"""The files that a report may write into a folder. Whatever else is there is the user's."""

from pathlib import Path

from ..config import Config
from ..kinds import describe

_SIGNATURE = b"claim,verdict,finding,statement,"
# Release 1.0 wrote no claims.csv, and only files with these stems.
_FIRST_STEMS = ("report", "table1", "slopes", "mip", "pmedian", "study", "large")
_FIRST_FIGURES = ("generator", "scaling", "mip", "prediction", "profile", "study", "large")


def derived_names(config: Config) -> set[str]:
    used = {experiment.kind for experiment in config.experiments}
    kinds = [describe(name) for name in used]
    files = {"report.md", "report.tex", "report.html", "claims.csv", *(name for kind in kinds for name in kind.files)}
    figures = {"prediction", *(name for kind in kinds for name in kind.figures)}
    if any(kind.in_paper for kind in kinds):
        figures.add("generator")
    if used & {"scaling", "mip"}:
        figures.add("figure2")
        files.add("figures/figure2.csv")
    return files | {f"figures/{name}.{suffix}" for name in figures for suffix in ("png", "pdf")}


def own_names(folder: Path, derived: set[str], holds_records: bool) -> set[str]:
    """Those of ``derived`` that cannot be a user's own files, since a report has claimed them in this folder."""
    claims = folder / "claims.csv"
    if claims.is_file() and claims.read_bytes().startswith(_SIGNATURE):
        return derived
    first = {*_FIRST_STEMS, *(f"figures/{name}" for name in _FIRST_FIGURES)}
    return {name for name in derived if holds_records and name.rpartition(".")[0] in first}
