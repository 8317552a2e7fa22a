import csv
import random
import shutil
import subprocess
import sys
from itertools import combinations

import pytest
from matplotlib.text import Text
from PIL import Image

from ekm.experiments.cli.main import main
from ekm.experiments.config import load_saved
from ekm.experiments.report.build import build_report
from ekm.experiments.report.compose import compose
from ekm.experiments.report.names import derived_names
from ekm.experiments.report.sections import generator
from ekm.experiments.report.writing import MANIFEST

SOLVER_LIBRARIES = "numba torch sklearn sklearn_extra kmedoids pyclustering pulp swiglpk highspy pbp_pmedian"


def derived(folder):
    files = (path for path in folder.rglob("*.*") if path.name not in ("runs.jsonl", "config.toml", MANIFEST))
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
    assert files["report.html"].count(b"<img") == 10


def test_a_rebuild_elsewhere_without_solvers_is_byte_identical_in_any_order_of_records(full, tmp_path):
    shutil.copy(full / "config.toml", tmp_path)
    lines = (full / "runs.jsonl").read_bytes().splitlines(keepends=True)
    random.Random(0).shuffle(lines)
    (tmp_path / "runs.jsonl").write_bytes(b"".join(lines))
    script = f"""
import sys
class Absent:
    def find_spec(self, name, *_):
        if name in {SOLVER_LIBRARIES.split()}:
            raise ModuleNotFoundError(name=name)
sys.meta_path.insert(0, Absent())
from ekm.experiments.cli.main import main
sys.exit(main())"""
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
    expected = {"claims.csv", "notes.md", "figures/mine.png", "pmedian.csv", "report.md", "report.tex", "report.html"}
    assert derived(folder).keys() == expected


@pytest.mark.parametrize("status", ["unavailable", "timeout", "error", "skipped"])
def test_a_run_in_which_nothing_finished_still_has_a_report(make, tmp_path, status):
    blank = dict.fromkeys(("n", "d", "k", "metric", "data_hash")) if status == "unavailable" else {}
    kinds = ("table", "scaling", "mip", "pmedian", "study", "large")
    records = [make.failed(s, status, experiment=kind, **blank) for kind in kinds for s in ("ekm", "glpk", "pam")]
    claims = build_report(make.folder(tmp_path, records)).files["claims.csv"]
    assert claims.count(b",not tested,") == (10 if status == "timeout" else 11)  # GLPK's time-out is a measurement


def test_a_run_stopped_before_its_first_record_has_a_report(make, tmp_path):
    (make.folder(tmp_path, [make.record()]) / "runs.jsonl").write_text('{"format": 1, "exp')
    assert build_report(tmp_path).files["claims.csv"].count(b",not tested,") == 11


def test_the_report_opens_with_the_verdicts_of_claims_csv_and_links_their_evidence(full):
    claims = list(csv.DictReader((full / "claims.csv").read_text().splitlines()))
    page, opening = (full / "report.html").read_text(), (full / "report.md").read_text().split("## Table 1")[0]
    assert len(claims) == 11 and len(opening.split()) < 55 * len(claims)
    for claim in claims:
        assert f"**{claim['verdict']}**" in opening and claim["finding"] in opening
        assert f'href="#{claim["claim"]}"' in page and f'id="{claim["claim"]}"' in page


def test_figure_2_has_its_points_in_a_csv(full):
    rows = list(csv.DictReader((full / "figures/figure2.csv").read_text().splitlines()))
    assert {(row["panel"], row["solver"]) for row in rows} == {
        ("left", "ekm-paper"),
        ("right", "ekm"),
        ("right", "glpk"),
    }
    assert float(rows[0]["seconds"]) == pytest.approx(150 * 149 / 2 * 150 / 1e9)


@pytest.mark.parametrize(("kind", "dataset"), [("table", "mine"), ("study", "IRIS")])
def test_ones_own_experiment_does_not_open_with_the_papers_claims(make, kind, dataset):
    results = make.results([make.record(s, dataset=dataset, experiment=kind) for s in ("ekm", "pam")])
    report = compose(results, [], [])
    assert b"claim" not in report.files["report.md"] and "tested" not in report.text


@pytest.fixture
def small(make, tmp_path):
    records = [
        make.record(s, v, name, experiment="pmedian") for name in ("aa", "bb") for s, v in (("ekm", 8.0), ("pam", 9.0))
    ]
    return make.folder(tmp_path / "run", records)


def test_a_selection_goes_to_another_folder_and_keeps_the_optimum(small, tmp_path):
    arguments = ["report", str(small), "--solvers", "PAM", "--out", str(tmp_path / "out"), "--datasets"]
    assert main([*arguments, "aa,bb"]) == main([*arguments, "bb"]) == 0
    (row,) = csv.DictReader((tmp_path / "out/pmedian.csv").read_text().splitlines())
    assert (row["dataset"], row["label"], row["gap"]) == ("bb", "pam", "0.125")
    assert derived(small) == {}
    assert "limited to PAM" in (tmp_path / "out/claims.csv").read_text()


@pytest.mark.parametrize("folder", ["out", "run"])
def test_a_users_file_under_a_name_that_no_report_wrote_survives_a_rebuild(small, tmp_path, folder):
    assert main(["report", str(small), "--out", str(tmp_path / folder)]) == 0
    mine = tmp_path / folder / "figures/prediction.png"
    mine.parent.mkdir(exist_ok=True)
    mine.write_text("mine")
    assert main(["report", str(small), "--out", str(tmp_path / folder)]) == 0
    assert mine.read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--solvers", "pom"], 'did you mean "pam"'),
        (["--datasets", "cc"], "choose from aa, bb"),
        (["--style", "no"], "no"),
    ],
)
def test_a_wrong_name_is_refused_before_anything_is_written(small, capsys, arguments, words):
    assert main(["report", str(small), *arguments]) == 2
    assert words in capsys.readouterr().err and derived(small) == {}


@pytest.mark.parametrize(("folder", "name"), [("out", "report.tex"), ("run", "claims.csv")])
def test_a_users_file_in_the_way_is_kept(small, tmp_path, capsys, folder, name):
    (tmp_path / folder).mkdir(exist_ok=True)
    (tmp_path / folder / name).write_text("mine")
    assert main(["report", str(small), "--out", str(tmp_path / folder)]) == 2
    assert name in capsys.readouterr().err and derived(tmp_path / folder) == {name: b"mine"}


def test_a_users_style_reaches_every_figure(full, tmp_path, monkeypatch):
    figures = []

    def encode(figure, suffix):
        figures.append(figure)
        return b""

    monkeypatch.setattr("ekm.experiments.page.style.encode", encode)
    (tmp_path / "my.mplstyle").write_text("font.family: serif\r\nfont.size: 20\r\nfigure.figsize: 12, 6", "utf-16")
    assert main(["report", str(full), "--style", str(tmp_path / "my.mplstyle"), "--out", str(tmp_path)]) == 0
    texts = [text for figure in figures for text in figure.findobj(Text) if text.get_text()]
    assert len(set(figures)) == 10 and {figure.get_figwidth() for figure in figures} == {12}
    assert {text.get_fontfamily()[0] for text in texts} == {"serif"} and min(text.get_fontsize() for text in texts) > 16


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
