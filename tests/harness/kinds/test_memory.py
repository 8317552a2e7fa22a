"""Memory against N."""

import pytest

from ekm.experiments.kinds.memory import section
from ekm.experiments.report.to_text import to_text


def shown(make, records):
    return " ".join(to_text(section(make.parts(records)).summary).split())


def runs(make, sizes, overhead=0):
    fields = {"startup_memory_bytes": 2**27, "peak_memory_bytes": lambda n: 2**27 + overhead + 180 * n**2}
    return make.timings(lambda n: 1.0, sizes, experiment="memory", **fields)


def test_the_power_stands_beside_the_bound(make, figures):
    assert "100 to 290 1.72 to 14.4 2.00 (2.00 to 2.00) 2" in shown(make, runs(make, [100, 130, 170, 220, 290]))


def test_memory_that_meets_the_bound_lies_on_its_line_whatever_the_overhead(make, figures):
    sizes = [100, 130, 170, 220]
    section(make.parts(runs(make, sizes, overhead=2**22)))
    bound, measured = figures["memory"].axes[0].lines
    for line in bound, measured:
        assert list(line.get_ydata()) == pytest.approx([180 * n**2 / 2**20 for n in sizes], rel=1e-3)


def test_three_sizes_give_no_power_and_no_figure(make, figures):
    assert "too few sizes" in shown(make, runs(make, [100, 130, 170])) and not figures
