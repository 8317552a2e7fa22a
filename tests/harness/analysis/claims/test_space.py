"""The rule for the bound on memory, on made-up records."""

import math

import pytest

from ekm.experiments.analysis.claims import ClaimVerdict

YES, NO, OPEN, UNTESTED = ClaimVerdict
SIZES = [100, 130, 170, 220, 290]


def memory(make, k, added, solver="ekm-paper"):
    fields = {"k": k, "startup_memory_bytes": 2**27, "peak_memory_bytes": lambda n: 2**27 + round(added(n))}
    return make.timings(lambda n: 1.0, SIZES, solver, f"memory-k{k}", **fields)


@pytest.mark.parametrize(
    ("added", "verdict"),
    [
        (lambda n: 12 * math.comb(n, 3), YES),
        (lambda n: 200 * n**2, YES),  # the bound is an upper one
        (lambda n: 2**21, YES),
        (lambda n: 5 * 2**20 + n**3, YES),
        (lambda n: n**4, NO),
        (lambda n: 5 * 2**20 + n**4 / 100, NO),  # the overhead brings a straight line's slope down to 2.4
        (lambda n: 10 * n**3 * (3 if n in (130, 220) else 1), OPEN),
        (lambda n: n**3 / 10, OPEN),  # one size passes a mebibyte
    ],
)
def test_memory_must_stay_within_the_power_k_less_one(make, claim, added, verdict):
    assert claim("space", memory(make, 4, added)).verdict is verdict


def test_the_cost_matrix_at_k_2_is_shown_and_not_judged(make, claim):
    found = claim("space", memory(make, 2, lambda n: 160 * n**2) + memory(make, 3, lambda n: 180 * n**2))
    assert (found.verdict, found.scope) == (YES, "in part: 1 of 3 values of K")
    assert "our choice to store all costs makes its power 2.00" in found.finding


def test_a_fixed_overhead_is_estimated(make, claim):
    found = claim("space", memory(make, 4, lambda n: 5 * 2**20 + n**3))
    assert "overhead of 5.0 MiB, the power is 3.00" in found.evidence[0]


def test_the_memory_of_the_tuned_kernel_is_never_judged(make, claim):
    assert claim("space", memory(make, 4, lambda n: 200 * n**2, "ekm")).verdict is UNTESTED
