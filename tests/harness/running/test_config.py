import csv
from pathlib import Path

import pytest

from ekm.experiments.analysis.published import benchmarks
from ekm.experiments.cli.main import main
from ekm.experiments.cli.run import default_folder
from ekm.experiments.config import load_saved, loading, parse
from ekm.experiments.datasets.library import Library
from ekm.experiments.running import selection
from ekm.experiments.running.folder import Folder
from ekm.experiments.running.plan import Plan

GOOD = '[[experiments]]\nname = "é"\ndatasets = ["iris"]\nsolvers = ["pam"]\nk = 3\n'


def shipped(name):
    return selection.checked(loading.load(loading.locate(name)), Library(offline=True), name)


def outline(config):
    return {e.name: ([d.name for d in e.datasets], [s.label for s in e.solvers]) for e in config.experiments}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (GOOD + "time_limt = 3", ["time_limt", 'did you mean "time_limit"']),
        (GOOD + "fit.tolerence = 3", ["fit", 'did you mean "tolerance"']),
        (GOOD + 'kind = "scalin"', ["kind", 'did you mean "scaling"']),
        (GOOD + 'device = "cudda"', ["device", 'did you mean "cuda"']),
        (GOOD + 'extends = "tabel1"', ["extends", 'did you mean "table1"']),
        (GOOD + 'extends = "scaling"', ["extends", "scaling/scaling-k"]),
        (GOOD + "time_limit = -1", ["time_limit", "greater than 0"]),
        (GOOD + "time_limit = nan", ["time_limit"]),
        (GOOD + "seeds = 10", ["seeds", "list"]),
        (GOOD + 'synthetic = {generator = "unifrom", n = 5}', ["generator", 'did you mean "uniform"']),
        (GOOD + 'synthetic = {generator = "uniform", n = 5, seed = 1, seeds = [2]}', ["synthetic", "not both"]),
        (GOOD.replace('"pam"', '{name = "pam", seeds = "al"}'), ["seeds", '"all"']),
        (GOOD.replace('"pam"', '{name = "pam", seeds = [1, -1]}'), ["seeds[1]", "-1"]),
        (GOOD.replace('"pam"', '{name = "clarans", grid = {numlocal = []}}'), ["grid.numlocal", "at least 1"]),
        (GOOD.replace('"pam"', '{name = "clarans", grid = {numlocal = [1, 0]}}'), ["numlocal", "at least 1"]),
        (GOOD.replace('"pam"', '{name = "a:b", grid = {x = [1]}, options = {x = 1}}'), ["both"]),
        (GOOD.replace('"pam"', f'{{name = "a:b", grid = {{x = {[*range(40)]}, y = {[*range(40)]}}}}}'), ["1,600"]),
        (GOOD.replace('"iris"', '{name = "iris", target = "a", reading = {target = "b"}}'), ["keep one"]),
        (GOOD + GOOD, ['two experiments are called "é"']),
        (GOOD.replace("experiments", "experiment"), ['did you mean "experiments"']),
        (GOOD.replace("k = 3", "k = 2.5"), ["k[0]", "integer"]),
        (GOOD.replace("k = 3", "k = true"), ["k[0]", "integer"]),
        (GOOD.replace("iris", "irsi"), ["datasets", "irsi", "IRIS"]),
        (GOOD.replace('"iris"', '{path = "gone.csv"}'), ["datasets", "gone.csv"]),
        (GOOD.replace('"iris"', '{name = "iris", reading = {scael = "minmax"}}'), ['did you mean "scale"']),
        (GOOD.replace('"iris"', '{name = "iris", reading = {metric = "euclidian"}}'), ["euclidean"]),
        (GOOD + 'reading = {scael = "minmax"}', ["reading", 'did you mean "scale"']),
        (GOOD + 'reading = {scale = "minmax"}\nsynthetic = {generator = "uniform", n = 5}', ["synthetic", "reading"]),
        (GOOD + "subsamples = {n = [0]}", ["subsamples.n"]),
        (GOOD.replace("pam", "fastpam"), ["solvers", "fasterpam"]),
        (GOOD.replace('"pam"', '"pam", "pam"'), ['"label"']),
        (GOOD.replace('"pam"', '"pam", "PAM"'), ['"label"']),
        (GOOD.replace('"pam"', '{name = "clarans", options = {numlocl = 1}}'), ['did you mean "numlocal"']),
        (GOOD.replace('"pam"', '{name = "glpk", options = {formulation = "strng"}}'), ["strong"]),
        (GOOD.replace("pam", "mine:frist"), ['did you mean "first"']),
        (GOOD.replace("pam", "absent:first"), ['cannot import "absent"']),
        (GOOD.replace('"pam"', '{name = "mine:first", options = {strat = 1}}'), ["strat"]),
        ('include = ["bad.toml"]', ["itself"]),
        ('include = ["papre"]', ["include", 'did you mean "paper"']),
        ("format = 4\n" + GOOD, ["format 4", "upgrade"]),
        (GOOD + 'focus = "pan"', ["focus", 'did you mean "pam"']),
        ('focus = "pan"\n' + GOOD, ["focus", 'did you mean "pam"']),
        (GOOD.replace('"pam"', '{name = "a:b", grid = {x = [1]}}') + 'focus = "a:b"', ["grid", '"a:b (x=1)"']),
        ("removed = []\n" + GOOD, ['unknown key "removed"']),
        ("", ["no experiments"]),
        ("k = = 3", ["not valid TOML", "line 1"]),
    ],
)
def test_a_faulty_config_is_refused_in_one_line_before_any_work(project, text, words):
    Path("bad.toml").write_text(text, encoding="utf-8")
    assert project.run(config="bad.toml") == 2
    assert [word for word in ["bad.toml", *words] if word not in project.stderr] == []
    assert project.stderr.count("\n") == 1
    assert not project.out.exists()


