import csv
from dataclasses import replace

import pytest
from scipy import stats

from ekm.experiments.analysis.gaps import best_trade_offs, range_over_seeds
from ekm.experiments.analysis.ranks import holm
from ekm.experiments.analysis.results import organise
from ekm.experiments.analysis.selection import select
from ekm.experiments.cli.main import main
from ekm.experiments.config import Config
from ekm.experiments.config.saved import HEADER
from ekm.experiments.kinds.study import tables
from ekm.experiments.kinds.study.study import Study
from ekm.experiments.report.to_text import to_text

from .races import race


def words(blocks):
    return " ".join(to_text(blocks).split())


def test_each_set_counts_once_however_many_seeds_it_has(make, study):
    records = [make.record("ekm-bounded", 100.0, name) for name in "ab"]
    records += [
        make.record("fasterpam", v, "a", seed=s, seconds=1.0) for s, v in enumerate([100.0, 100.0, 100.0, 108.0])
    ]
    found = study([*records, make.record("fasterpam", 104.0, "b", seconds=4.0)])
    assert found.heuristics == ["fasterpam"]
    line = found.summary.loc["fasterpam", ["runs", "hit_rate", "mean_gap", "worst_gap", "seconds"]]
    assert list(line) == pytest.approx([5, 0.375, 0.03, 0.08, 2.0])


def test_without_a_proof_the_gap_is_from_the_bound_and_says_so(make, study):
    stopped = make.failed("ekm-bounded", "timeout", "c", objective=100.0, lower_bound=80.0)
    found = study([stopped, make.record("pam", 100.0, "c")])
    for text in (words([tables.by_case(found)]), words(tables.overview(found))):
        assert "<= 25%" in text and "<= marks a gap from the best lower bound" in text
    assert found.by_k.empty and found.summary.hit_rate.isna().all()


def test_without_a_bound_the_gap_is_from_the_best_answer(make, study):
    found = study([make.record("pam", 110.0, "c"), make.record("fasterpam", 100.0, "c")])
    assert ">= 10%" in words([tables.by_case(found)])


def test_a_solver_gains_nothing_by_failing_on_the_hard_set(make, study):
    records = race(make, 2, {"steady": lambda i: 1 + 50 * i})
    found = study([*records, make.record("flaky", 102.0, "set0"), make.failed("flaky", "error", "set1")])
    assert found.summary.mean_gap.to_dict() == pytest.approx({"ekm-bounded": 0, "steady": 0.01, "flaky": 0.02})
    assert "Not finished (error): flaky on set1" in words(tables.overview(found))


def test_a_solver_gains_nothing_by_failing_on_its_unlucky_seeds(make, study):
    records = race(make, 2, {"steady": lambda i: 1, "flaky": lambda i: 2 - 2 * i})
    found = study([*records, make.failed("flaky", "timeout", "set1", seed=1)])
    assert found.summary.mean_gap["flaky"] == found.by_k.mean_gap["flaky", 3] == pytest.approx(0.02)


def test_a_pair_is_won_by_the_solver_that_its_test_favours(make, study):
    gaps = {"often": lambda i: 1.0 if i < 16 else 9.0 + i, "clearly": lambda i: 1.01 + i / 1000}
    ranking = study(race(make, 30, gaps)).ranking
    (pair,) = ranking.pairs
    assert next(iter(ranking.mean_ranks)) == "often"
    assert (pair.better, pair.worse, pair.wins, pair.losses) == ("clearly", "often", 14, 16)


def test_no_solver_is_called_better_where_the_test_cannot_tell(make, study):
    ranking = study(race(make, 9, {"often": lambda i: 1.0 if i < 5 else 9.0 + i, "other": lambda i: 1.1})).ranking
    (pair,) = ranking.pairs
    assert (pair.solver, pair.rank_sum_of_wins, pair.rank_sum_of_losses) == ("other", 6 + 7 + 8 + 9, 5 * 3)
    assert pair.corrected > 0.05 and pair.better is pair.worse is None


def test_the_best_trade_offs_are_those_that_nothing_beats_on_both(make, study):
    solvers = {"quick": (105.0, 1.0), "beaten": (106.0, 2.0), "close": (101.0, 3.0), "ekm-bounded": (100.0, 9.0)}
    records = [make.record(name, value, "x", seconds=seconds) for name, (value, seconds) in solvers.items()]
    assert best_trade_offs(study(records).summary) == ["quick", "close", "ekm-bounded"]


def test_ranks_and_tests_are_scipys(make, study):
    gaps = {"b": lambda i: 2 + i / 7, "a": lambda i: 1 + i / 11, "c": lambda i: 2 + i / 7 + (-1) ** i * (i + 1) / 50}
    found = study(race(make, 8, gaps))
    assert found.ranking.mean_ranks == {"a": 1, "b": 2.5, "c": 2.5}
    columns = [[gap(i) for i in range(8)] for gap in gaps.values()]
    assert found.ranking.friedman == pytest.approx(stats.friedmanchisquare(*columns).pvalue)
    assert [pair.corrected for pair in found.ranking.pairs[:2]] == pytest.approx([3 * 2 / 2**8] * 2)
    assert [pair.better for pair in found.ranking.pairs] == ["a", "a", None]


def test_holms_correction():
    assert holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])


@pytest.mark.parametrize(("sets", "too_few"), [(5, True), (6, False)])
def test_too_few_sets_are_said_to_be_so(make, study, sets, too_few):
    text = words(tables.overview(study(race(make, sets, {"a": lambda i: 1, "b": lambda i: 2 + i}))))
    assert ("too few data sets" in text) is too_few
    assert ("a b 6 0 0 0.031 better" in text) is not too_few


