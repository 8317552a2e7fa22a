"""A plug-in's jobs run again when any of the user's code behind it is edited, and only then."""

import hashlib
import os
import py_compile
import sys
from importlib import metadata
from importlib.util import spec_from_file_location
from pathlib import Path
from types import SimpleNamespace

import pytest

from ekm.experiments.running.store import read_records


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def method(top="", inside="pass"):
    return f"{top}\n\ndef solve(problem, options):\n    {inside}\n    return [ROW]\n"


def answers(project, edited):
    """The medoid before and after an edit that keeps the file's size and second, beside its bytecode."""
    found = []
    for row in (3, 3, 7):
        write({edited: f"ROW = {row}\n"})
        if not found:
            os.utime(edited, (10**9, 10**9))
            os.utime(py_compile.compile(edited), (10**9 + 0.25,) * 2)
        os.utime(edited, (10**9 + 0.5 * (row == 7),) * 2)
        assert project.run() == 0
        found += [record.medoids[0] for record in read_records(project.out)]
    assert len(project.lines()) == 2
    return found


@pytest.mark.parametrize(
    ("solver", "files", "edited"),
    [
        ("m", {"m.py": method("from row import ROW")}, "row.py"),
        ("m", {"m.py": method("from a import ROW"), "a.py": "import m\nfrom row import ROW"}, "row.py"),
        ("m", {"m.py": method(inside="from row import ROW")}, "row.py"),
        ("m", {"m.py": method(inside="from p.q import row; ROW = row.ROW")}, "p/q/row.py"),
        ("m", {"m.py": method("import sys; sys.path.append('lib')", "from row import ROW")}, "lib/row.py"),
        ("m", {"m.py": method("import importlib", "ROW = importlib.import_module('row').ROW")}, "row.py"),
        ("m", {"m.py": method(inside="ROW = __import__('ROW'.lower()).ROW")}, "row.py"),
        ("p.m", {"p/__init__.py": "", "p/m.py": method("from .row import ROW")}, "p/row.py"),
        ("p.m", {"p/m.py": method("from . import ROW")}, "p/__init__.py"),
    ],
    ids=["direct", "cycle", "lazy", "namespace", "sys.path", "by name", "computed name", "relative", "package"],
)
def test_an_edit_to_an_imported_module_runs_the_jobs_again(project, solver, files, edited):
    write(files)
    project.config(solvers=[f"{solver}:solve"], k=1)
    assert answers(project, edited) == [3, 3, 7]


def test_an_editable_install_counts_as_the_users_own(project, monkeypatch):
    def find_spec(name, path=None, target=None):  # as setuptools adds one
        return spec_from_file_location(name, project.path / "src/lib/__init__.py") if name == "mylib" else None

    monkeypatch.setattr(sys, "meta_path", [*sys.meta_path, SimpleNamespace(find_spec=find_spec)])
    write({"m.py": method(inside="from mylib.row import ROW"), "src/lib/__init__.py": ""})
    project.config(solvers=["m:solve"], k=1)
    assert answers(project, "src/lib/row.py") == [3, 3, 7]


def test_ekm_libraries_and_other_files_leave_the_hash_as_release_2_made_it(project):
    text = method("import json, ekm.solving, numpy, psutil\nROW = 0", "import os.path")
    write({"p/__init__.py": '"""Mine."""', "p/m.py": text, "p/other.py": "x = 1"})
    project.config(solvers=["p.m:solve"], k=1)
    assert project.run() == 0
    (record,) = read_records(project.out)
    assert record.versions["source"] == hashlib.sha256(text.encode()).hexdigest()[:12]
    assert record.versions["psutil"] == metadata.version("psutil") and record.late_imports is None


BY_NAME = method("import importlib", "ROW = importlib.import_module('ROW'.lower()).ROW")


@pytest.mark.parametrize("first", [BY_NAME, method("from row import ROW")], ids=["computed name", "statement"])
@pytest.mark.parametrize(
    "second", [BY_NAME, method(inside="ROW = __import__('ROW'.lower()).ROW")], ids=["lib", "dunder"]
)
def test_a_module_that_another_solver_loaded_first_counts_too(project, first, second):
    write({"one.py": first, "two.py": second, "plain.py": method("ROW = 0")})
    project.config(solvers=["one:solve", "two:solve", "plain:solve"], k=1)
    for row in (3, 10):
        write({"row.py": f"ROW = {row}\n"})
        assert project.run() == 0
        answers = {record.label: record.medoids for record in read_records(project.out)}
        assert answers == {"one:solve": [row], "two:solve": [row], "plain:solve": [0]}
    assert len(project.lines()) == 5


def test_a_narrower_run_retires_the_seeds_of_a_module_that_was_imported_by_name(project):
    write({"m.py": BY_NAME, "row.py": "ROW = 3\n"})
    project.config(solvers=["m:solve"], k=1)
    assert project.run("--seeds", "0..2") == 0
    write({"row.py": "ROW = 10\n"})
    assert project.run() == 0
    assert [(record.seed, record.medoids) for record in read_records(project.out)] == [(0, [10])]