@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        (["run", "tabel1"], "table1"),
        (["run", "table1", "--solvers", "glkp"], "glpk"),
        (["run", "table1", "--datasets", "wien"], "Wine"),
        (["run", "scaling", "--datasets", "iris"], "synthetic"),
        (["run", "table1", "--budget", "0"], "above 0"),
        (["run", "table1", "--budget", "nan"], "above 0"),
        (["run", "table1", "--seeds", "9..0"], "0..9"),
        (["run", "table1", "--seeds", "0..2000000000"], "at most"),
        (["run", "table1", "-k", "0..3"], "2..10"),
        (["run", "table1", "--metric", "euclidian"], "euclidean"),
        (["run", "scaling", "--scale", "standard"], "synthetic"),
        (["run", "table1", "--threads", "0"], "from 1"),
        (["run", "table1", "--debug", "--scheduler", "local"], "not allowed"),
        (["run", "table1", "--device", "gpu"], "device"),
        (["run", "table1", "--data-dir", "nowhere"], "nowhere"),
        (["run", "table1", "--out", "mine.py"], "needs a folder"),
    ],
)
def test_a_faulty_option_is_refused(project, capfd, arguments, word):
    assert main([*arguments, "--offline"]) == 2
    error = capfd.readouterr().err
    assert word in error and error.count("\n") <= 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_config_saved_on_windows_reads_the_same(tmp_path, encoding):
    (tmp_path / "a.toml").write_bytes(GOOD.encode())
    (tmp_path / "b.toml").write_bytes(GOOD.replace("\n", "\r\n").encode(encoding))
    assert loading.load(tmp_path / "b.toml") == loading.load(tmp_path / "a.toml")


def test_paths_start_from_the_folder_of_the_config(project):
    Path("sub/data").mkdir(parents=True)
    Path("sub/data/a.csv").write_text("1\n2\n")
    Path("sub/c.toml").write_text(GOOD.replace('"iris"', r"'data\a.csv'"), encoding="utf-8")
    (entry,) = loading.load(Path("sub/c.toml")).experiments[0].datasets
    assert (entry.name, entry.path) == ("a", str(project.path / "sub/data/a.csv"))


@pytest.mark.parametrize("name", loading.shipped())
def test_a_shipped_config_survives_saving(tmp_path, name):
    Folder(tmp_path).save_config(shipped(name))
    assert load_saved(tmp_path) == shipped(name)
    assert "path" not in (tmp_path / "config.toml").read_text()


def test_table1_has_the_documented_jobs():
    assert Plan(shipped("table1"), Library(offline=True)).size() == 20 * (1 + 1 + 1 + 10 + 3 + 10)


def test_scaling_covers_the_ranges_of_the_paper():
    sizes = {e.k[0]: e.synthetic[0].n for e in shipped("scaling").experiments}
    for k, ends in {2: (150, 2500), 3: (50, 530), 4: (25, 160), 5: (30, 200)}.items():
        assert set(ends) <= set(sizes[k])


def test_full_lifts_the_limit_of_the_exhaustive_search_alone():
    library = Library(offline=True)
    config = selection.with_datasets(shipped("table1"), ["iris"], library)
    limits = {job.task.label: job.task.time_limit for jobs in Plan(config, library, True).chains() for job in jobs}
    assert limits.pop("ekm") is None
    assert "clarans" in limits and set(limits.values()) == {30}


def test_quick_has_every_experiment_of_paper():
    assert outline(shipped("quick")) == outline(shipped("paper"))


def test_large_k_asks_for_each_published_result_and_holds_the_published_figures(shared_data):
    with (shared_data / "pmedian_published.csv").open() as file:
        rows = {(r["instance"], int(r["k"])): (float(r["objective"]), r["seconds"]) for r in csv.DictReader(file)}
    ours = {(name, k): (b.objective, f"{b.seconds or ''}") for (name, _, k), b in benchmarks().items()}
    parts = [part for part in shipped("large-k").experiments if part.name != "large-k-table1"]
    asked = {(entry.name, k) for part in parts for entry in part.datasets for k in entry.k}
    assert ours == {case: rows[case] for case in asked}
    assert len(asked) == 53