def test_solvers_that_always_tie_cannot_be_told_apart(make, study):
    text = words(tables.overview(study(race(make, 9, dict.fromkeys("abc", lambda i: 0)))))
    assert text.count("cannot tell") == 3 and "nan" not in text


def test_options_that_vary_within_a_solver_are_its_sweeps(make, study):
    settings = [{"a": a, "b": b, "fixed": [1]} for a in (1, 2) for b in "xy"]
    found = study([make.record("me:solve", 1.0, label=str(options), options=options) for options in settings])
    assert [(sweep.solver, sweep.option) for sweep in found.sweeps] == [("me:solve", "a"), ("me:solve", "b")]


@pytest.fixture
def grid_beside_defaults(make):
    solvers = [{"name": "me:solve", "label": "plain"}, {"name": "me:solve", "label": "mine", "grid": {"a": [1, 2]}}]
    config = Config.model_validate({"experiments": [{"name": "table", "datasets": ["IRIS"], "solvers": solvers}]})
    entries = config.experiments[0].solvers
    return organise([make.record(e.name, label=e.label, options=e.options) for e in entries], config)


def test_a_grid_is_a_sweep_beside_other_entries_of_its_solver(grid_beside_defaults):
    (sweep,) = Study(grid_beside_defaults.parts[0]).sweeps
    assert (sweep.solver, list(sweep.settings.values())) == ("mine", [{"a": 1}, {"a": 2}])


def test_a_grids_label_selects_all_its_settings(grid_beside_defaults):
    assert [record.options for record in select(grid_beside_defaults, ["mine"], []).records] == [{"a": 1}, {"a": 2}]


def test_times_under_a_debugger_are_said_to_be_so(make, study):
    assert "PAM were taken under --debug" in words(tables.overview(study([make.record("pam", debug=True)])))


def test_times_on_different_threads_are_said_to_be_so(make, study):
    records = [make.record("ekm-bounded", threads=2), make.record("pam", 90.0, threads=1)]
    assert "Threads used: 1 for PAM; 2 for Bounded search." in words(tables.overview(study(records)))
    mixed = [*records, make.record("pam", 91.0, threads=2, seed=1)]
    assert "1 for PAM in some runs; 2 for Bounded search, PAM in some runs." in words(tables.overview(study(mixed)))
    assert "Threads" not in words(tables.overview(study(records[1:])))


def test_the_range_over_seeds_is_that_of_each_seeds_mean(make, study):
    values = {"a": (100.0, 104.0), "b": (106.0, 104.0)}
    records = [make.record("mine", v, name, seed=s) for name, own in values.items() for s, v in enumerate(own)]
    found = study([*(make.record("ekm-bounded", 100.0, name) for name in values), *records])
    assert list(range_over_seeds(found.common_jobs, ["label"]).loc["mine"]) == pytest.approx([0.03, 0.04])


def in_a_study(records):
    return [replace(record, experiment="study") for record in records]


@pytest.fixture
def four(make, tmp_path):
    """Of seven sets, mine beats worse on all, loses to better on all, and ties with same on four."""
    gaps = {"worse": lambda i: 5 + i, "mine": lambda i: 2, "better": lambda i: 1 - i / 9, "same": lambda i: 2 + i // 4}
    return make.folder(tmp_path, in_a_study(race(make, 7, gaps)))


def pairs_of(folder):
    return list(csv.DictReader((folder / "pairs.csv").read_text().splitlines()))


@pytest.mark.parametrize("given", ["flag", "config"])
def test_a_focus_tests_and_corrects_over_only_its_own_pairs(four, figures, capsys, given):
    if given == "config":
        config = four / "config.toml"
        config.write_text(config.read_text().replace('kind = "study"', 'kind = "study"\nfocus = "mine"'))
    assert main(["report", str(four), *(["--focus", "MINE"] if given == "flag" else [])]) == 0
    keys = "solver", "against", "wins", "ties", "losses", "better"
    assert [" ".join(pair[key] for key in keys) for pair in pairs_of(four)] == [
        "mine worse 7 0 0 mine",
        "mine better 0 0 7 better",
        "mine same 3 4 0 ",
    ]
    assert float(pairs_of(four)[0]["corrected"]) == pytest.approx(3 * 2 / 2**7)
    answer = "mine is better than worse; it is worse than better; it cannot be told from same."
    assert answer in " ".join(capsys.readouterr().out.split())
    assert "$7/0/0$" in (four / "paper/study.tex").read_text()


@pytest.mark.parametrize(("name", "advice"), [("mien", 'did you mean "mine"'), ("ekm-bounded", "choose from worse")])
def test_a_focus_that_is_no_heuristic_of_a_study_is_refused(four, capsys, name, advice):
    assert main(["report", str(four), "--focus", name]) == 2
    assert advice in capsys.readouterr().err and not (four / "report.html").exists()


def test_a_solver_removed_from_the_config_leaves_the_report_and_holms_correction(four, figures):
    config = four / "config.toml"
    removed = '\n[[removed]]\nexperiment = "study"\nsolver = "better"\n'
    config.write_text(f"{HEADER}\n{config.read_text()}{removed}")
    assert main(["report", str(four)]) == 0
    assert len(pairs_of(four)) == 3 and float(pairs_of(four)[1]["corrected"]) == pytest.approx(3 * 2 / 2**7)
    assert ",better," not in (four / "study.csv").read_text()
