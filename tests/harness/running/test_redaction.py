"""What could be private reaches the terminal, and neither the records nor the report."""

import platform
from pathlib import Path

import pytest

from ekm.experiments.running.redaction import public_message
from ekm.experiments.running.store import read_records

LEAKY = """
def cell(problem, options):
    float(open("name.txt").read())


def formatted(problem, options):
    raise RuntimeError(f"no row for {open('name.txt').read()}")


def folder(problem, options):
    open("/srv/my Zelda study/in.csv")


def only_a_folder(problem, options):
    open("/srv/Zelda")


def literal(problem, options):
    raise RuntimeError("gave up on https://example.org/Zelda/x.csv")


def chained(problem, options):
    try:
        cell(problem, options)
    except ValueError as error:
        raise TimeoutError(error) from error


def answer(problem, options):
    return [open("name.txt").read()]


def option(problem, options, model):
    assert model.startswith("/srv/Zelda")
    return [0, 1]
"""


def leaks(project):
    files = [path for path in project.out.rglob("*") if path.is_file() and path.name != "config.toml"]
    return [path.name for path in files for word in ("Zelda", project.path.name) if word.encode() in path.read_bytes()]


def test_what_a_solver_raises_or_is_given_stays_private(reporting_project):
    project, names = reporting_project, ["cell", "formatted", "folder", "only_a_folder", "literal", "chained", "answer"]
    Path("leaky.py").write_text(LEAKY)
    Path("name.txt").write_text("Zelda")
    swept = {"name": "leaky:option", "label": "option", "grid": {"model": ["/srv/Zelda/a/m.pt", "/srv/Zelda/b/m.pt"]}}
    project.config(solvers=[*(f"leaky:{name}" for name in names), swept])
    assert project.run() == 1 and leaks(project) == []
    for name in names:
        assert any(f"leaky:{name} on" in line and "Zelda" in line for line in project.stdout.splitlines())
    records = read_records(project.out)
    assert records[2].reason == "leaky.py, line 11: FileNotFoundError: No such file or directory: 'in.csv'"
    assert records[4].reason == "leaky.py, line 19: RuntimeError: gave up on ..."
    assert [record.status for record in records[-2:]] == ["feasible"] * 2
    assert len({record.options["model"] for record in records[-2:]}) == 2


def test_a_bad_cell_a_missing_file_and_an_address_stay_private(reporting_project):
    project, rows = reporting_project, "".join(f"{i}.5,{i * i}.5,{i}.25\n" for i in range(9))
    Path("Zelda").mkdir()
    Path("Zelda/bad.csv").write_text(f"x,y,z\n{rows}1.5,Zelda,2.5\n{rows}")
    Path("ekm-datasets.toml").write_text(
        '[datasets]\nbad = { source = "Zelda/bad.csv", reading = { columns = "x,y" } }\n'
        'gone = "Zelda/gone.csv"\nfar = "https://example.invalid/Zelda/far.csv"\n'
    )
    Path("Zelda/warned.csv").write_text('x,who\n"1,234",Zelda\n7,Ann\n"2,500",Bo\n')
    project.config(datasets=["bad", "gone", "far", "Zelda/warned.csv"], solvers=["mine:first"])
    assert project.run() == 1, project.stderr
    assert leaks(project) == []
    assert [line["status"] for line in project.lines()] == ["error", "unavailable", "unavailable", "feasible"]
    assert 'line 11, column "y"' in project.lines()[0]["reason"] and project.lines()[-1]["warnings"]
    for words in ('"Zelda"', "Zelda/gone.csv", "example.invalid/Zelda/far.csv"):
        assert words in project.stdout


def test_the_labels_of_a_cost_matrix_stay_private(project):
    Path("pairs.csv").write_text("origin,destination,km\nAnn,Bo,4.5\nAnn,Zelda,9.5\nBo,Zelda,6.5\n")
    Path("matrix.csv").write_text("who,Ann,Bo,Zelda\nAnn,0,4.5,9.5\nBo,4.5,0,6.5\nZelda,9.5,6.5,0\n")
    Path("bad.csv").write_text("who,Ann,Bo,Zelda\nAnn,0,4.5,-inf\nBo,4.5,0,6.5\nZelda,9.5,6.5,0\n")
    Path("ekm-datasets.toml").write_text('[datasets]\nbad = { source = "bad.csv", reading = { layout = "matrix" } }\n')
    datasets = [
        {"path": "pairs.csv", "reading": {"layout": "pairs"}},
        {"path": "matrix.csv", "reading": {"layout": "matrix"}},
        {"name": "fewer", "path": "matrix.csv", "reading": {"layout": "matrix", "drop": "Zelda"}},
        "bad",
    ]
    project.config(datasets=datasets, k=1, solvers=["mine:first"])
    assert project.run() == 1, project.stderr
    assert leaks(project) == [] and 'column "Zelda"' in project.stdout
    pairs, matrix, fewer, bad = project.lines()
    assert (pairs["columns"], pairs["left_out"]) == (["origin", "destination", "km"], {})
    assert matrix["columns"] == ["column 2", "column 3", "column 4"] and fewer["left_out"]["column 4"] == "--drop"
    assert "line 2, column 4" in bad["reason"]


def raised(message):
    try:
        exec(f"raise ValueError({message!r})")
    except ValueError as error:
        return error


@pytest.mark.parametrize(
    ("literal", "expected"),
    [
        ("No such file: '/home/ann/my data/x.csv'", "No such file: ..."),
        ("cannot read C:\\Users\\ann\\x.csv,\n  line 3", "cannot read ..."),
        ("https://example.org/data/x.csv gave 404", "..."),
        ("3/4 of rows, or 1 / 2", "3/4 of rows, or 1 / 2"),
        ("lost anns-laptop", "lost this machine"),
    ],
)
def test_a_literal_message_loses_its_places(monkeypatch, literal, expected):
    monkeypatch.setattr(platform, "node", lambda: "anns-laptop")
    assert public_message(raised(literal)) == expected
