"""The files that a report may write into a folder. Whatever else is there is the user's."""

from pathlib import Path

from ..config import Config
from ..kinds import KINDS, describe

MANIFEST = ".ekm-report"  # the names that the last report wrote here, one a line
# A folder of format 1 may have no such list. Its report has only files with these stems.
_FIRST_STEMS = ("report", "table1", "slopes", "mip", "pmedian", "study", "large")
_FIRST_FIGURES = ("generator", "scaling", "mip", "prediction", "profile", "study", "large")


def derived_names(config: Config) -> set[str]:
    return _names({experiment.kind for experiment in config.experiments})


def _names(used: set[str]) -> set[str]:
    kinds = [describe(name) for name in used]
    files = {"report.md", "report.tex", "report.html", "claims.csv", *(name for kind in kinds for name in kind.files)}
    figures = {"prediction", *(name for kind in kinds for name in kind.figures)}
    if any(kind.in_paper for kind in kinds):
        figures.add("generator")
    if used & {"scaling", "mip"}:
        figures.add("figure2")
        files.add("figures/figure2.csv")
    return files | {f"figures/{name}.{suffix}" for name in figures for suffix in ("png", "pdf")}


def own_names(folder: Path, config: Config, holds_records: bool) -> set[str]:
    """The files in this folder that an earlier report wrote."""
    manifest = folder / MANIFEST
    if manifest.is_file():
        return _names(set(KINDS)).intersection(manifest.read_text("utf-8", "replace").splitlines())
    derived = derived_names(config) if holds_records else set()  # a run reserves these before its first job
    first = {*_FIRST_STEMS, *(f"figures/{name}" for name in _FIRST_FIGURES)}
    return {name for name in derived if name.rpartition(".")[0] in first}
