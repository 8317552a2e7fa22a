"""What was solved: how each of the user's data sets was read."""

from ...analysis.cases import Case, group
from ...analysis.results import Results
from ...page.document import Block, Heading, Section, Tabular, row
from ...tables.dominance import Dominance
from ...text import listing

_MOST_NAMES = 50


def section(results: Results) -> Section | None:
    described = (case for case in results.cases if case.sample.columns is not None)
    by_set = group(described, lambda case: (case.sample.dataset, case.sample.data_hash))
    if not by_set:
        return None
    rows, notes = [], []
    for cases in by_set.values():
        sample = cases[0].sample
        left_out = (f"{name} ({reason})" for name, reason in (sample.left_out or {}).items())
        columns = listing(sample.columns or [], _MOST_NAMES), listing(left_out, _MOST_NAMES) or "none"
        rows.append(row(sample.dataset, sample.metric, sample.scale, *columns))
        notes += [f"{sample.dataset}: {note}." for note in (*(sample.warnings or []), *_dominance(cases))]
    header = ["Data set", "Metric", "Scaling", "Columns used", "Left out"]
    table: list[Block] = [Tabular("How each data set was read.", header, rows, notes=notes)]
    return Section([Heading("What was solved"), *table], summary=table)


def _dominance(cases: list[Case]) -> list[str]:
    """In the best answer at the first K that has any."""
    for case in cases:
        answers = [record for runs in case.runs.values() for record in runs.done]
        best = min(answers, key=lambda record: record.objective or 0.0, default=None)
        if best and best.dominant_column and best.dominant_share:
            return [f"{Dominance(best.dominant_column, best.dominant_share)} at K = {best.k}"]
    return []
