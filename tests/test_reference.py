"""The committed reference run."""

import csv
import re
from pathlib import Path

import pytest
from matplotlib.text import Text

from ekm.experiments.analysis.claims import judge
from ekm.experiments.analysis.results import load
from ekm.experiments.report.build import build_report

REFERENCE = Path(__file__).parents[1] / "results" / "reference"
NUMBER = re.compile(r"\d+(?:\.\d+)?")


@pytest.fixture(scope="module")
def results():
    return load(REFERENCE)


@pytest.fixture(scope="module")
def parts(results):
    return {part.name: part.cases for part in results.parts}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The report, and the words in each figure. Figures vary with matplotlib, so they are not laid out or encoded."""
    words = []

    def encode(figure, suffix):
        words.append({" ".join(text.get_text().split()) for text in figure.findobj(Text)})
        return b""

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("ekm.experiments.page.fitting.lay_out", lambda figure: None)
        patch.setattr("ekm.experiments.page.style.encode", encode)
        return build_report(REFERENCE, out=tmp_path_factory.mktemp("reference")), words


def test_the_committed_tables_are_what_the_records_give(built):
    report, _ = built
    assert not report.contradictions
    assert [name for name in report.files if not (REFERENCE / name).is_file()] == []
    tables = [name for name in report.files if name.endswith((".md", ".tex", ".csv"))]
    assert "table1.tex" in tables
    assert [name for name in tables if report.files[name] != (REFERENCE / name).read_bytes()] == []


def test_the_report_is_short_and_the_terminal_gets_the_table_on_one_screen(built):
    report, _ = built
    assert len(report.files["report.md"].split()) <= 5000
    assert len(report.text.splitlines()) <= 45 and "PR2392  2392" in report.text


def test_the_report_shows_no_internal_name(built, results):
    text = re.sub(r"\]\(.*?\)|<a id.*?>", "", built[0].files["report.md"].decode())
    names = {name for r in results.records for name in (r.experiment, r.label, r.machine, r.family and r.dataset)}
    names = {name for name in names if name and re.search(r"[-\d]", name)} - {"pbp-pmedian"}
    assert len(names) > 100 and [name for name in names if re.search(rf"\b{re.escape(name)}\b(?!\.[a-z])", text)] == []


def test_figure_2_names_its_solvers_its_marks_and_its_clock(built):
    wanted = {"EKM", "GLPK (strong formulation)", "Open mark: time-out", "Range over repeats"}
    fit = next(csv.DictReader((REFERENCE / "slopes.csv").read_text().splitlines()))
    legend = f"K = 2: slope {float(fit['slope']):.2f} (unscaled {float(fit['raw_slope']):.2f})"
    wanted |= {"Processor time, scaled by a control (s)", legend}
    assert any(wanted <= words for words in built[1])


def test_the_readmes_claims_verdicts_and_figures_are_the_reports(results):
    readme = (REFERENCE.parents[1] / "README.md").read_text("utf-8")
    rows = re.findall(r"^\| ([^|]+) \| ((?:Not r|R)eproduced|Inconclusive) \| ([^|]+) \|$", readme, re.MULTILINE)
    claims = judge(results)
    assert [(row[0], row[1].lower()) for row in rows] == [(claim.statement, claim.verdict) for claim in claims]
    for (_, _, found), claim in zip(rows, claims, strict=True):
        reported = " ".join([claim.finding, claim.scope, *claim.evidence])
        assert set(NUMBER.findall(found)) <= set(NUMBER.findall(reported)), claim.name


def test_the_exhaustive_and_bounded_columns_agree_on_all_rows(parts):
    assert len(parts["table1"]) == 20
    for case in parts["table1"]:
        exhaustive, bounded = case.runs["ekm"], case.runs["ekm-bounded"]
        assert exhaustive.proven and bounded.proven
        assert exhaustive.median == pytest.approx(bounded.median, rel=1e-9)


@pytest.mark.parametrize(("name", "count"), [("table1", 20), ("pmedian-orlib", 40), ("pmedian-tsplib", 18)])
def test_the_proofs_equal_the_known_optima(parts, name, count):
    assert len(parts[name]) == count
    for case in parts[name]:
        assert case.runs["ekm-bounded"].proven
        assert case.optimum == pytest.approx(case.known.objective, rel=1e-9)


def test_it_is_small_and_names_no_local_path():
    files = [path for path in REFERENCE.rglob("*") if path.is_file()]
    assert sum(path.stat().st_size for path in files) < 16 * 2**20
    for path in files:
        if path.suffix not in (".png", ".pdf"):
            assert not re.search(r"""(?<![\w<:/.+])(\.\./|/(home|Users|root|tmp|work)/)""", path.read_text("utf-8"))
