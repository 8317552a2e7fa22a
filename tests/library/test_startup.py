"""What a fresh process imports and compiles."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest


def python(code, cwd=None, **environment):
    command = [sys.executable, "-c", code]
    result = subprocess.run(command, cwd=cwd, env={**os.environ, **environment}, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result


@pytest.mark.parametrize(
    ("code", "absent"),
    [
        ("import ekm.experiments.cli.main", {"numba", "pandas", "scipy", "matplotlib"}),
        (
            "from ekm.solvers import SOLVERS; [solver.extras for solver in SOLVERS.values()]",
            {"numba", "scipy", "torch", "sklearn", "kmedoids", "pyclustering", "pulp", "highspy", "swiglpk"},
        ),
        (
            "import ekm; [ekm.solve([[0], [1], [3]], 2, s) for s in ('auto', 'ekm')]",
            {"torch", "pandas", "sklearn", "kmedoids", "pulp", "distributed", "matplotlib"},
        ),
    ],
)
def test_heavy_libraries_are_not_imported_until_needed(code, absent):
    assert not absent & set(python(f"{code}; import sys; print(*sys.modules)").stdout.split())


def test_the_list_of_packages_matches_the_tree():
    root = Path(__file__).parents[2]
    settings = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]
    found = {
        ".".join([package, *path.parent.relative_to(root / folder).parts])
        for package, folder in settings["package-dir"].items()
        for path in (root / folder).rglob("*.py")
    }
    assert set(settings["packages"]) == found
