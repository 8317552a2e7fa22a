import csv
import random
import re
import shutil
import subprocess
import sys

import pytest
from PIL import Image

from ekm.experiments.cli.main import main
from ekm.experiments.config import load_saved
from ekm.experiments.report.build import build_report
from ekm.experiments.report.compose import compose
from ekm.experiments.report.names import derived_names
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
    assert files["report.html"].count(b"<img") == sum(name.endswith(".png") for name in files) >= 12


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


def browse(folder, *arguments):
    flags = [
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-background-networking",
        "--user-data-dir=profile",
    ]
    command = ["chromium", *flags, *arguments]
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True, timeout=90).stdout


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_a_browser_draws_the_page_from_the_one_file(full, tmp_path):
    shutil.copy(full / "report.html", tmp_path)
    browse(tmp_path, "--window-size=1100,2000", "--screenshot=page.png", "report.html")
    colours = {colour for _, colour in Image.open(tmp_path / "page.png").convert("RGB").getcolors(2**24)}
    assert {(0x00, 0x5A, 0x8D), (0xA8, 0x44, 0x00)} <= colours  # a reproduced claim's badge, and an unreproduced one's


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
@pytest.mark.parametrize("width", [1100, 800, 500])
def test_no_table_is_cut_off_in_a_browser(make, figures, full, tmp_path, width):
    crowded = [make.record("pam", 1234567.89, "long" * 30, label=f"a-long-label-{i}") for i in range(20)]
    pages = [(full / "report.html").read_text(), compose(make.results(crowded), [], []).files["report.html"].decode()]
    page = re.sub("<meta http-equiv.*", "", "".join(pages)).replace("<details>", "<details open>")
    script = """document.title = "wider: " + [...document.querySelectorAll("table")].filter(
        table => table.getBoundingClientRect().right > document.body.getBoundingClientRect().right + 1).length"""
    (tmp_path / "page.html").write_text(f"{page}<script>{script}</script>")
    assert "<title>wider: 0</title>" in browse(tmp_path, f"--window-size={width},900", "--dump-dom", "page.html")


def test_stale_files_go_and_the_users_own_stay(make, figures, full, tmp_path):
    folder = shutil.copytree(full, tmp_path / "run")
    for name in ("notes.md", "figures/mine.png"):
        (folder / name).write_text("mine")
    make.folder(folder, [make.record(experiment="pmedian-sqeuclidean")])
    shutil.copy(full / "config.toml", folder)  # the other experiments have lost their records
    build_report(folder)
    expected = {"claims.csv", "notes.md", "figures/mine.png", "pmedian.csv", "report.md", "report.tex", "report.html"}
    assert derived(folder).keys() == expected


@pytest.mark.parametrize("status", ["unavailable", "timeout", "error", "skipped"])
def test_a_run_in_which_nothing_finished_still_has_a_report(make, figures, tmp_path, status):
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
    assert len(claims) >= 11 and len(opening.split()) < 85 * len(claims)
    assert opening.index("- Of the paper's claims: ") < opening.index("## Contents") < opening.index("| Verdict |")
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
def test_ones_own_experiment_does_not_open_with_the_papers_claims(make, figures, kind, dataset):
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


def test_long_tables_are_folded_in_html_and_named_elsewhere(full):
    page, text, latex = ((full / f"report.{suffix}").read_text() for suffix in ("html", "md", "tex"))
    assert ">pmed17<" in page and ">pmed17<" not in re.sub("(?s)<details>.*?</details>", "", page)
    assert all("pmed17" not in own and "see report.html or pmedian.csv" in own for own in (text, latex))


@pytest.mark.parametrize("kind", ["table", "pmedian"])
def test_the_terminal_gets_one_screen_however_many_cases_there_are(make, figures, kind):
    records = [make.record(dataset=f"set{i:03}", experiment=kind) for i in range(200)]
    text = compose(make.results(records), [], []).text
    assert len(text.splitlines()) <= 45 and "set010" in text and "of 200 rows" in text


def test_a_selection_keeps_each_solvers_colour_and_marker_in_every_figure(make, figures, tmp_path):
    solvers = "ekm-bounded", "pam", "fasterpam"
    records = [make.record(name, experiment="study") for name in solvers]
    folder = make.folder(tmp_path, records + [make.record(name, experiment="large") for name in solvers[::-1]])
    looks = set()
    for chosen in ([], ["fasterpam"]):
        build_report(folder, solvers=chosen)
        lines = (line for figure in figures.values() for axes in figure.axes for line in axes.lines)
        looks |= {
            (line.get_label(), line.get_color(), line.get_marker()) for line in lines if "PAM" in line.get_label()
        }
    assert (
        len(figures) == 5 and [len(set(column)) for column in zip(*looks, strict=True)] == [2, 2, 2] and len(looks) == 2
    )
