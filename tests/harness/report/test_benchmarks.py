from dataclasses import replace

import pytest

from ekm.experiments.analysis.cases import cases
from ekm.experiments.analysis.published import fingerprints
from ekm.experiments.analysis.speed import SpeedUp, profile, speed_up
from ekm.experiments.kinds import large, pmedian
from ekm.experiments.report.to_text import to_text
from ekm.experiments.running.record import Outcome


@pytest.fixture
def race(make):
    return [make.record("ekm-bounded", 1.0, name, seconds=2.0) for name in "abcd"] + [
        make.record("pbp-pmedian", 1.0, "a", seconds=1.0),
        make.failed("pbp-pmedian", "timeout", "b", seconds=70.0, time_limit=64.0),
        make.failed("pbp-pmedian", "error", "c", seconds=5.0),
        make.record("pbp-pmedian", 1.0, "d", seconds=500.0, machine="m2"),
    ]


def test_the_speed_up_counts_time_outs_at_the_limit_and_leaves_failures_out(race):
    assert speed_up(race) == SpeedUp(pytest.approx((0.5 * 32) ** 0.5), 2, 1, 0, left_out=2)


def test_there_is_no_speed_up_without_a_rival(race):
    assert speed_up(race[:4]) is None


def test_the_profile_credits_only_proofs(race):
    assert profile(cases(race)) == ({"ekm-bounded": [1.0, 1.0, 2.0], "pbp-pmedian": [1.0]}, 3)


def test_the_summary_mentions_only_the_caveats_that_apply(make, race):
    def summary(records):
        section = pmedian.section(make.parts([replace(r, experiment="pmedian") for r in records]))
        return " ".join(to_text(section.summary[-1:]).split())

    assert "is 4.00, on 2 cases." in summary(race)
    assert "understates it: 1." in summary(race) and "not comparable: 2." in summary(race)
    assert summary(race[:5]).endswith("is 0.500, on 1 case.")


def test_a_speed_up_across_thread_counts_says_so(make):
    records = [make.record("ekm-bounded", threads=2, experiment="pmedian")]
    records.append(make.record("pbp-pmedian", threads=1, experiment="pmedian"))
    assert "not like for like" in pmedian.section(make.parts(records)).summary[-1].items[0]


def test_our_times_stand_beside_the_published_ones(make):
    def run(k, objective, seconds, **fields):
        known = {"fingerprint": fingerprints()["fl1400"], "fingerprint_matches": True, "metric": "floor-euclidean"}
        return make.record(
            "ekm-bounded", objective, "fl1400", k=k, seconds=seconds, experiment="pmedian", **known | fields
        )

    records = [run(200, 8806.0, 13.45), run(300, 6109.0, 48.125, backend="numba+highs-mip"), run(500, 3764.0, 9.0)]
    text = " ".join(to_text(pmedian.section(make.parts(records)).summary).split())
    assert "Of the 3 with a published result, 2 were proven there" in text and "MIP solver: 1." in text
    assert "On the 2 cases that both prove, ekm-bounded has 4.00 times the published speed" in text
    assert "across machines" in text and "385 s" in text and "open" in text


def test_cases_without_a_known_optimum_are_not_counted_as_missing_it(make):
    record = make.record("ekm-bounded", 5.0, "mine", fingerprint="0" * 64, experiment="pmedian")
    assert pmedian.section(make.parts([record])).summary[-1].items[0].endswith("1 of 1 cases proven.")


@pytest.mark.parametrize(("status", "bound", "gap"), [("optimal", 100.0, "4%"), ("feasible", 80.0, "30%")])
def test_a_large_run_sets_a_heuristic_against_the_optimum_or_the_bound(make, status, bound, gap):
    ours = make.record("ekm-bounded", 100.0, experiment="large", status=Outcome(status), lower_bound=bound)
    section = large.section(make.parts([ours, make.record("fasterpam", 104.0, experiment="large")]))
    (line,) = [line for line in to_text(section.blocks[-1:]).splitlines() if "IRIS, fasterpam" in line]
    assert gap in line.replace(".0%", "%")


@pytest.mark.parametrize(("solvers", "drawn"), [(["ekm-bounded", "pam", "clara"], 1), (["pam", "clara"], 2)])
def test_the_figure_of_large_sets_shows_heuristics_only_where_no_solver_gives_a_bound(
    make, monkeypatch, solvers, drawn
):
    series = []
    monkeypatch.setattr(large, "picture", lambda name, caption, draw, height: series.extend(draw.args[0]))
    large.section(make.parts([make.record(solver, experiment="large") for solver in solvers]))
    assert len(series) == drawn
