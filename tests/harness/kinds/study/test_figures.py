import re
from dataclasses import replace

import pytest

from ekm.experiments.kinds.study import figures as plots
from ekm.experiments.report.build import build_report

from .races import race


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


def test_a_bound_is_drawn_as_a_thin_line_of_its_solvers_colour(make, study, figures):
    trace = [[0.1, 120.0, 80.0], [0.5, 100.0, 100.0]]
    plots.pictures([study([make.record("ekm-bounded", 100.0, "x", trace=trace), make.record("pam", 102.0, "x")])])
    answer, bound, _ = figures["convergence"].axes[0].lines
    assert bound.get_color() == answer.get_color() and bound.get_linewidth() < answer.get_linewidth()
    assert (list(answer.get_ydata()[1:3]), list(bound.get_ydata()[1:3])) == ([20, 0], [50, 0])


def test_odd_studies_are_drawn_and_tabulated(make, tmp_path):
    missing = dict.fromkeys(("n", "d", "k", "metric", "data_hash"))
    zero = [make.record("ekm-bounded", 0.0, "zero"), *(make.record("mine", 1.0, "zero", seed=s) for s in (0, 1))]
    instant = [make.record("mine", 5.0, "instant", seconds=0.0), make.failed("pam", "timeout", "instant")]
    absent = [make.failed(name, "unavailable", "absent", **missing) for name in ("mine", "pam")]
    records = [replace(record, experiment="study") for record in (*zero, *instant, *absent)]
    records += [make.record("mine", 2.0, "other", k=k, experiment="study 2") for k in (2, 4)]
    files = build_report(make.folder(tmp_path, records)).files
    table = files["paper/study.tex"].decode()
    assert r"\infty" in table and "{timeout}" in table and "{absent}" not in table
    assert "unavailable: 1 data set." in table and "{tab:study-2}" in table
    assert "figures/convergence.pdf" in files and not re.search(rb"\bnan\b", files["report.md"] + files["study.md"])
