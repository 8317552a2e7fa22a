"""CSV files, at full precision."""

import csv
import io
from collections.abc import Mapping, Sequence

from ..analysis.cases import Case, Runs, finished, gap
from .escape import csv_cell


def to_csv(rows: Sequence[Mapping[str, object]]) -> str:
    writer = csv.writer(buffer := io.StringIO(), lineterminator="\n")
    writer.writerow(rows[0])
    writer.writerows([csv_cell(v) if isinstance(v, str) else v for v in row.values()] for row in rows)
    return buffer.getvalue()


def cases_csv(cases: list[Case]) -> str:
    """A line for each solver on each case."""
    return to_csv([_line(case, label, runs) for case in cases for label, runs in case.runs.items()])


def agreement(case: Case, runs: Runs) -> str | None:
    """How our objective stands to the paper's, to its printed digits."""
    printed = case.printed_for(runs)
    if printed is None or runs.median is None:
        return None
    side = printed.compare(runs.median)
    if side and printed.compare(runs.objectives[0]) <= 0 <= printed.compare(runs.objectives[-1]):
        return "in range"
    return {0: "equal", -1: "lower", 1: "higher"}[side]


def _line(case: Case, label: str, runs: Runs) -> dict[str, object]:
    record, printed, middle = runs.typical, case.printed_for(runs), runs.median
    return {
        "experiment": record.experiment,
        "dataset": record.dataset,
        "n": case.sample.n,
        "d": case.sample.d,
        "k": record.k,
        "metric": case.sample.metric,
        "solver": record.solver,
        "label": label,
        "status": record.status,
        "objective": middle,
        "seconds": runs.seconds,
        "runs": len(runs.records),
        "finished": len(runs.done),
        "best": min(runs.objectives, default=None),
        "worst": max(runs.objectives, default=None),
        "optimum": case.optimum,
        "gap": None if middle is None or case.optimum is None else gap(middle, case.optimum),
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
    }
