"""CSV files, at full precision."""

import csv
import io
import json
import math
from collections.abc import Mapping, Sequence
from statistics import fmean, median, stdev

from ..analysis.cases import Case, Runs, finished
from ..analysis.frame import option_columns
from .escape import csv_cell


def to_csv(rows: Sequence[Mapping[str, object]], options: Sequence[Mapping[str, object]] = ()) -> str:
    """``options`` holds the solver's options for each row, and gives a further column for each."""
    columns = option_columns(options, taken=rows[0])
    writer = csv.writer(buffer := io.StringIO(), lineterminator="\n")
    writer.writerow(map(_cell, [*rows[0], *columns.values()]))
    for row, own in zip(rows, options or [{}] * len(rows), strict=True):
        writer.writerow(map(_cell, [*row.values(), *map(own.get, columns)]))
    return buffer.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, list | dict):
        return json.dumps(value)
    return csv_cell(value) if isinstance(value, str) else value


def cases_csv(cases: list[Case]) -> str:
    """A line for each solver on each case."""
    cells = [(case, runs) for case in cases for runs in case.runs.values()]
    return to_csv([_line(case, runs) for case, runs in cells], [runs.typical.options for _, runs in cells])


def agreement(case: Case, runs: Runs) -> str | None:
    """How our objective stands to the paper's, to its printed digits."""
    printed = case.printed_for(runs)
    if printed is None or runs.median is None:
        return None
    side = printed.compare(runs.median)
    if side and printed.lies_within(runs.objectives):
        return "in range"
    return {0: "equal", -1: "lower", 1: "higher"}[side]


def _line(case: Case, runs: Runs) -> dict[str, object]:
    record, printed, middle = runs.typical, case.printed_for(runs), runs.median
    return {
        "experiment": record.experiment,
        "dataset": record.dataset,
        "n": case.sample.n,
        "d": case.sample.d,
        "k": record.k,
        "metric": case.sample.metric,
        "solver": record.solver,
        "label": record.label,
        "status": record.status,
        "objective": middle,
        "seconds": runs.seconds,
        "runs": len(runs.records),
        "finished": len(runs.done),
        "best": min(runs.objectives, default=None),
        "worst": max(runs.objectives, default=None),
        "optimum": case.optimum,
        "gap": case.gap(middle),
        "hits": None if middle is None or case.optimum is None else runs.hits(case.optimum),
        "unfinished_objective": None if runs.done else record.objective,
        "lower_bound": record.lower_bound,
        "predicted_seconds": record.predicted_seconds,
        "peak_memory_bytes": record.peak_memory_bytes,
        "paper_objective": printed and printed.objective,
        "paper_seconds": printed and printed.seconds,
        "paper_agreement": agreement(case, runs),
        "known_optimum": case.known and case.known.objective,
        "fingerprint_matches": case.sample.fingerprint_matches,
        "backend": record.backend,
        "reason": next((r.reason for r in runs.records if not finished(r)), None),
        "best_lower_bound": case.bound,
        "gap_to_bound": case.gap_to_bound(middle),
        "threads": record.threads,
        **{field: runs.median_of(field) for field in ("cpu_seconds", "ari", "nmi")},
        "scale": case.sample.scale or "none",
        "median_objective": middle,
        "median_seconds": runs.seconds,
        **_gaps_in_percent(case, runs),
    }


def _gaps_in_percent(case: Case, runs: Runs) -> dict[str, float | None]:
    """Over the finished seeds, where an optimum was proven."""
    gaps = [100 * gap for gap in map(case.gap, runs.objectives) if gap is not None]
    return {
        "median_gap_percent": median(gaps) if gaps else None,
        "mean_gap_percent": fmean(gaps) if gaps else None,
        "sd_gap_percent": stdev(gaps) if len(gaps) > 1 and math.isfinite(max(gaps)) else None,
    }
