"""Scoring medoids outside the solver's process, on data that it cannot have changed."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

import ekm
from ekm.offers import Offer

from ..tables.dataset import Dataset
from ..tables.dominance import dominance
from .job import Job
from .record import PREPARATION, Record
from .trace import with_trace


def scored(record: Record, data: Dataset, offers: Sequence[Offer] = ()) -> Record:
    """From a record of the solver's medoids to one of the file's, with their objective, ARI, NMI and trace."""
    if record.medoids is None and not offers:
        return record
    assert record.k is not None
    problem = ekm.Problem.build(data.values, record.k, data.metric, data.weights)
    if offers:
        record = with_trace(record, problem, offers)
    if record.medoids is None:
        return record
    medoids = problem.checked(record.medoids, "the medoids")
    labels, objective = problem.score(medoids)
    if record.trace:  # a solver's process may have scored other data
        *earlier, (seconds, _, *bound) = record.trace
        record = replace(record, trace=[*earlier, [seconds, objective, *bound]])
    if record.columns and data.metric != "precomputed" and (largest := dominance(data, data.values[medoids], labels)):
        record = replace(record, dominant_column=largest.column, dominant_share=round(largest.share, 6))
    record = replace(record, objective=objective, medoids=data.in_file(medoids), ari=None, nmi=None)
    if data.target is None:
        return record
    from ..tables.classes import agreement

    found = agreement(data.target, labels)
    return replace(record, ari=found.ari, nmi=found.nmi) if found else record


def brought_up_to_date(old: Record, job: Job) -> Record | None:
    """An earlier record, described and scored as its set is now. None if the job must run again for that."""
    assert job.data is not None
    now = {key: getattr(job.task, key) for key in (*PREPARATION, "d", "target_hash")}
    if old.medoids is None or all(getattr(old, key) == value for key, value in now.items()):
        return old
    # Rows without values may have moved in the file since, and the stored row numbers with them.
    rows = job.data.in_file(range(len(job.data.values))) if job.data.metric != "precomputed" else None
    medoids = old.medoids if rows is None else np.flatnonzero(np.isin(rows, old.medoids)).tolist()
    if len(medoids) != old.k or old.objective is None:
        return None
    new = scored(replace(old, medoids=medoids, **now), job.data)
    return new if math.isclose(new.objective or 0.0, old.objective, rel_tol=1e-9) else None
