"""The CUDA kernel without a GPU: run in Triton's interpreter, and compiled for real cards."""

import os
import platform
import re
import subprocess
import sys
from collections import Counter
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import pytest
from oracle import points

HAS_WHEEL = sys.platform == "linux" and platform.machine() in ("x86_64", "aarch64") and sys.version_info < (3, 15)
pytestmark = pytest.mark.skipif(not (HAS_WHEEL or find_spec("triton")), reason="Triton has no wheel for this platform")


@pytest.fixture(autouse=True)
def installed():
    assert find_spec("triton"), "Triton is not installed; scripts/test installs it"


def output(*command, **environment):
    result = subprocess.run(command, env={**os.environ, **environment}, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def instructions(assembly):
    return Counter(re.findall(r"\*/\s+(?:@!?U?P\d )?([A-Z]+)", assembly))


def test_whole_searches_and_edges_in_the_interpreter():
    file = Path(__file__).with_name("in_tritons_interpreter.py")
    summary = output(sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", file, TRITON_INTERPRET="1")
    assert "17 passed" in summary


@pytest.mark.parametrize("architecture", [80, 89, 90])
def test_it_compiles_without_spills_and_with_a_load_for_eight_minima_at_most(monkeypatch, tmp_path, architecture):
    import triton
    from triton.backends.compiler import GPUTarget
    from triton.compiler import ASTSource

    from ekm.exhaustive.gpu.triton_kernel import TILE, WARPS, lowest_totals

    monkeypatch.setenv("TRITON_CACHE_DIR", str(tmp_path))
    kinds = {"served": "*fp32", "tails": "*fp32", "firsts": "*i32", "lows": "*fp32"} | dict.fromkeys(TILE, "constexpr")
    signature = {name: kinds.get(name, "i32") for name in lowest_totals.arg_names}
    specialised = [p.num for p in lowest_totals.params if not p.is_constexpr and not p.do_not_specialize]
    source = ASTSource(lowest_totals, signature, TILE, {(at,): [["tt.divisibility", 16]] for at in specialised})
    binary = triton.compile(source, GPUTarget("cuda", architecture, 32), {"num_warps": WARPS}).asm["cubin"]
    (cubin := tmp_path / "kernel.cubin").write_bytes(binary)
    tools = Path(triton.__file__).parent / "backends" / "nvidia" / "bin"

    assert re.search(r"STACK:0 .*LOCAL:0 ", output(tools / "cuobjdump", "-res-usage", cubin))
    assembly = output(tools / "nvdisasm", cubin)
    loops = [match[2] for match in re.finditer(r"^(\.L_x_\d+):\n((?:(?!^\.L_x_).*\n)*?).*BRA `\(\1\)", assembly, re.M)]
    whole, loop = instructions(assembly), instructions(max(loops, key=len))
    for counts in (whole, loop):
        assert 0 < 8 * counts["LDG"] <= counts["FMNMX"]
    assert not any(loop[other] for other in ("STG", "LDS", "STS", "BAR", "SHFL"))
    assert loop["FMNMX"] + loop["FADD"] > 0.85 * loop.total()


def test_the_benchmark_of_the_hosts_share_runs_against_this_source(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[4])
    from benchmarks.__main__ import SECTIONS

    library = SimpleNamespace(load=lambda name: SimpleNamespace(values=points(160)))
    small, large = SECTIONS["host"](SimpleNamespace(library=library))
    assert "N = 160, K = 3" in small and "of the 0.0507 s" in large  # C(200, 5) * 200 terms
