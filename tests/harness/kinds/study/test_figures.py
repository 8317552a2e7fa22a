import pytest

from ekm.experiments.kinds.study import figures as plots
from ekm.experiments.kinds.study.study import Study


@pytest.fixture
def study(make):
    return lambda records: Study(make.parts(records)[0])


def race(make, sets, gaps):
    """``gaps`` gives each heuristic's gap in percent, from the set's number."""
    records = [make.record("ekm-bounded", 100.0, f"set{i}") for i in range(sets)]
    return records + [make.record(name, 100.0 + gap(i), f"set{i}") for name, gap in gaps.items() for i in range(sets)]


def test_a_solver_with_one_answer_is_drawn_as_a_step(make, study, figures):
    plots.pictures([study([make.record("ekm-bounded", 100.0, "x"), make.record("pam", 102.0, "x", seconds=3.0)])])
    (axes,) = figures["convergence"].axes
    (line,) = [line for line in axes.lines if line.get_label() == "PAM"]
    (start, above), corner, (end, level) = line.get_xydata()
    assert (start, *corner, level) == pytest.approx((3, 3, 2, 2)) and above > axes.get_ylim()[1] and end > 3


def test_each_set_is_drawn_in_a_panel_with_a_bar_over_the_seeds(make, study, figures):
    records = [*race(make, 3, {"mine": lambda i: 1}), make.record("mine", 105.0, "set2", seed=1)]
    plots.pictures([study(records)])
    assert [axes.get_title() for axes in figures["sets"].axes] == ["set0", "set1", "set2"]
    (bar,) = figures["sets"].axes[2].collections[0].get_segments()
    assert list(bar[:, 1]) == pytest.approx([1, 5])
