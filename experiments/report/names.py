"""The files that a report may write into a results folder. Whatever else is there is the user's."""

from ..config import Config
from ..kinds import describe


def derived_names(config: Config) -> set[str]:
    kinds = [describe(experiment.kind) for experiment in config.experiments]
    files = {"report.md", "report.tex", "report.html", *(name for kind in kinds for name in kind.files)}
    figures = {"prediction", *(name for kind in kinds for name in kind.figures)}
    if any(kind.in_paper for kind in kinds):
        figures.add("generator")
    return files | {f"figures/{name}.{suffix}" for name in figures for suffix in ("png", "pdf")}
