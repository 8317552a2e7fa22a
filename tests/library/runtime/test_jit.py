"""Caching compiled kernels, and leaving their time off the clock."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numba

import ekm
from ekm.runtime import clock


def python(code, cwd=None, **environment):
    command = [sys.executable, "-c", code]
    result = subprocess.run(command, cwd=cwd, env={**os.environ, **environment}, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result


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
    ekm.solve([[0], [3]], 1, "ekm-reference")  # fills the cache
    code = "import ekm; ekm.Problem.build([[0], [3]], 1).costs; print(ekm.runtime.clock.compile_seconds)"
    assert float(python(code).stdout) > 0
