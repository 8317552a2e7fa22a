"""Both screens of the CPU kernel, and the switch between them, against the plain recursion."""

import math
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import Case, cases, points

import ekm
from ekm.exhaustive import byte_tile, cpu, kernel, screens
from ekm.exhaustive.ranking import unrank


def screening_in_bytes(is_on=True):
    """Small searches would otherwise go without the byte screen."""
    return mock.patch.multiple(cpu, bytes_repay=lambda *sizes: is_on, _SHORT=0)


def by_recursion(case):
    return case.solve("ekm-reference").medoids.tolist()


def costs(kind, n, m):
    random = np.random.default_rng(0)
    return {
        "plain": random.random((n, m)),
        "heavy tails": random.random((n, m)) * random.pareto(0.5, (n, 1)),
        "ties": random.integers(0, 3, (n, m)).astype(float),
        "near ties": random.integers(0, 2, (n, m)) + 1e-11 * random.random((n, m)),
        "ever better": random.random((n, m)) + np.linspace(50, 0, m) ** 3,
    }[kind]


@settings(max_examples=40)
@given(case=cases(most=24, most_k=4), threads=st.integers(1, 3), batch_size=st.sampled_from([None, 29, 200]))
def test_with_either_screen_the_medoids_are_the_recursions(case, threads, batch_size):
    expected = by_recursion(case)
    for in_bytes in (True, False):
        with screening_in_bytes(in_bytes):
            assert case.solve("ekm", threads=threads, batch_size=batch_size).medoids.tolist() == expected


@pytest.mark.parametrize("kind", ["plain", "heavy tails", "ties", "near ties", "ever better"])
@pytest.mark.parametrize(("n", "m", "k"), [(13, 141, 2), (70, 35, 3), (9, 21, 5)])
def test_bytes_give_the_recursions_medoids_across_groups_and_panels(kind, n, m, k):
    case = Case(costs(kind, n, m), k, "precomputed")
    with screening_in_bytes():
        assert case.solve("ekm").medoids.tolist() == by_recursion(case)


@pytest.mark.parametrize(("n", "m", "k"), [(2100, 270, 2), (9000, 37, 3), (40_000, 30, 2)])
def test_bytes_give_the_optimum_across_blocks_of_columns(n, m, k):
    case = Case(costs("heavy tails", n, m), k, "precomputed")
    with screening_in_bytes():
        assert case.solve("ekm").objective == pytest.approx(case.optimum(), rel=1e-13)


@pytest.mark.parametrize(("m", "k"), [(150, 2), (37, 3), (23, 5)])
def test_bytes_miss_no_combination_wherever_it_lies(m, k):
    """In turn, a combination is made the only good one. A start that is nearly as good keeps the screen sharp."""
    random, count = np.random.default_rng(0), math.comb(m, k)
    for position in [0, count - 1, *random.integers(count, size=60).tolist()]:
        winner, start = unrank(position, m, k), unrank(int(random.integers(count)), m, k)
        values = np.full((k + m, m), 5.0)
        values[range(k), start], values[range(k), winner] = 1.001, 1.0
        values[k:] = 0.001 * (1 - np.eye(m))
        with screening_in_bytes():
            scanner = cpu.Scanner(ekm.Problem.build(values, k, "precomputed"), start)
        assert scanner.scan(range(count)) == winner


@pytest.mark.parametrize("screen", ["words", "groups"])
def test_a_combination_has_to_pass_both_screens(monkeypatch, screen):
    """With either one's costs at their highest, nothing reaches the exact comparison."""
    problem = ekm.Problem.build(points(400, 60), 2, "precomputed")
    with screening_in_bytes():
        honest, spoilt = cpu.Scanner(problem, (0, 1)), cpu.Scanner(problem, (0, 1))
    made = spoilt._current_screens()
    made.words[:] |= 65535 * (screen == "words")
    if screen == "groups":
        made.groups[:] = screens.FULL_CELL
        made.groups[:, 0] = 255 * byte_tile.CELL * (made.groups.shape[1] - 1)
    assert spoilt.scan(range(1000)) == (0, 1) != honest.scan(range(1000))


def test_it_leaves_bytes_where_most_combinations_survive_and_returns_to_them():
    values = np.vstack([1 - np.eye(48), np.full((20, 48), 9.0)])
    values[48:, 0] = 0  # all combinations with the first candidate tie, and the others are far worse
    case, in_bytes = Case(values, 3, "precomputed"), []
    with screening_in_bytes():
        scanner = cpu.Scanner(ekm.Problem.build(values, 3, "precomputed"), (0, 1, 2))
    tied, others = range(math.comb(47, 2)), range(math.comb(47, 2), math.comb(48, 3))
    for ranks in [others, tied, *[others] * 8]:
        scanner.scan(ranks)
        in_bytes.append(scanner.credit > 0)
    assert in_bytes[:3] == [True, False, False] and in_bytes[-1]
    assert list(scanner.best) == by_recursion(case)


@pytest.mark.skipif(not byte_tile.IS_FAST, reason="this processor has no instruction for the byte screen")
@pytest.mark.parametrize("kind", ["normal", "standard_cauchy", "lognormal"])
def test_a_long_search_stays_in_bytes_even_on_heavy_tails(monkeypatch, kind):
    X, scan, seen = getattr(np.random.default_rng(0), kind)(size=(400, 2)), kernel.scan, []

    def watched(columns, made, work):
        outcome = scan(columns, made, work)
        seen.append(len(made.groups) > 0 and work.credit[0] > 0)
        return outcome

    monkeypatch.setattr(kernel, "scan", watched)
    solution = ekm.solve(X, 3, "ekm", threads=1, batch_size=400_000)
    assert sum(seen) > 0.8 * len(seen)
    with screening_in_bytes(False):
        assert solution.medoids.tolist() == ekm.solve(X, 3, "ekm").medoids.tolist()


def test_a_search_that_fits_only_without_the_byte_screen_goes_without(monkeypatch):
    monkeypatch.setattr(cpu, "IS_FAST", True)
    for free, expected in (13, False), (15, True):
        monkeypatch.setattr(cpu, "free_memory", lambda free=free: free * 1000**2)
        assert cpu.bytes_repay(1000, 1000, math.comb(1000, 3), threads=1) == expected


@pytest.mark.parametrize(("decades", "k", "in_bytes"), [(1, 2, True), (16, 2, False), (16, 4, True)])
def test_a_short_search_makes_no_byte_screen_that_a_sample_survives(monkeypatch, decades, k, in_bytes):
    monkeypatch.setattr(cpu, "bytes_repay", lambda *sizes: True)
    problem = ekm.Problem.build(10 ** (decades * points(400, 200)), k, "precomputed")
    scanner = cpu.Scanner(problem, tuple(range(k)), math.comb(200, k))
    scanner.scan(range(5000))
    assert (len(scanner._current_screens().groups) > 0) == in_bytes
