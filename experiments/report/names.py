"""The files that a report may write into a folder. Whatever else is there is the user's."""

from collections.abc import Collection

from ..config import Config
from ..kinds import describe


def derived_names(config: Config) -> set[str]:
    return names_of({experiment.kind for experiment in config.experiments})


def names_of(used: Collection[str]) -> set[str]:
    """For these kinds of experiment."""
    kinds = [describe(name) for name in used]
    files = {"report.md", "report.tex", "report.html", "claims.csv", *(name for kind in kinds for name in kind.files)}
    figures = {"prediction", *(name for kind in kinds for name in kind.figures)}
    if any(kind.in_paper for kind in kinds):
        figures.add("generator")
    if "scaling" in used or "mip" in used:
        figures.add("figure2")
        files.add("figures/figure2.csv")
    return files | {f"figures/{name}.{suffix}" for name in figures for suffix in ("png", "pdf")}
