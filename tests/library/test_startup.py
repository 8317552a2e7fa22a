"""What a fresh process imports and compiles."""

import os
import platform
import shutil
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import numba
import pytest

import ekm
from ekm.runtime import clock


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


def test_a_package_that_cannot_be_written_to_compiles_once_and_says_so(tmp_path):
    package = shutil.copytree(Path(ekm.__file__).parent, tmp_path / "ekm", ignore=shutil.ignore_patterns("__pycache__"))
    for folder in [package, *(path for path in package.iterdir() if path.is_dir())]:
        (folder / "__pycache__").touch()  # stops the superuser too, as permissions would not
    code = "import logging, ekm; logging.basicConfig(level='INFO'); print(ekm.Problem.build([[0], [3]], 1).costs.sum())"
    first, second = (python(code, tmp_path, XDG_CACHE_HOME=str(tmp_path / "cache"), NUMBA_CACHE_DIR="") for _ in "12")
    assert "compiling" in first.stderr and "compiling" not in second.stderr
    assert first.stdout == second.stdout == "18.0\n"


def test_compiling_is_left_out_of_a_solutions_time():
    def compiling(problem, options):
        start = time.perf_counter()
        numba.njit(lambda x: x + 1)(1)
        spent.append(time.perf_counter() - start)
        return [0]

    ekm.warm_up("ekm-reference")
    spent, before = [], clock.compile_seconds
    solution = ekm.solve([[0], [1]], 1, compiling)
    assert clock.compile_seconds > before and solution.seconds < spent[0]


def test_loading_a_cached_kernel_is_left_out_too():
    code = "import ekm; from ekm import clock; ekm.Problem.build([[0], [3]], 1).costs; print(clock.compile_seconds)"
    python(code)  # fills the cache
    assert float(python(code).stdout) > 0


def test_the_list_of_packages_matches_the_tree():
    root = Path(__file__).parents[2]
    settings = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]
    found = {
        ".".join([package, *path.parent.relative_to(root / folder).parts])
        for package, folder in settings["package-dir"].items()
        for path in (root / folder).rglob("*.py")
    }
    assert set(settings["packages"]) == found


AVX2 = """
import numba, numpy as np, ekm
from ekm.exhaustive.tile import survivors
tile = numba.njit(lambda a: survivors(a, 0, a, 0, 0, 0))
tile(np.zeros((4, 32), np.uint16))
print(*ekm.solve(np.random.default_rng(0).random((1100, 150)), 3, "ekm", "precomputed").medoids)
print(tile.inspect_asm(tile.signatures[0]))
"""


@pytest.mark.skipif(platform.machine() != "x86_64", reason="AVX2 is an x86 extension")
def test_the_kernel_is_vectorised_and_right_with_avx2_alone():
    medoids, assembly = python(AVX2, NUMBA_CPU_NAME="haswell", NUMBA_CPU_FEATURES="+avx2").stdout.split("\n", 1)
    assert medoids == python(AVX2).stdout.split("\n")[0]
    for instruction in ("vpminuw", "vpaddusw"):
        assert sum(instruction in line and "ymm" in line for line in assembly.splitlines()) >= 8
    assert "zmm" not in assembly
