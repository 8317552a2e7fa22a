"""What scripts/setup does to a .venv. The Python that it finds is a stand-in, which installs nothing."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PYTHON = """#!/bin/sh
case "$*" in
    "-m venv "*) case "$*" in *--clear*) rm -rf .venv ;; esac
        mkdir -p .venv/bin; cp "$0" .venv/bin/python; touch .venv/pyvenv.cfg .venv/pip; [ -z "$NO_ENSUREPIP" ] ;;
    "-m ensurepip") [ -z "$NO_ENSUREPIP" ] && touch .venv/pip ;;
    "-m pip "*) [ -f .venv/pip ] ;;
    *sysconfig*) echo "$PWD/.venv" ;;
esac
"""


@pytest.fixture
def clone(tmp_path):
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    (tmp_path / "ekm").mkdir()
    for name in ("pyproject.toml", "constraints.txt", "ekm/__init__.py"):
        (tmp_path / name).touch()
    (tmp_path / "python").write_text(PYTHON)
    (tmp_path / "python").chmod(0o755)
    return tmp_path


def set_up(clone, *extras, **environment):
    environment = {**os.environ, "PYTHON": str(clone / "python"), **environment}
    return subprocess.run([clone / "scripts/setup", *extras], env=environment, capture_output=True, text=True)


def users_file(clone, in_an_environment):
    (clone / ".venv/bin").mkdir(parents=True)
    if in_an_environment:
        shutil.copy(clone / "python", clone / ".venv/bin")
        (clone / ".venv/pyvenv.cfg").touch()
    (clone / ".venv/mine").touch()
    return clone / ".venv/mine"


def test_it_makes_an_environment_and_adds_to_it_later(clone):
    assert set_up(clone).returncode == set_up(clone, "dask").returncode == 0
    assert (clone / ".venv/ekm-installed").read_text().splitlines()[1:] == ["run", "dask"]


def test_an_environment_without_pip_gets_one(clone):
    mine = users_file(clone, in_an_environment=True)
    assert set_up(clone).returncode == 0 and mine.exists() and (clone / ".venv/ekm-installed").exists()


@pytest.mark.parametrize(("in_an_environment", "advice"), [(True, "uv pip install pip"), (False, "move it away")])
def test_one_that_it_cannot_use_is_refused_and_kept(clone, in_an_environment, advice):
    mine = users_file(clone, in_an_environment)
    result = set_up(clone, NO_ENSUREPIP="1")
    assert result.returncode == 2 and advice in result.stderr and mine.exists()


def test_one_that_it_failed_to_make_is_not_left_in_the_way(clone):
    assert set_up(clone, NO_ENSUREPIP="1").returncode == 1 and not (clone / ".venv").exists()
