import csv
import shutil
import subprocess
from dataclasses import replace
from html.parser import HTMLParser

import pytest

from ekm.experiments.kinds.table.paper_layout import paper_layout
from ekm.experiments.report.build import build_report

NAMES = [
    *("<script>alert(1)</script>", "=1+1", "50%_a&b", r"$\x$", "../x", "a|b*c*", "[x](y)", "_hidden", "(l)"),
    *(r"\input{x}#^~", "Größe é 数据 😀", "red\x1b[31m\nline", "long" * 60),
]


@pytest.fixture(scope="module")
def folder(make, tmp_path_factory):
    """Each name as a data set, a solver and a reason, in experiments of each kind."""
    records = []
    for name in NAMES:
        for experiment in ("table", "pmedian", "large"):
            records.append(make.record("ekm", 1.0, name, experiment=experiment + NAMES[3]))
        records.append(make.failed("pam", "error", name, reason=name, label=name, experiment="table" + NAMES[3]))
        records.append(make.record("pam", 2.0, NAMES[0], label=name, experiment="study"))
    for experiment in ("scaling", "mip"):
        records += make.timings(lambda n: n**3.0, [5, 10, 20, 40], "glpk", experiment, label=NAMES[3])
    records.append(replace(records[0], label=NAMES[7], solver="highs", experiment="pmedian" + NAMES[3]))
    path = make.folder(tmp_path_factory.mktemp("hostile"), records)
    (path / "terminal.txt").write_text(build_report(path).text, encoding="utf-8")
    return path


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts, self.links = set(), [], []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for key, value in attrs if key in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


def test_names_stay_text_in_a_self_contained_page(folder):
    page = Page((folder / "report.html").read_text(encoding="utf-8"))
    assert "script" not in page.tags
    assert set(NAMES[:11]) <= set(page.texts)
    assert page.links and all(link.startswith(("#", "data:image/png;base64,")) for link in page.links)


def test_names_stay_text_in_markdown(folder):
    parser = pytest.importorskip("markdown_it").MarkdownIt().enable(["table", "strikethrough"])
    page = Page(parser.render((folder / "table1.md").read_text(encoding="utf-8")))
    assert not page.tags & {"script", "a", "em", "s"}
    assert set(NAMES[:11]) <= set(page.texts)


def test_no_csv_cell_is_a_formula(folder):
    with open(folder / "table1.csv", encoding="utf-8", newline="") as file:
        assert {row["dataset"] for row in csv.DictReader(file)} == {*NAMES} - {"=1+1"} | {"'=1+1"}


def test_the_terminal_gets_no_control_character_and_no_overlong_line(folder):
    lines = (folder / "terminal.txt").read_text(encoding="utf-8").split("\n")
    assert all(line.isprintable() and len(line) <= 120 for line in lines)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("name", ["report", "table1", "host"])
def test_the_latex_compiles_alone_and_inside_a_users_paper(folder, name):
    host = r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
    host += r"\input{table1}\input{paper/study}\typeout{AFTER}"
    (folder / "host.tex").write_text(host + r"\end{document}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", name]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", timeout=120)
    assert done.returncode == 0, done.stdout[-2000:]
    assert ("AFTER" in done.stdout) is (name == "host")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_papers_table_fits_five_and_a_half_inches_unshrunk(make, folder, tmp_path):
    full = paper_layout(make.results(make.everything()).of("table")[0].cases)
    (tmp_path / "full.tex").write_text(full)
    shutil.copy(folder / "paper" / "table1.tex", tmp_path / "hostile.tex")
    preamble = r"\documentclass{article}\usepackage{booktabs}\setlength{\textwidth}{5.5in}\setlength{\textheight}{9in}"
    body = "".join(rf"\begin{{table}}\centering\input{{{name}}}\end{{table}}" for name in ("full", "hostile"))
    (tmp_path / "host.tex").write_text(rf"{preamble}\begin{{document}}{body}\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "host"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace", timeout=120)
    assert done.returncode == 0 and "Overfull" not in done.stdout and "too large" not in done.stdout, done.stdout
