import csv
from pathlib import Path

import pytest

from ekm.experiments.analysis.published import benchmarks
from ekm.experiments.config import loading

from ..projects import outline, shipped

GOOD = '[[experiments]]\nname = "é"\ndatasets = ["iris"]\nsolvers = ["pam"]\nk = 3\n'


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


def test_scaling_covers_the_ranges_of_the_paper():
    sizes = {e.k[0]: e.synthetic[0].n for e in shipped("scaling").experiments}
    for k, ends in {2: (150, 2500), 3: (50, 530), 4: (25, 160), 5: (30, 200)}.items():
        assert set(ends) <= set(sizes[k])


def test_quick_has_every_experiment_of_paper():
    assert outline(shipped("quick")) == outline(shipped("paper"))


def test_large_k_asks_for_each_published_result_and_holds_the_published_figures(shared_data):
    with (shared_data / "pmedian_published.csv").open() as file:
        rows = {(r["instance"], int(r["k"])): r for r in csv.DictReader(file)}
    theirs = {case: (float(r["objective"]), float(r["lp_bound"]), r["seconds"]) for case, r in rows.items()}
    ours = {(name, k): (b.objective, b.lp_bound, f"{b.seconds or ''}") for (name, _, k), b in benchmarks().items()}
    asked = {(entry.name, k) for entry in shipped("large-k").experiments[0].datasets for k in entry.k}
    assert ours == theirs and asked == set(theirs) and len(asked) == 130


def test_pmedian_asks_for_each_published_tsplib_optimum(shared_data):
    with (shared_data / "optima.csv").open() as file:
        rows = {(r["dataset"], int(r["k"])) for r in csv.DictReader(file) if r["metric"] == "floor-euclidean"}
    assert {(entry.name, k) for entry in shipped("pmedian").experiments[2].datasets for k in entry.k} == rows


EXPERIMENT = '[[experiments]]\nname = "e"\nk = 2\nsolvers = ["ekm-bounded"]\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = " + "[" * 5000 + "]" * 5000, "more than 64 deep"),
        (EXPERIMENT + "fit" + ".a" * 500 + " = 1", "more than 64 deep"),
        (
            EXPERIMENT.replace("k = 2", f"k = {list(range(1, 2001))}")
            + f'synthetic = {{ generator = "uniform", n = {list(range(1, 2001))} }}',
            "4,000,000 jobs",
        ),
    ],
    ids=["nested lists", "nested tables", "jobs"],
)
def test_a_config_that_is_too_big(project, tmp_path, text, message):
    (tmp_path / "c.toml").write_text(text)
    assert project.run(config="c.toml") == 2 and message in project.stderr


def test_includes_that_double_at_every_level(project, tmp_path):
    (tmp_path / "0.toml").write_text(EXPERIMENT + 'datasets = ["iris"]')
    for level in range(1, 41):
        (tmp_path / f"{level}.toml").write_text(f'include = ["{level - 1}.toml", "{level - 1}.toml"]')
    assert project.run(config="40.toml") == 2 and "included twice" in project.stderr
