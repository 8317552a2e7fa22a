from ekm.experiments.records.record import Outcome, Record
from ekm.experiments.running.summary import summarise


def stopped(dataset, status, reason, **values):
    values = {"n": 9, "d": 2, "k": 3, "solver": "glpk", "label": "glpk", "seed": 0, "data_hash": "hash"} | values
    return Record(job="a", experiment="e", dataset=dataset, status=status, reason=reason, **values)


def test_sets_missing_for_one_cause_take_one_line():
    records = [
        stopped(name, Outcome.UNAVAILABLE, f"add {name.lower()}.csv", data_hash=None, label=label)
        for name in ("LM", "UKM")
        for label in ("glpk", "pam")
    ]
    assert summarise(records, 0).splitlines() == ["unavailable: e on LM, UKM: add <set>.csv", "4 jobs: 4 unavailable."]


def test_a_series_or_set_is_named_once():
    records = [stopped(f"uniform-s0-n{n}", Outcome.SKIPPED, "slow", n=n, family="uniform") for n in (50, 60)]
    records += [stopped("LM", Outcome.SKIPPED, "slow", k=k, seed=seed) for k in (9, 10) for seed in (0, 1)]
    assert summarise(records, 0).splitlines()[0] == "skipped: e, glpk on uniform (K=3; N=50,60), LM (K=9,10): slow"
