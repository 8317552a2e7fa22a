import math

import pytest

from ekm.experiments.analysis import convergence
from ekm.experiments.kinds.study.study import Study


@pytest.fixture
def study(make):
    return lambda records: Study(make.parts(records)[0])


def test_the_course_is_the_median_over_seeds_of_each_ones_last_answer(make, study):
    traces = [[[1.0, 150.0], [4.0, 110.0]], [[2.0, 130.0], [3.0, 100.0]], None]
    ends = [(4.0, 110.0), (3.0, 100.0), (5.0, 120.0)]
    records = [
        make.record("mine", value, "x", seed=seed, seconds=seconds, trace=trace)
        for seed, (trace, (seconds, value)) in enumerate(zip(traces, ends, strict=True))
    ]
    jobs = study([make.record("ekm", 100.0, "x"), *records]).jobs
    course = convergence.answers(jobs[jobs.label == "mine"])
    assert list(course.seconds) == [1, 2, 3, 4, 5]
    assert list(course.median) == pytest.approx([math.inf, 0.5, 0.5, 0.1, 0.1])
    assert (course.low[-1], course.high[-1], course.high[-2]) == pytest.approx((0, 0.2, math.inf))
    assert convergence.proofs(jobs) is None


def test_the_course_of_a_proof_is_from_the_solvers_own_bound(make, study):
    trace = [[1.0, 120.0], [2.0, 110.0, 88.0], [3.0, 100.0, 100.0]]
    course = convergence.proofs(study([make.record("ekm-bounded", 100.0, "x", trace=trace)]).jobs)
    assert (list(course.seconds), list(course.median)) == ([2, 3], [0.25, 0])
