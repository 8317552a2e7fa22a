"""``--plot``: the clusters and their medoids, or a sweep over K."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from PIL import Image

from ekm.solution import Floats, Indices, Status

from ...files import replacing
from ...page import style
from ...page.escape import plot_text
from ...tables.dataset import Dataset
from ...tables.reader import Loaded
from .result import Solved, distances_among, sample

_MOST_POINTS = 20_000
_MOST_FROM_MATRIX = 1500
_MOST_IN_LEGEND = 15
_LOOKS = 56  # after so many clusters, the pairs of a colour and a marker repeat
_WIDTH, _HEIGHT, _SWEEP_HEIGHT = 7.0, 4.8, 3.2  # inches


def is_plot(path: Path) -> bool:
    """By its size, and by what matplotlib would not do unasked: use a palette, or leave out the date."""
    if path.suffix.lower() == ".png":
        try:
            with Image.open(path) as image:
                size = [side / image.info["dpi"][0] for side in image.size] if image.mode == "P" else [0.0, 0.0]
        except (OSError, KeyError):
            return False
    else:
        content = path.read_bytes()
        box = re.search(rb'(?:/MediaBox \[ |viewBox=")0 0 ([\d.]+) ([\d.]+)', content)
        if not box or b"Matplotlib" not in content or re.search(rb"/CreationDate|<dc:date>", content):
            return False
        size = [float(points) / 72 for points in box.groups()]
    return any(np.allclose(size, (_WIDTH, height), atol=0.01) for height in (_HEIGHT, _SWEEP_HEIGHT))


def write_plot(path: Path, results: list[Solved], sweep: bool) -> None:
    with style.figure(_WIDTH, _SWEEP_HEIGHT if sweep else _HEIGHT) as figure, replacing(path) as scratch:
        if sweep:
            _draw_sweep(figure, results)
        else:
            _draw_clusters(figure, results[0])
        scratch.write_bytes(style.encode(figure, path.suffix[1:].lower()))


def _name(result: Solved) -> str:
    return plot_text(Path(result.loaded.dataset.name).name)


def _draw_sweep(figure: Figure, results: list[Solved]) -> None:
    left, right = figure.subplots(1, 2)
    ks = np.array([result.k for result in results])
    objectives = np.array([result.solution.objective for result in results])
    left.plot(ks, objectives, **style.series(0))
    unproven = np.array([result.solution.status is not Status.OPTIMAL for result in results])
    if unproven.any():
        left.plot(ks[unproven], objectives[unproven], "o", color=style.COLOURS[0], mfc="white", label="not proven")
        left.legend()
    right.plot(ks, np.array([result.silhouette for result in results], dtype=float), **style.series(1))
    for axes, label in ((left, "objective" if unproven.any() else "proven objective"), (right, "mean silhouette")):
        axes.set(xlabel="K", ylabel=label)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.suptitle(_name(results[0]))


def _draw_clusters(figure: Figure, result: Solved) -> None:
    solution, axes = result.solution, figure.subplots()
    shown, places, names = _plane(result)
    points, medoids = np.split(places, [len(shown)])
    labels, sizes = solution.labels[shown], result.sizes
    area = float(np.clip(8000 / len(shown), 2, 22))
    for cluster in range(min(result.k, _LOOKS)):
        look = style.series(cluster)
        label = f"{cluster} ({sizes[cluster]:,} rows)" if result.k <= _MOST_IN_LEGEND else None
        x, y = points[labels % _LOOKS == cluster].T
        axes.scatter(x, y, s=area, c=look["color"], marker=look["marker"], alpha=0.7, lw=0, label=label)
    if len(medoids):
        x, y = medoids.T
        size = 170 if result.k <= _MOST_IN_LEGEND else float(np.clip(5000 / result.k, 1, 50))
        axes.scatter(x, y, s=size, marker="*", c="white", edgecolors="black", lw=min(1, size / 50), label="medoid")
    if axes.get_legend_handles_labels()[0]:
        for handle in figure.legend(loc="outside right upper", handlelength=1).legend_handles[: result.k]:
            handle.set_sizes([30])  # type: ignore[union-attr]
    proof = "proven optimal" if solution.status is Status.OPTIMAL else "not proven"
    title = f"{_name(result)}: K = {result.k}, objective {solution.objective:.8g} ({proof})"
    if len(shown) < len(solution.labels):
        title += f"\n{len(shown):,} of {len(solution.labels):,} rows drawn"
    axes.set(title=title, xlabel=plot_text(names[0]), ylabel=plot_text(names[1]))


class Plane(NamedTuple):
    shown: Indices  # the points to draw
    places: Floats  # theirs, and then the medoids' if those have any
    names: list[str]  # of the axes


def _plane(result: Solved) -> Plane:
    loaded, sites, medoids = result.loaded, result.sites, result.solution.medoids
    values = loaded.dataset.values
    if loaded.metric == "precomputed":
        return _plane_of_costs(loaded.dataset, medoids)
    shown = sample(len(values), _MOST_POINTS)
    if loaded.metric == "gower" or len(loaded.used) > 2:
        return _principal_components(shown, np.vstack([values[shown], sites.dataset.values[medoids]]))
    used = loaded.used[::-1] if loaded.metric == "haversine" else loaded.used
    places = np.vstack([_as_written(loaded, shown), _as_written(sites, medoids)])
    return Plane(shown, places, [*map(loaded.table.name, used), "row"])


def _plane_of_costs(dataset: Dataset, medoids: Indices) -> Plane:
    values = dataset.values
    shown = sample(len(values), _MOST_FROM_MATRIX)
    medoids = medoids[sample(len(medoids), _MOST_FROM_MATRIX)]
    rows = np.append(shown, medoids) if values.shape[0] == values.shape[1] else shown
    if (among := distances_among(dataset, rows)) is None:
        highest = values.max(where=values < np.inf, initial=0.0)
        return _principal_components(shown, np.minimum(values[rows], highest))
    squares = ((among + among.T) / 2) ** 2
    inner = (squares.mean(0) + squares.mean(1, keepdims=True) - squares - squares.mean()) / 2
    lengths, directions = np.linalg.eigh(inner)
    places = _two_columns(directions[:, ::-1] * np.sqrt(np.maximum(lengths[::-1], 0)))
    return Plane(shown, places, ["principal coordinate 1", "principal coordinate 2"])


def _principal_components(shown: Indices, rows: Floats) -> Plane:
    """Those of the points. The medoids, whose rows follow, are projected on them."""
    centred = rows - rows[: len(shown)].mean(0)
    _, spread, directions = np.linalg.svd(centred[: len(shown)], full_matrices=False)
    shares = np.append(spread**2 / (np.sum(spread**2) or 1), 0)
    names = [f"principal component {i + 1} ({shares[i]:.0%} of variance)" for i in range(2)]
    return Plane(shown, _two_columns(centred @ directions[:2].T), names)


def _as_written(loaded: Loaded, points: Indices) -> Floats:
    """In the user's units, whatever --scale did. A map has longitude across, and one column has the row upward."""
    rows = points if loaded.dataset.rows is None else loaded.dataset.rows[points]
    used = loaded.used[::-1] if loaded.metric == "haversine" else loaded.used
    columns = [loaded.table.numbers[j] for j in used]
    filled = [np.where(np.isnan(column[rows]), np.nanmedian(column), column[rows]) for column in columns]
    return np.column_stack([*filled, rows])[:, :2]


def _two_columns(points: Floats) -> Floats:
    return np.column_stack([points[:, :2], np.zeros(len(points))])[:, :2]
