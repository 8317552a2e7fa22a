import random
import shutil
import subprocess
import sys
from itertools import combinations

import pytest
from PIL import Image

from ekm.experiments.cli.main import main
from ekm.experiments.config import load_saved
from ekm.experiments.report.build import build_report
from ekm.experiments.report.names import derived_names
from ekm.experiments.report.sections import generator

SOLVER_LIBRARIES = "numba torch sklearn sklearn_extra kmedoids pyclustering pulp swiglpk highspy pbp_pmedian"


def derived(folder):
    files = (path for path in folder.rglob("*.*") if path.name not in ("runs.jsonl", "config.toml"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture(scope="module")
def full(make, tmp_path_factory):
    folder = make.folder(tmp_path_factory.mktemp("full"), make.everything())
    assert build_report(folder).contradictions == []
    return folder


def test_a_folder_of_every_kind_gives_every_file_in_under_two_megabytes(full):
    files = derived(full)
    assert files.keys() == derived_names(load_saved(full))
    assert sum(map(len, files.values())) < 2_000_000
    assert files["report.html"].count(b"<img") == 7


def test_a_rebuild_elsewhere_without_solvers_is_byte_identical_in_any_order_of_records(full, tmp_path):
    shutil.copy(full / "config.toml", tmp_path)
    lines = (full / "runs.jsonl").read_bytes().splitlines(keepends=True)
    random.Random(0).shuffle(lines)
    (tmp_path / "runs.jsonl").write_bytes(b"".join(lines))
    script = (
        f"import sys; sys.modules.update(dict.fromkeys({SOLVER_LIBRARIES.split()}));"
        "from ekm.experiments.cli.main import main; sys.exit(main())"
    )
    subprocess.run([sys.executable, "-c", script, "report", "."], cwd=tmp_path, check=True, capture_output=True)
    ours, theirs = derived(full), derived(tmp_path)
    assert [name for name in ours if ours[name] != theirs[name]] == []


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_a_browser_draws_the_page_from_the_one_file(full, tmp_path):
    page = shutil.copy(full / "report.html", tmp_path)
    flags = [
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-background-networking",
        "--window-size=1100,1600",
    ]
    command = ["chromium", *flags, f"--user-data-dir={tmp_path}/profile", f"--screenshot={tmp_path}/page.png", page]
    subprocess.run(command, check=True, capture_output=True, timeout=90)
    colours = {colour for _, colour in Image.open(tmp_path / "page.png").convert("RGB").getcolors(2**24)}
    assert {(0x00, 0x5A, 0x8D), (0xA8, 0x44, 0x00)} <= colours  # a reproduced claim's badge, and an unreproduced one's


def test_stale_files_go_and_the_users_own_stay(make, full, tmp_path):
    folder = shutil.copytree(full, tmp_path / "run")
    for name in ("notes.md", "figures/mine.png"):
        (folder / name).write_text("mine")
    make.folder(folder, [make.record(experiment="pmedian-sqeuclidean")])
    shutil.copy(full / "config.toml", folder)  # the other experiments have lost their records
    build_report(folder)
    expected = {"notes.md", "figures/mine.png", "pmedian.csv", "report.md", "report.tex", "report.html"}
    assert derived(folder).keys() == expected


@pytest.mark.parametrize("status", ["unavailable", "timeout", "error", "skipped"])
def test_a_run_in_which_nothing_finished_still_has_a_report(make, tmp_path, status):
    blank = dict.fromkeys(("n", "d", "k", "metric", "data_hash")) if status == "unavailable" else {}
    kinds = ("table", "scaling", "mip", "pmedian", "study", "large")
    records = [make.failed(s, status, experiment=kind, **blank) for kind in kinds for s in ("ekm", "glpk", "pam")]
    assert build_report(make.folder(tmp_path, records)).text.count(": not tested") == 6


def test_a_run_stopped_before_its_first_record_has_a_report(make, tmp_path):
    (make.folder(tmp_path, [make.record()]) / "runs.jsonl").write_text('{"format": 1, "exp')
    assert build_report(tmp_path).files["report.md"].count(b": not tested") == 6


def test_figure_1_shows_every_sublist_of_each_stage():
    for n, stage in enumerate(generator.stages()):
        assert list(map(sorted, stage)) == [list(combinations(generator.ITEMS[:n], k)) for k in range(n + 1)]


def test_report_exits_1_and_says_so_when_a_proof_is_contradicted(make, tmp_path, capsys):
    make.folder(tmp_path, [make.record(objective=84.0, experiment="pmedian")])
    assert main(["report", str(tmp_path)]) == 1
    assert "DIFFERS" in capsys.readouterr().out
    assert "the known optimum is 83.96" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("command", [["report"], ["compare", "."]])
def test_a_folder_that_is_no_run_is_refused_and_left_alone(tmp_path, capsys, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "table1.csv").write_text("mine")
    assert main([*command, "."]) == 2
    assert "runs.jsonl" in capsys.readouterr().err
    assert derived(tmp_path) == {"table1.csv": b"mine"}


@pytest.mark.parametrize(
    ("second", "code", "words"),
    [
        (lambda m: [m.record(objective=83.96 + 1e-11, experiment="other")], 0, "Proven optima agree (1 compared)"),
        (lambda m: [m.record("highs", 83.97)], 1, "IRIS at K = 3: 83.96 in A, 83.97 in B"),
        (lambda m: [m.record(objective=83.91, data_hash="other")], 1, "the data differ too"),
        (lambda m: [m.record(), m.record("pam", 99.0)], 0, "Results in both runs: 2, of which 1 differ"),
        (lambda m: [m.failed("ekm", "timeout", objective=90.0)], 0, "No problem is proven in both"),
        (lambda m: [m.record(objective=60.0, k=4)], 0, "Only in B: IRIS at K = 4 (ekm)"),
        (lambda m: [m.failed("ekm", "unavailable")], 0, "Only in A: IRIS at K = 3 (ekm, pam)"),
        (lambda m: [m.record(seconds=1.5)], 0, "ekm 1 3.00"),
        (lambda m: [m.record(versions={"numpy": "2.1"})], 0, "numpy 2.0 2.1"),
    ],
)
def test_compare_fails_only_when_a_proven_optimum_differs(make, tmp_path, capsys, second, code, words):
    first = make.folder(tmp_path / "a", [make.record(versions={"numpy": "2.0"}), make.record("pam", 84.49)])
    assert main(["compare", str(first), str(make.folder(tmp_path / "b", second(make)))]) == code
    assert words in " ".join(capsys.readouterr().out.split())
