"""A solution in the terms of the user's file, as text and as JSON."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ekm.distances import distances, fitted_parameters
from ekm.solution import TRUSTED_MIP, Floats, Indices, Solution, Status, Stop

from ..tables.classes import agreement
from ..tables.dataset import Dataset
from ..tables.reader import Loaded
from ..text import listing, terminal

SILHOUETTE_POINTS = 5000
_SHOWN_COLUMNS = 16
_STOPS = {Stop.TIME_LIMIT: "time limit reached", Stop.INTERRUPT: "interrupted", Stop.GAP: "gap reached"}


@dataclass(frozen=True)
class Result:
    loaded: Loaded
    sites: Loaded  # the file that holds the medoids: the same, or that of the candidates
    solution: Solution

    @property
    def k(self) -> int:
        return len(self.solution.medoids)

    @property
    def medoids(self) -> list[int]:
        return self.sites.dataset.in_file(self.solution.medoids)

    @property
    def sizes(self) -> list[int]:
        return [int(size) for size in np.bincount(self.solution.labels, minlength=self.k)]

    @property
    def weights(self) -> list[float] | None:
        """The total of each cluster."""
        weights = self.loaded.dataset.weights
        return None if weights is None else np.bincount(self.solution.labels, weights, self.k).tolist()

    @property
    def labels(self) -> Indices:
        """The cluster of each row of the table, or -1 for a row that was dropped."""
        labels, rows = np.full(len(self.loaded.table), -1), self.loaded.dataset.rows
        labels[slice(None) if rows is None else rows] = self.solution.labels
        return labels

    @property
    def medoids_are_rows(self) -> bool:
        """The medoids of a cost matrix are columns. A graph's table lists its nodes."""
        return self.loaded.dataset.metric != "precomputed" or not self.loaded.used

    @cached_property
    def silhouette(self) -> float | None:
        from sklearn.metrics import silhouette_score

        chosen = sample(len(self.solution.labels), SILHOUETTE_POINTS)
        labels = self.solution.labels[chosen]
        matrix = distances_among(self.loaded.dataset, chosen) if 1 < len(np.unique(labels)) < len(labels) else None
        return None if matrix is None else float(silhouette_score(matrix, labels, metric="precomputed"))

    @cached_property
    def scores(self) -> dict[str, float]:
        """ARI and NMI, if any classes are known."""
        found = agreement(self.loaded.dataset.target, self.solution.labels)
        return asdict(found) if found else {}

    @property
    def verdict(self) -> str:
        solution = self.solution
        if solution.status is Status.OPTIMAL:
            trusted = solution.backend.endswith(TRUSTED_MIP)
            return "proven optimal, trusting the bounds of HiGHS's MIP solver" if trusted else "proven optimal"
        why = _STOPS[solution.stopped] if solution.stopped else f"{solution.solver} gives no proof"
        if solution.fallback:
            why += (
                f"; {solution.solver} had no answer yet, so this is a greedy fallback and may be far from the optimum"
            )
        if not solution.lower_bound:  # a bound of 0 says nothing
            return f"not proven: {why}"
        trust = ", trusting HiGHS's MIP solver" if solution.backend.endswith(TRUSTED_MIP) else ""
        return f"not proven: {why}; the optimum is at least {solution.lower_bound:.12g}{trust}"

    def as_json(self) -> dict[str, Any]:
        dataset, table, solution = self.loaded.dataset, self.sites.table, self.solution
        has_lines = table.lines is not None and self.medoids_are_rows
        return {
            "n": len(dataset.values),
            "d": len(self.loaded.used) or len(dataset.values),
            "k": self.k,
            "medoids": self.medoids,
            "lines": np.asarray(table.lines)[self.medoids].tolist() if has_lines else None,
            "sizes": self.sizes,
            **({} if self.weights is None else {"weights": self.weights}),
            "objective": solution.objective,
            "lower_bound": solution.lower_bound,
            "status": solution.status,
            "stopped": solution.stopped,
            "seconds": solution.seconds,
            "solver": solution.solver,
            "backend": solution.backend,
            "fallback": solution.fallback,
            "metric": self.loaded.metric,
            "columns": [self.loaded.table.name(j) for j in self.loaded.used],
            "warnings": list(dict.fromkeys([*dataset.warnings, *self.sites.dataset.warnings])),
            **self.scores,
        }

    def as_text(self) -> str:
        table, solution = self.sites.table, self.solution
        columns: dict[str, list[Any]] = {"cluster": list(range(self.k)), "size": self.sizes}
        if self.weights is not None:
            columns["total weight"] = [f"{weight:.12g}" for weight in self.weights]
        if self.medoids_are_rows:
            columns["row"] = self.medoids
            if table.lines is not None:
                columns["line"] = table.lines[self.medoids].tolist()
            shown = range(min(len(table.names), _SHOWN_COLUMNS))
            own = [[table.name(j), *(table.cell(row, j) for row in self.medoids)] for j in shown]
            own += [["..."] * (self.k + 1)] if len(table.names) > len(shown) else []
        else:
            columns["candidate"] = self.medoids
            own = [["name", *(table.name(self.loaded.used[j]) for j in self.medoids)]]
        scores = ", ".join(f"{name.upper()} {score:.4f}" for name, score in self.scores.items())
        return "\n".join(
            [
                aligned([[name, *cells] for name, cells in columns.items()] + own),
                "",
                f"objective {solution.objective:.12g} ({self.verdict})",
                f"N = {len(solution.labels):,}, K = {self.k}, {self.loaded.metric}, "
                f"solved by {solution.solver} in {solution.seconds:.3g} s",
                *([f"against the known classes: {scores}"] if scores else []),
            ]
        )