def test_pmedian_asks_for_each_published_tsplib_optimum(shared_data):
    with (shared_data / "optima.csv").open() as file:
        rows = {(r["dataset"], int(r["k"])) for r in csv.DictReader(file) if r["metric"] == "floor-euclidean"}
    assert {(entry.name, k) for entry in shipped("pmedian").experiments[2].datasets for k in entry.k} == rows


def test_a_chosen_set_goes_only_to_the_experiments_that_list_it():
    config = selection.with_datasets(shipped("pmedian"), ["PMED3", "rl5934"], Library(offline=True))
    assert {e.name: [(d.name, d.k) for d in e.datasets] for e in config.experiments} == {
        "pmedian-orlib": [("pmed3", None)],
        "pmedian-tsplib": [("rl5934", [10])],
    }


def test_choosing_sets_leaves_synthetic_experiments_alone():
    config = selection.with_datasets(shipped("paper"), ["htru2", "iris", "IRIS"], Library(offline=True))
    assert outline(config)["table1"][0] == ["htru2", "IRIS"]
    assert config.experiments[1:] == shipped("paper").experiments[1:]


def test_solvers_are_chosen_by_name_or_label_and_may_be_new():
    config = selection.with_solvers(shipped("mip"), ["GLPK", "highs-strong", "pam"])
    assert outline(config)["mip"][1] == ["glpk-strong", "glpk-binary", "glpk-aggregated", "highs-strong", "pam"]


def test_the_saved_config_describes_every_run_into_the_folder(tmp_path):
    library, folder = Library(offline=True), Folder(tmp_path)
    for datasets, solvers in ((["wine"], ["pam"]), (["iris"], ["highs"])):
        folder.save_config(
            selection.with_solvers(selection.with_datasets(shipped("table1"), datasets, library), solvers)
        )
    folder.save_config(shipped("large"))
    expected = {"table1": (["Wine", "IRIS"], ["pam", "highs"]), **outline(shipped("large"))}
    assert outline(load_saved(tmp_path)) == expected


def test_a_series_runs_all_its_sizes_for_one_seed_before_the_next_and_loses_none(tmp_path):
    def config(*series):
        entries = [{"generator": "uniform", **each} for each in series]
        return parse({"experiments": [{"name": "e", "k": 2, "solvers": "pam", "synthetic": entries}]}, "test")

    first = config({"n": [5, 6], "seeds": [1, 0]}, {"n": [6, 9], "seed": 0})
    sets = [job.task.dataset for chain in Plan(first, Library(offline=True)).chains() for job in chain]
    assert [name.removeprefix("uniform-d2-c3-") for name in sets] == ["s1-n5", "s1-n6", "s0-n5", "s0-n6", "s0-n9"]
    Folder(tmp_path).save_config(first)
    Folder(tmp_path).save_config(config({"n": 7, "seeds": [0]}, {"n": 8}))
    saved = load_saved(tmp_path).experiments[0].synthetic
    assert [(series.seed, series.n) for series in saved] == [(1, [5, 6]), (0, [5, 6, 7, 8, 9])]


def test_a_config_that_the_user_wrote_is_never_overwritten(project):
    project.out.mkdir()
    project.config("out/config.toml", solvers=["pam"])
    before = (project.out / "config.toml").read_bytes()
    assert project.run(config="out/config.toml") == 2
    assert (project.out / "config.toml").read_bytes() == before


@pytest.mark.parametrize("name", ["report.tex", "table1.csv", "figures/generator.png"])
def test_a_file_that_the_report_would_overwrite_is_refused_before_any_work(project, name):
    (project.out / "figures").mkdir(parents=True)
    (project.out / name).write_text("mine")
    project.config(solvers=["pam"])
    assert project.run() == 2 and name in project.stderr
    assert (project.out / name).read_text() == "mine" and not (project.out / "runs.jsonl").exists()


def test_a_file_named_like_another_kinds_output_is_kept_and_stops_that_kind(project):
    project.out.mkdir()
    (project.out / "study.csv").write_text("x\n1\n2\n9\n")
    project.config(solvers=["pam"], datasets=[{"name": "mine", "path": "out/study.csv"}])
    assert project.run() == 0
    project.config(name="second", kind="study", solvers=["pam"])
    assert project.run() == 2 and "study.csv" in project.stderr
    assert (project.out / "study.csv").read_text() == "x\n1\n2\n9\n"


def test_the_default_folder_depends_on_being_in_a_checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[3])
    assert default_folder("quick") == Path("results/local/quick")
    monkeypatch.chdir(tmp_path)
    assert default_folder("quick") == Path("ekm-results/quick")
