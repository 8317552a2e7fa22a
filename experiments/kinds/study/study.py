"""One study experiment, and the figures that its tables and plots share."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from ...analysis import gaps
from ...analysis.cases import group, heuristics
from ...analysis.ranks import Ranking, rank
from ...analysis.results import Part
from ...analysis.titles import experiment_title, solver_titles


@dataclass(frozen=True)
class Sweep:
    """One option of one solver, whose values differ between its labels."""

    solver: str  # or the label of its grid
    option: str
    settings: dict[str, dict[str, Any]]  # by label, the options that vary


@dataclass(frozen=True)
class Study:
    part: Part

    @cached_property
    def title(self) -> str:
        return experiment_title(self.part)

    @cached_property
    def titles(self) -> dict[str, str]:
        """Of the solvers, by label."""
        return solver_titles(self.part.records)

    @cached_property
    def heuristics(self) -> list[str]:
        return heuristics(self.part.cases)

    @property
    def focus(self) -> str | None:
        return self.part.experiment.focus if self.part.experiment else None

    @cached_property
    def jobs(self) -> pd.DataFrame:
        return gaps.jobs(self.part.cases)

    @cached_property
    def cells(self) -> pd.DataFrame:
        return gaps.cells(self.jobs)

    @cached_property
    def common(self) -> pd.DataFrame:
        return gaps.common_cases(self.cells, self.heuristics)

    @cached_property
    def common_jobs(self) -> pd.DataFrame:
        return self.jobs.merge(self.common[[*gaps.CASE, "label"]])

    @cached_property
    def compared_sets(self) -> dict[str, str]:
        """The title of each data set that a heuristic finished, by its name."""
        finished = set(self.cells.dataset[self.cells.label.isin(self.heuristics)])
        return {case.name: case.marked_name for case in self.part.cases if case.name in finished}

    @cached_property
    def summary(self) -> pd.DataFrame:
        """By label, over the common cases."""
        return gaps.summarise(self.common, ["label"])

    @cached_property
    def by_k(self) -> pd.DataFrame:
        """By label and K, over the common cases with a proven optimum."""
        proven = self.common[self.common.reference == gaps.Reference.OPTIMUM]
        return gaps.summarise(
            proven[proven.label.isin(self.heuristics)].sort_values("k", kind="stable"), ["label", "k"]
        )

    @cached_property
    def ranking(self) -> Ranking | None:
        return rank(self.common[self.common.label.isin(self.heuristics)], self.focus)

    @cached_property
    def sweeps(self) -> list[Sweep]:
        found = []
        compared = (record for record in self.part.records if record.label in self.summary.index)
        families = group(compared, lambda record: (record.solver, self.part.swept_from.get(record.label)))
        for (solver, grid), records in families.items():
            options = {record.label: record.options for record in records}
            first, *others = options.values()
            varied = [
                key for key in first if all(key in o for o in others) and any(o[key] != first[key] for o in others)
            ]
            settings = {label: {key: own[key] for key in varied} for label, own in options.items()}
            found += [Sweep(grid or solver, key, settings) for key in varied]
        return found
