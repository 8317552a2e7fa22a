"""A solution in the terms of the user's file, as text and as JSON."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ekm.distances.pairwise import distances, fitted_parameters
from ekm.solution import Floats, Indices, Solution, Status, Stop

from ...tables.classes import agreement
from ...tables.dataset import Dataset
from ...tables.dominance import Dominance, dominance
from ...tables.numbers import Cells, as_text
from ...tables.reader import Loaded
from ...text import listing, terminal

SILHOUETTE_POINTS = 5000
_SHOWN_COLUMNS = 16
_STOPS = {Stop.TIME_LIMIT: "time limit reached", Stop.INTERRUPT: "interrupted", Stop.GAP: "gap reached"}


@dataclass(frozen=True)
class Solved:
    loaded: Loaded
    sites: Loaded  # the file that holds the medoids: the same, or that of the candidates
    solution: Solution

    @property
    def k(self) -> int:
        return len(self.solution.medoids)

    @cached_property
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
    def ids(self) -> list[str] | None:
        known = self.sites.ids
        return known and [known[medoid] for medoid in self.medoids]

    @property
    def medoid_names(self) -> list[str] | list[int]:
        return self.ids or self.medoids

    @cached_property
    def dominance(self) -> Dominance | None:
        if self.loaded.dataset.metric == "precomputed":
            return None
        return dominance(self.loaded.dataset, self.sites.dataset.values[self.solution.medoids], self.solution.labels)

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
            trusted = solution.trusted_mip
            return "proven optimal, trusting the bounds of HiGHS's MIP solver" if trusted else "proven optimal"
        why = _STOPS[solution.stopped] if solution.stopped else f"{solution.solver} gives no proof"
        if solution.fallback:
            why += (
                f"; {solution.solver} had no answer yet, so this is a greedy fallback and may be far from the optimum"
            )
        if not solution.lower_bound:  # a bound of 0 says nothing
            return f"not proven: {why}"
        trust = ", trusting HiGHS's MIP solver" if solution.trusted_mip else ""
        return f"not proven: {why}; the optimum is at least {solution.lower_bound:.12g}{trust}"

    def as_json(self) -> dict[str, Any]:
        dataset, table, solution = self.loaded.dataset, self.sites.table, self.solution
        notes = (*dataset.notes, *self.sites.dataset.notes)
        has_lines = table.lines is not None and self.loaded.candidates_are_rows
        return {
            "n": len(dataset.values),
            "d": len(self.loaded.used) or len(dataset.values),
            "k": self.k,
            "medoids": self.medoids,
            "ids": self.ids,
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
            "left_out": self.loaded.left_out,
            "dominant": self.dominance and self.dominance._asdict(),
            "warnings": list(dict.fromkeys(str(note) for note in notes if note.is_warning)),
            **self.scores,
        }

    def _few_columns(self) -> list[int]:
        """Of a wide table, those that tell its rows apart: the ids, and the first that are no features."""
        others = sorted(set(range(len(self.sites.table.names))) - set(self.sites.used))
        return list(dict.fromkeys([*self.sites.id_columns, *others]))[: _SHOWN_COLUMNS // 4]

    def as_text(self) -> str:
        table, solution = self.sites.table, self.solution
        columns: dict[str, list[Any]] = {"cluster": list(range(self.k)), "size": self.sizes}
        if self.weights is not None:
            columns["total weight"] = [f"{weight:.12g}" for weight in self.weights]
        if self.loaded.candidates_are_rows:
            columns["row"] = self.medoids
            if table.lines is not None:
                columns["line"] = table.lines[self.medoids].tolist()
            shown = range(len(table.names)) if len(table.names) <= _SHOWN_COLUMNS else self._few_columns()
            own = [[table.name(j), *_cells(table.columns[j], self.medoids)] for j in shown]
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
                *_dominance_line([self]),
            ]
        )


def sweep_json(results: list[Solved]) -> dict[str, Any]:
    n = len(results[0].solution.labels)
    sweep = [result.as_json() | {"silhouette": result.silhouette} for result in results]
    return {"n": n, "silhouette_points": min(n, SILHOUETTE_POINTS), "sweep": sweep}


def sweep_text(results: list[Solved]) -> str:
    rows = [("K", "objective", "silhouette", *map(str.upper, results[0].scores), "sizes", "medoids", "status")]
    for result in results:
        scores = ["-" if score is None else f"{score:.4f}" for score in (result.silhouette, *result.scores.values())]
        clusters = listing(result.sizes), listing(result.medoid_names)
        rows.append((str(result.k), f"{result.solution.objective:.12g}", *scores, *clusters, result.verdict))
    text = aligned([list(column) for column in zip(*rows, strict=True)])
    if scored := [(result.silhouette, -result.k) for result in results if result.silhouette is not None]:
        sampled = len(results[0].solution.labels) > SILHOUETTE_POINTS
        text += f"\n\nThe silhouette is highest at K = {-max(scored)[1]}"
        text += f" (estimated from {SILHOUETTE_POINTS:,} random rows)." if sampled else "."
    return "\n".join([text, *_dominance_line(results)])


def _dominance_line(results: list[Solved]) -> list[str]:
    """For a sweep, of the first K at which there is any."""
    for result in results:
        if result.dominance:
            at = f" at K = {result.k}" if len(results) > 1 else ""
            return [f"{result.dominance}{at}; --scale standard would weigh the columns alike"]
    return []


def _cells(column: Cells, rows: list[int]) -> list[str]:
    return list(as_text(column.take(rows)).to_pylist())


def aligned(columns: list[list[Any]]) -> str:
    cells = [[terminal(str(cell)) for cell in column] for column in columns]
    widths = [min(40, max(map(len, column))) for column in cells]
    padded = [[cell.ljust(width) for cell in column] for column, width in zip(cells, widths, strict=True)]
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
