from ekm.experiments.running.record import Outcome, Record
from ekm.experiments.running.summary import summarise


def stopped(dataset, status, reason, **values):
    values = {"n": 9, "d": 2, "k": 3, "solver": "glpk", "label": "glpk", "seed": 0, "data_hash": "hash"} | values
    return Record(job="a", dataset=dataset, status=status, reason=reason, **{"experiment": "e"} | values)


def test_sets_missing_for_one_cause_take_one_line():
    records = [
        stopped(
            name, Outcome.UNAVAILABLE, f"add {name.lower()}.csv", data_hash=None, label=label, experiment=experiment
        )
        for name in ("LM", "UKM")
        for label, experiment in (("glpk", "e"), ("pam", "f"))
    ]
    assert summarise(records, 0, dict.fromkeys(("LM", "UKM"), "add <set>.csv")).splitlines() == [
        "unavailable: e, f on LM, UKM: add <set>.csv",
        "4 jobs: 4 unavailable.",
    ]


def test_a_run_says_once_how_to_get_the_sets_that_it_may_not_download(project):
    project.config(datasets=["lm", "ukm"], solvers=["mine:first"])
    assert project.run() == 1
    (line,) = (line for line in project.stdout.splitlines() if line.startswith("unavailable"))
    assert "on LM, UKM: " in line and "save each set (`ekm data fetch` lists the addresses) as <set>.csv in" in line


def test_a_series_or_set_is_named_once():
    records = [stopped(f"uniform-s0-n{n}", Outcome.SKIPPED, "slow", n=n, family="uniform") for n in (50, 60)]
    records += [stopped("LM", Outcome.SKIPPED, "slow", k=k, seed=seed) for k in (9, 10) for seed in (0, 1)]
    assert summarise(records, 0, {}).splitlines()[0] == "skipped: glpk on uniform (K=3; N=50,60), LM (K=9,10): slow"


def test_all_jobs_over_budget_take_one_line_and_so_do_all_that_follow_a_timeout(project):
    series = {"generator": "uniform", "n": [200, 250, 300, 350], "seeds": [0, 1]}
    solvers = [{"name": "ekm", "time_limit": 1e-6}, "mine:stopped", {"name": "mine:stopped", "label": "again"}]
    project.config(synthetic=series, k=3, solvers=solvers, skip_after_timeout="sizes")
    assert project.run() == 0
    over, after = (line for line in project.stdout.splitlines() if line.startswith("skipped"))
    assert "ekm on uniform (K=3; N=200 to 350)" in over and "--full" in over
    assert "mine:stopped on uniform (K=3; N=250,300,350); again on" in after and "timed out" in after
