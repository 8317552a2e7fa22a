"""A user's folder in which `ekm run` is run. Its jobs run in this process, unless a test is marked ``in_workers``."""

import gc
import importlib
import itertools
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
import tomli_w

from ekm.experiments.cli.main import main
from ekm.experiments.config import loading
from ekm.experiments.datasets.library import Library
from ekm.experiments.running import memory, plugin, preflight, sandbox, selection, supervisor

__all__ = ["cost", "optimum", "project", "real_workers", "reporting_project"]

in_workers = pytest.mark.usefixtures("real_workers")

SOLVERS = """
import ctypes, os, pathlib, subprocess, sys, time

import ekm


def first(problem, options, start=0):
    return list(range(start, start + problem.k))


def counted(problem, options):
    with open("calls", "a") as calls:
        print(os.getpid(), file=calls)
    return first(problem, options)


def slow(problem, options, seconds=0.15):
    time.sleep(seconds)
    return [options.seed + i for i in range(problem.k)]


def hang(problem, options):
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"])
    pathlib.Path("pids.new").write_text(f"{os.getpid()} {child.pid}")
    os.rename("pids.new", "pids")
    ctypes.PyDLL(None).sleep(60)  # native code that keeps the GIL


def crash(problem, options):
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    ctypes.string_at(0)


def hungry(problem, options, mib=1500):
    held = []
    for _ in range(mib // 50):
        held.append(b"x" * (50 << 20))
        time.sleep(0.005)
    return first(problem, options)


def broken(problem, options):
    if not os.path.exists("mended"):
        open(os.path.abspath("no such folder/input.txt"))
    return first(problem, options)


def twice(problem, options):
    return [0] * problem.k


def cheat(problem, options):
    print("chatter")
    problem.data[:] = 0
    return first(problem, options)


def stopped(problem, options):
    return ekm.Answer(first(problem, options), "mine", lower_bound=0.125, stopped=ekm.Stop.TIME_LIMIT)


def liar(problem, options):
    return ekm.Answer(first(problem, options), "mine", proven=True)


def anytime(problem, options):
    while options.seconds_left:
        time.sleep(0.001)
    return first(problem, options)


def needs(problem, options, seconds):
    if options.seconds_left < seconds:
        raise TimeoutError("no answer in time")
    return first(problem, options)
"""

EAGER = """
from ekm.experiments.cli.main import main
from ekm.experiments.running import runner

runner._CHECKPOINT_SECONDS = 0
raise SystemExit(main())
"""


class Project:
    """A user's folder with a config, some solvers of their own, and results in ``out``."""

    def __init__(self, path, capfd):
        self.path, self.out, self._capfd = path, path / "out", capfd
        self.started = []
        (path / "mine.py").write_text(SOLVERS)

    def config(self, file="test.toml", **settings):
        data = {} if "datasets" in settings else {"synthetic": {"generator": "uniform", "n": 12}}
        experiment = {"name": "test", "k": 2, "repeat_seconds": 0, **data, **settings}
        (self.path / file).write_text(tomli_w.dumps({"experiments": [experiment]}))

    def run(self, *options, config="test.toml", offline=True):
        importlib.invalidate_caches()
        try:
            code = main(["run", config, "--out", "out", *["--offline"] * offline, *options])
        finally:
            self._forget_modules()
        self.stdout, self.stderr = self._capfd.readouterr()
        return code

    def _forget_modules(self):
        """As a new worker would."""
        plugin._loaded_by.clear()
        for name, module in list(sys.modules.items()):
            if f"'{self.path}" in repr(getattr(module, "__dict__", {}).get("__spec__")):
                del sys.modules[name]

    def start(self, *options, eager_checkpoints=False):
        """The real command, in a process group of its own as a terminal would give it."""
        program = ["-c", EAGER] if eager_checkpoints else ["-m", "ekm.experiments"]
        command = [sys.executable, *program, "run", "test.toml", "--out", "out", "--offline", *options]
        self.started.append(subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True))
        return self.started[-1]

    def lines(self):
        path = self.out / "runs.jsonl"
        return [json.loads(line) for line in path.read_text().split("\n")[:-1]] if path.exists() else []

    def by_label(self):
        return {line["label"]: line for line in self.lines()}

    def has_saved_progress(self):
        """The first checkpoint can come before the first ranks are done."""
        saved = (json.loads(path.read_text()) for path in self.out.glob("checkpoints/[!.]*.json"))
        return any(checkpoint["state"]["remaining"][0][0] > 0 for checkpoint in saved)

    def wait_for(self, condition, seconds=90):
        deadline = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < deadline, "waited in vain"
            time.sleep(0.01)

    def wait_until_gone(self, pids):
        def alive(pid):
            try:
                return psutil.Process(int(pid)).status() != psutil.STATUS_ZOMBIE
            except psutil.NoSuchProcess:
                return False

        self.wait_for(lambda: not any(map(alive, pids)), seconds=10)


@pytest.fixture
def real_workers():
    """Asking for it is all that it does."""


@pytest.fixture
def reporting_project(request, tmp_path, monkeypatch, capfd):
    monkeypatch.setattr(preflight, "Sandbox", sandbox.NoSandbox)
    if "real_workers" not in request.fixturenames:
        importlib.import_module("numba")  # or a job's number of threads would hold for all later tests
        monkeypatch.setattr(supervisor, "Sandbox", sandbox.NoSandbox)
        monkeypatch.setattr(memory, "release", lambda: 0)
        monkeypatch.setattr(gc, "freeze", lambda: None)
    monkeypatch.setattr(sys, "path", [*sys.path])
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("EKM_DATA_DIR", raising=False)
    monkeypatch.setenv("EKM_CACHE_DIR", os.fspath(tmp_path / "cache"))
    project = Project(Path(tmp_path), capfd)
    yield project
    for process in project.started:
        process.kill()
        process.wait()
        process.stderr.close()


@pytest.fixture
def project(reporting_project, monkeypatch):
    """Leaves out the report, which has its own tests and takes longer than these runs."""
    report = SimpleNamespace(text="", contradictions=[])
    monkeypatch.setattr("ekm.experiments.report.build.build_report", lambda folder: report)
    return reporting_project


@pytest.fixture
def cost():
    return lambda points, medoids: ((points[:, None] - points[list(medoids)]) ** 2).sum(2).min(1).sum()


@pytest.fixture
def optimum(cost):
    def brute_force(points, k):
        points = np.asarray(points, dtype=float)
        return min(cost(points, medoids) for medoids in itertools.combinations(range(len(points)), k))

    return brute_force


def shipped(name):
    return selection.checked(loading.load(loading.locate(name)), Library(offline=True), name)


def outline(config):
    return {e.name: ([d.name for d in e.datasets], [s.label for s in e.solvers]) for e in config.experiments}
