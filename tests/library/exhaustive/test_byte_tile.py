"""The byte tile of every instruction set: its shape is run here, and its own instructions are cross-compiled."""

import ctypes
import re
from collections import Counter

import numpy as np
import pytest
from llvmlite import binding, ir

from ekm.exhaustive import byte_tile
from ekm.exhaustive.byte_tile import AVX2, AVX512, HOST, NEON, PORTABLE, VECTORS


def tile_module(chip):
    """The functions survivors(rows, columns, length, limit) and lower(head, member, group, out, length)."""
    module, number, cells = ir.Module(), ir.IntType(64), chip.sums.element.as_pointer()
    for name, kinds in {
        "survivors": [cells, cells, number, number],
        "lower": [cells, number, cells, cells, number],
    }.items():
        function = ir.Function(module, ir.FunctionType(number, kinds), name)
        builder = ir.IRBuilder(function.append_basic_block())
        builder.ret(getattr(byte_tile, f"emit_{name}")(builder, chip, *function.args) or number(0))
    return binding.parse_assembly(str(module))


def machine(triple, cpu="", features=""):
    binding.initialize_all_targets()
    binding.initialize_all_asmprinters()
    return binding.Target.from_triple(triple).create_target_machine(cpu, features, opt=3)


def optimised(module, target):
    passes = binding.create_pass_builder(target, binding.create_pipeline_tuning_options(speed_level=3))
    passes.getModulePassManager().run(module, passes)
    return module


def in_groups(chip, costs):
    cells = costs.view(f"u{chip.cell}")
    table = np.column_stack([costs.sum(axis=1).astype(cells.dtype), cells])
    return np.ascontiguousarray(table.reshape(-1, chip.group, table.shape[1]).transpose(0, 2, 1))


@pytest.mark.parametrize("chip", [AVX2, AVX512, NEON, PORTABLE], ids=["AVX2", "AVX-512", "NEON", "portable"])
def test_a_column_survives_if_any_row_brings_it_within_the_limit(chip):
    chip = chip if chip is HOST else chip._replace(add_differences=PORTABLE.add_differences)
    features = binding.get_host_cpu_features().flatten() if chip is HOST and chip is not NEON else ""
    target = machine(binding.get_process_triple(), binding.get_host_cpu_name() if chip is HOST else "", features)
    engine = binding.create_mcjit_compiler(tile_module(chip), target)
    survivors, lower = (
        ctypes.CFUNCTYPE(*[ctypes.c_int64] * (1 + count))(engine.get_function_address(name))
        for name, count in (("survivors", 4), ("lower", 5))
    )
    random = np.random.default_rng(0)
    for n in (8, 40, 1000):
        heads, rows, columns = (random.integers(0, 256, (size * chip.group, n), np.uint8) for size in (1, 1, VECTORS))
        head, group, strip = (in_groups(chip, costs) for costs in (heads, rows, columns))
        length, member, panel = group.shape[1], int(random.integers(chip.group)), np.zeros_like(group)
        lower(head.ctypes.data, member, group.ctypes.data, panel.ctypes.data, length)
        prefixes = np.minimum(heads[member], rows)
        assert (panel == in_groups(chip, prefixes)).all()
        least = np.minimum(prefixes[:, None], columns).sum(axis=2).min(axis=0).tolist()
        for limit in [*least, *(total - 1 for total in least)]:
            expected = sum((total <= limit) << bit for bit, total in enumerate(least))
            assert survivors(panel.ctypes.data, strip.ctypes.data, length, limit) == expected


@pytest.mark.parametrize(
    ("triple", "cpu", "features", "register", "pair"),
    [
        ("x86_64-linux-gnu", "haswell", "+avx2", "ymm", ("vpsadbw", "vpaddq")),
        ("x86_64-linux-gnu", "skylake-avx512", "+avx2,+avx512bw", "zmm", ("vpsadbw", "vpaddq")),
        ("aarch64-linux-gnu", "neoverse-n1", "+neon,+dotprod", "16b", ("uabd", "udot")),
        ("arm64-apple-darwin", "apple-m1", "", "16b", ("uabd", "udot")),
    ],
)
def test_its_loop_compiles_to_two_instructions_a_vector_with_no_spills(triple, cpu, features, register, pair):
    chip, target = byte_tile.instruction_set(cpu, features.split(",")), machine(triple, cpu, features)
    module = tile_module(chip)
    module.triple, module.data_layout = triple, str(target.target_data)
    assembly = target.emit_assembly(optimised(module, target))
    loops = re.findall(r"^(\.?LBB0_\d+):.*\n((?:\t.*\n)+?)\t(?:j|b\.|cb)\w+\t.*\1$", assembly, re.MULTILINE)
    loop = max((body for _, body in loops), key=len)
    counts = Counter(re.findall(r"^\t([a-z]\w*)", loop, re.MULTILINE))
    assert counts[pair[0]] == counts[pair[1]] >= chip.group * VECTORS
    assert counts[pair[0]] + counts[pair[1]] > 0.55 * counts.total()
    assert register in loop and not re.search(r"\b(r?sp|rbp)\b.*[yz]mm|[yz]mm.*\b(r?sp)\b|\[sp", loop)


@pytest.mark.parametrize(("cpu", "features"), [("nehalem", ["+sse4.2", "-avx2"]), ("cortex-a72", ["+neon"])])
def test_a_processor_without_the_instruction_gets_no_fast_byte_tile(cpu, features):
    assert byte_tile.instruction_set(cpu, features) is PORTABLE
