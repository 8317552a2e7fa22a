"""The limits of containers and job schedulers, from files laid out as the kernel does."""

import os
import sys

import proclimits
import pytest

import ekm
from ekm.runtime.machine import cores, free_memory, reserve, total_memory

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has cgroups")
MIB = 2**20
NESTED_V2 = (
    "0::/job/step",
    "cgroup2 cgroup2 rw",
    {
        "job/memory.max": 400 * MIB,
        "job/memory.current": 150 * MIB,
        "job/memory.stat": f"inactive_file {50 * MIB}",
        "job/cpu.max": "50000 100000",
        "job/step/memory.max": "max",
        "job/step/memory.current": 0,
        "job/step/memory.stat": "inactive_file 0",
        "job/step/cpu.max": "max 100000",
    },
)
V1 = (
    "4:memory,cpu:/job",
    "cgroup cgroup rw,memory,cpu",
    {
        "job/memory.limit_in_bytes": 400 * MIB,
        "job/memory.usage_in_bytes": 150 * MIB,
        "job/memory.stat": f"total_inactive_file {50 * MIB}",
        "job/cpu.cfs_quota_us": 100000,
        "job/cpu.cfs_period_us": 100000,
    },
)


@pytest.fixture(params=[NESTED_V2, V1], ids=["nested v2", "v1"])
def in_a_job(request, tmp_path, monkeypatch):
    membership, mount, files = request.param
    files = {**files, "cgroup": membership, "mountinfo": f"30 20 0:26 / {tmp_path} rw - {mount}"}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr("proclimits._cgroup._PROC_SELF_CGROUP", tmp_path / "cgroup")
    monkeypatch.setattr("proclimits._cgroup._PROC_SELF_MOUNTINFO", tmp_path / "mountinfo")
    proclimits.clear_cache()
    yield
    proclimits.clear_cache()


def test_a_jobs_limits_hold(in_a_job):
    assert (total_memory(), free_memory(), cores()) == (400 * MIB, 300 * MIB, 1)
    with pytest.raises(ekm.TooLargeError, match=r"0\.3 GiB is free"):
        reserve(350 * MIB, "this")


def test_the_cores_are_those_that_the_process_may_run_on(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: {0})
    assert cores() == 1
