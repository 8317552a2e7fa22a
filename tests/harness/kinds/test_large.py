import pytest

from ekm.experiments.kinds import large
from ekm.experiments.report.to_text import to_text
from ekm.experiments.running.record import Outcome


@pytest.mark.parametrize(("status", "bound", "gap"), [("optimal", 100.0, "4%"), ("feasible", 80.0, "30%")])
def test_a_large_run_sets_a_heuristic_against_the_optimum_or_the_bound(make, figures, status, bound, gap):
    ours = make.record("ekm-bounded", 100.0, experiment="large", status=Outcome(status), lower_bound=bound)
    section = large.section(make.parts([ours, make.record("fasterpam", 104.0, experiment="large")]))
    (line,) = [line for line in to_text(section.blocks[-1:]).splitlines() if "IRIS, FasterPAM" in line]
    assert gap in line.replace(".0%", "%")


@pytest.mark.parametrize(("solvers", "drawn"), [(["ekm-bounded", "pam", "clara"], 1), (["pam", "clara"], 2)])
def test_the_figure_of_large_sets_shows_heuristics_only_where_no_solver_gives_a_bound(
    make, monkeypatch, solvers, drawn
):
    series = []
    monkeypatch.setattr(large, "picture", lambda name, caption, draw, height: series.extend(draw.args[0]))
    large.section(make.parts([make.record(solver, experiment="large") for solver in solvers]))
    assert len(series) == drawn


@pytest.mark.parametrize(("status", "is_open"), [("optimal", False), ("feasible", True), ("timeout", True)])
def test_the_figure_of_large_sets_fills_only_a_proof(make, figures, status, is_open):
    large.section(make.parts([make.record("ekm-bounded", experiment="large", status=Outcome(status))]))
    (mark,) = [line for line in figures["large"].axes[0].lines if len(line.get_xydata())]
    assert (mark.get_markerfacecolor() == "white") is is_open
