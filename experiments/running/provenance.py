"""Where a record came from, in terms that are safe to publish."""

import contextlib
import hashlib
import json
import os
import platform
import re
import subprocess
from functools import cache
from importlib import metadata
from pathlib import Path

DISTRIBUTION = "ekm-kmedoids"


@cache
def versions(packages: tuple[str, ...]) -> dict[str, str]:
    found = {"python": platform.python_version()}
    for package in (DISTRIBUTION, "numpy", "scipy", *packages):
        with contextlib.suppress(metadata.PackageNotFoundError):
            found[package] = metadata.version(package)
    return found


@cache
def processor() -> str:
    with contextlib.suppress(OSError):
        if name := processor_name(Path("/proc/cpuinfo").read_text()):
            return name
    return _output("sysctl", "-n", "machdep.cpu.brand_string") or platform.processor() or platform.machine()


def processor_name(cpuinfo: str) -> str | None:
    """A virtual machine may name only the brand. Its generation is then added, so that unlike machines differ."""
    facts = dict(re.findall(r"^(model name|cpu family|model)\s*:\s*(.*\S)", cpuinfo, re.MULTILINE))
    name: str | None = facts.get("model name")
    if name and not re.search(r"\d", name) and {"cpu family", "model"} <= facts.keys():
        return f"{name} (family {facts['cpu family']}, model {facts['model']})"
    return name


@cache
def machine() -> str:
    return hashlib.sha256(f"{platform.node()} {processor()} {os.cpu_count()}".encode()).hexdigest()[:8]


@cache
def commit() -> str | None:
    """The commit of this code: from its checkout, or from the git URL that pip installed."""
    root = Path(__file__).resolve().parents[2]
    if (root / ".git").exists():
        git = ("git", "--no-optional-locks", "-C", str(root))
        head = _output(*git, "rev-parse", "--short=12", "HEAD")
        changed = _output(*git, "status", "--porcelain", "--", "ekm", "experiments", "configs")
        return head + ("-dirty" if changed else "") if head else None
    with contextlib.suppress(metadata.PackageNotFoundError, KeyError):
        origin = json.loads(metadata.distribution(DISTRIBUTION).read_text("direct_url.json") or "{}")
        return str(origin["vcs_info"]["commit_id"])[:12]
    return None


def _output(*command: str) -> str:
    try:
        return subprocess.run(command, capture_output=True, text=True, timeout=10, check=True).stdout.strip()
    except (OSError, subprocess.SubprocessError):
        return ""