def sweep_json(results: list[Result]) -> dict[str, Any]:
    n = len(results[0].solution.labels)
    sweep = [result.as_json() | {"silhouette": result.silhouette} for result in results]
    return {"n": n, "silhouette_points": min(n, SILHOUETTE_POINTS), "sweep": sweep}


def sweep_text(results: list[Result]) -> str:
    rows = [("K", "objective", "silhouette", *map(str.upper, results[0].scores), "sizes", "status")]
    for result in results:
        scores = ["-" if score is None else f"{score:.4f}" for score in (result.silhouette, *result.scores.values())]
        rows.append(
            (str(result.k), f"{result.solution.objective:.12g}", *scores, listing(result.sizes), result.verdict)
        )
    text = aligned([list(column) for column in zip(*rows, strict=True)])
    if scored := [(result.silhouette, -result.k) for result in results if result.silhouette is not None]:
        sampled = len(results[0].solution.labels) > SILHOUETTE_POINTS
        text += f"\n\nThe silhouette is highest at K = {-max(scored)[1]}"
        text += f" (estimated from {SILHOUETTE_POINTS:,} random rows)." if sampled else "."
    return text


def aligned(columns: list[list[Any]]) -> str:
    cells = [[terminal(str(cell)) for cell in column] for column in columns]
    padded = [[cell.ljust(min(40, max(map(len, column)))) for cell in column] for column in cells]
    return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))


def sample(n: int, most: int) -> Indices:
    return np.arange(n) if n <= most else np.sort(np.random.RandomState(0).choice(n, most, replace=False))


def distances_among(dataset: Dataset, chosen: Indices) -> Floats | None:
    """Distances, not their squares, between some of the points. None where the costs are not distances."""
    if dataset.metric == "precomputed":
        values = dataset.values
        square = values.shape[0] == values.shape[1] and not np.diagonal(values).any() and values.min() >= 0
        return values[np.ix_(chosen, chosen)] if square and values.max() < np.inf else None
    metric = "euclidean" if dataset.metric == "sqeuclidean" else dataset.metric
    points = dataset.values[chosen]
    matrix = distances(points, points, metric, **fitted_parameters(dataset.values, metric))
    np.fill_diagonal(matrix, 0)
    return np.maximum(matrix, 0, out=matrix)
