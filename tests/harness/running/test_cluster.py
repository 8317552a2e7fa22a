import json
import logging
import os
import signal
import socket
from pathlib import Path

import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster

import ekm
from ekm.exhaustive.estimate import estimate
from ekm.experiments.running import cluster

from ..projects import in_workers


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=tmp_path_factory.mktemp("dask"),
            silence_logs=logging.CRITICAL,
        ) as workers,
        Client(workers, set_as_default=False) as client,
    ):
        yield client


def test_a_search_that_loses_a_worker_still_finds_the_medoids_of_one_machine(client):
    points = np.random.default_rng(1).random((900, 2))
    pids, killed = client.run(os.getpid), []

    def kill_a_busy_worker(progress):
        busy = [worker for worker, tasks in client.processing().items() if tasks]
        if not killed and 0 < progress.fraction < 1 and busy:
            os.kill(pids[busy[0]], signal.SIGKILL)
            killed.append(pids[busy[0]])

    with cluster.executor(client.scheduler.address) as executor:
        shared = ekm.solve(points, 3, "ekm", executor=executor, batch_size=10**6, progress=kill_a_busy_worker)
    assert killed and killed[0] not in client.run(os.getpid).values()
    assert shared.status == "optimal"
    assert shared.medoids.tolist() == ekm.solve(points, 3, "ekm").medoids.tolist()


@in_workers
def test_limits_statuses_and_resuming_are_the_same_on_a_cluster(project, optimum):
    hang = {"name": "mine:hang", "time_limit": 0.2}
    project.config(solvers=[hang, "mine:crash", "mine:hungry", "ekm"], memory_limit_gib=0.6)
    assert project.run("--scheduler", "local") == 1
    records = project.by_label()
    statuses = {label: record["status"] for label, record in records.items()}
    assert statuses == {"mine:hang": "timeout", "mine:crash": "error", "mine:hungry": "out_of_memory", "ekm": "optimal"}
    assert records["ekm"]["objective"] == pytest.approx(optimum(np.random.RandomState(0).random_sample((12, 2)), 2))
    assert records["ekm"]["threads"] == 1 and records["ekm"]["machine"]
    project.wait_until_gone(Path("pids").read_text().split())
    assert project.run("--solvers", "ekm,mine:hang") == 0
    assert len(project.lines()) == 4


def test_the_client_keeps_checkpoints_and_ctrl_c_frees_the_cluster(project, client):
    n = next(n for n in range(300, 20000, 100) if estimate(n, 3, threads=1).seconds > 100)
    project.config(synthetic={"generator": "uniform", "n": n}, k=3, solvers=["ekm"])
    run = project.start("--full", "--scheduler", client.scheduler.address, eager_checkpoints=True)
    project.wait_for(project.has_saved_progress)
    children = client.run(lambda: [child.pid for child in psutil.Process().children(recursive=True)])
    run.send_signal(signal.SIGINT)
    assert run.wait() == 130
    (path,) = project.out.glob("checkpoints/*.json")
    assert json.loads(path.read_text())["state"]["remaining"][0][0] > 0
    assert any(children.values())
    project.wait_until_gone([pid for pids in children.values() for pid in pids])


def test_an_unreachable_scheduler_is_a_clear_error(project, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.5)
    project.config(solvers=["ekm"])
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert project.run("--scheduler", address) == 2
    assert address in project.stderr and project.stderr.count("\n") == 1
