"""What the sections share."""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ekm.experiments.datasets.library import Library


@dataclass(frozen=True)
class Bench:
    library: Library
    data_dir: Path | None
    peak: Path
    out: Path
    baseline: Path | None


def best_seconds(action: Callable[[], object], trials: int = 3) -> float:
    times = []
    for _ in range(trials):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_bytes() -> int:
    """The most memory that this process has held."""
    if sys.platform == "linux":  # there, getrusage also counts the process that started this one
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def output(*command: object, environment: dict[str, str] | None = None) -> str:
    return subprocess.run(list(map(str, command)), check=True, capture_output=True, text=True, env=environment).stdout


def python(code: str, environment: dict[str, str] | None = None) -> str:
    return output(sys.executable, "-c", code, environment=environment)
