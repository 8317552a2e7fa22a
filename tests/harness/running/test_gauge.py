"""The control, on a made-up processor whose clock moves only when it is told to work."""

import signal
import sys
from dataclasses import replace
from types import SimpleNamespace

import pytest

import ekm
from ekm.experiments.running import gauge

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no interval timer")


class Processor:
    def __init__(self):
        self.now, self.slowdown = 0.0, 1

    def work(self, amount=1):
        self.now += amount * self.slowdown


@pytest.fixture
def processor(monkeypatch):
    made_up = Processor()
    clocks = SimpleNamespace(perf_counter=lambda: made_up.now, process_time=lambda: made_up.now)
    monkeypatch.setattr(gauge, "time", clocks)
    return made_up


def test_a_slow_spell_inside_a_run_is_seen_and_the_readings_cost_the_solver_nothing(processor):
    answer = ekm.solve([[0.0], [1.0]], 1, solver="ekm-paper")

    def solve():
        start = processor.now
        processor.slowdown = 2
        processor.work(100)
        worked = processor.now
        while processor.now < worked + 80:  # twenty readings, of two slow controls each
            signal.pause()
        processor.slowdown = 1
        took = processor.now - start
        return replace(answer, distance_seconds=0, build_seconds=0, solve_seconds=took, cpu_seconds=took)

    solution, control_seconds = gauge.gauged(solve, processor.work)
    assert (solution.seconds, solution.cpu_seconds) == pytest.approx((200, 200), rel=0.03)
    assert 1.7 < control_seconds < 2


def test_a_run_that_fails_leaves_no_timer_behind(processor):
    handler, timed = signal.getsignal(signal.SIGALRM), signal.getitimer(signal.ITIMER_REAL)[0] > 0
    with pytest.raises(ZeroDivisionError):
        gauge.gauged(lambda: 1 / 0, processor.work)
    assert signal.getsignal(signal.SIGALRM) is handler
    assert (signal.getitimer(signal.ITIMER_REAL)[0] > 0) == timed
