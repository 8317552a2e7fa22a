"""Scoring medoids outside the solver's process, on data that it cannot have changed."""

import math
from dataclasses import replace

import numpy as np

import ekm

from ..records.record import Record
from ..tables.dataset import Dataset
from .job import Job


def scored(record: Record, data: Dataset) -> Record:
    """From a record of the solver's medoids to one of the file's, with their objective and their ARI and NMI."""
    if record.medoids is None:
        return record
    assert record.k is not None
    problem = ekm.Problem.build(data.values, record.k, data.metric, data.weights)
    labels, objective = problem.score(problem.checked(record.medoids, "the medoids"))
    record = replace(record, objective=objective, medoids=data.in_file(record.medoids), ari=None, nmi=None)
    if data.target is None:
        return record
    from ..tables.classes import agreement

    found = agreement(data.target, labels)
    return replace(record, ari=found.ari, nmi=found.nmi) if found else record


def against_target(old: Record, job: Job) -> Record | None:
    """An earlier record, scored against the classes that its set has now. None if the job must run again for that."""
    assert job.data is not None
    if old.medoids is None or old.target_hash == job.task.target_hash:
        return old
    # Rows without values may have moved in the file since, and the stored row numbers with them.
    rows = job.data.in_file(range(len(job.data.values))) if job.data.metric != "precomputed" else None
    medoids = old.medoids if rows is None else np.flatnonzero(np.isin(rows, old.medoids)).tolist()
    if len(medoids) != old.k or old.objective is None:
        return None
    new = scored(replace(old, medoids=medoids, target_hash=job.task.target_hash), job.data)
    return new if math.isclose(new.objective or 0.0, old.objective, rel_tol=1e-9) else None
