"""The register tile of the byte screen, in LLVM vector code.

Summed over the points, ``min(a, b) = (a + b - |a - b|) / 2``, and one instruction sums the absolute differences of
the bytes in each cell of a vector. So a vector holds a cell of points for each of a group of candidates. Against one
prefix's cell, repeated across a vector, each cell then gathers the total of one combination, with no adding of lanes.

A group is stored as a vector of its candidates' own sums, and then a vector for each cell of points.
"""

from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .vectors import CPU_NAME, FEATURES, call, cgutils, pick, splat

VECTORS = 2  # of columns in a tile; its rows are one group


class InstructionSet(NamedTuple):
    cell: int  # bytes that one sum of differences spans
    group: int  # cells in a vector
    add_differences: Callable[[Any, Any, Any, Any], Any]  # of (builder, sums, a, b)

    @property
    def sums(self) -> Any:
        return ir.VectorType(ir.IntType(8 * self.cell), self.group)

    @property
    def costs(self) -> Any:
        return ir.VectorType(ir.IntType(8), self.cell * self.group)


def _by_psadbw(builder: Any, sums: Any, a: Any, b: Any) -> Any:
    name = {32: "x86.avx2.psad.bw", 64: "x86.avx512.psad.bw.512"}[a.type.count]
    return builder.add(sums, call(builder, name, sums.type, a, b))


def _by_udot(builder: Any, sums: Any, a: Any, b: Any) -> Any:
    differences = call(builder, "aarch64.neon.uabd.v16i8", a.type, a, b)
    return call(builder, "aarch64.neon.udot.v4i32.v16i8", sums.type, sums, differences, a.type([1] * 16))


def _byte_by_byte(builder: Any, sums: Any, a: Any, b: Any) -> Any:
    """What the instructions compute. It is slower than the 16-bit tile."""
    count, cell = a.type.count, a.type.count // sums.type.count
    differences = builder.sub(*(call(builder, f"{extreme}.v{count}i8", a.type, a, b) for extreme in ("umax", "umin")))
    parts = (pick(builder, differences, differences, list(range(first, count, cell))) for first in range(cell))
    return reduce(builder.add, (builder.zext(part, sums.type) for part in parts), sums)


AVX512, AVX2 = InstructionSet(8, 8, _by_psadbw), InstructionSet(8, 4, _by_psadbw)
NEON, PORTABLE = InstructionSet(4, 4, _by_udot), InstructionSet(4, 4, _byte_by_byte)


def instruction_set(cpu_name: str, features: list[str]) -> InstructionSet:
    if "+dotprod" in features or cpu_name.startswith("apple-"):  # on macOS, LLVM may list no features
        return NEON
    return AVX512 if "+avx512bw" in features else AVX2 if "+avx2" in features else PORTABLE


HOST = instruction_set(CPU_NAME, FEATURES)
CELL, GROUP, IS_FAST = HOST.cell, HOST.group, HOST is not PORTABLE


def emit_survivors(builder: Any, chip: InstructionSet, rows: Any, columns: Any, length: Any, limit: Any) -> Any:
    """``rows`` and ``columns`` point to groups of ``length`` vectors."""
    starts = [builder.mul(length, length.type(v)) for v in range(VECTORS)]
    own = [_load(builder, chip, columns, start) for start in starts]
    sums = [[cgutils.alloca_once_value(builder, builder.neg(total)) for total in own] for _ in range(chip.group)]
    with cgutils.for_range(builder, length, start=length.type(1)) as loop:
        right = [_load(builder, chip, columns, builder.add(start, loop.index)) for start in starts]
        for row, totals in enumerate(sums):
            left = builder.bitcast(_repeat(builder, chip, rows, loop.index, length.type(row)), chip.costs)
            for total, cells in zip(totals, right, strict=True):
                costs = builder.bitcast(cells, chip.costs)
                builder.store(chip.add_differences(builder, builder.load(total), left, costs), total)

    # A margin is twice the limit less twice the total. Its sign bit is set where the combination is ruled out.
    doubled = splat(builder, builder.trunc(builder.add(limit, limit), chip.sums.element), chip.group)
    own = [_repeat(builder, chip, rows, length.type(0), length.type(row)) for row in range(chip.group)]
    bits = ir.IntType(64)(0)
    for v in range(VECTORS):
        margins = [builder.add(builder.load(sums[row][v]), builder.sub(doubled, own[row])) for row in range(chip.group)]
        passed = builder.icmp_signed(">=", reduce(builder.and_, margins), chip.sums(None))
        mask = builder.zext(builder.bitcast(passed, ir.IntType(chip.group)), bits.type)
        bits = builder.or_(bits, builder.shl(mask, bits.type(v * chip.group)))
    return bits


def emit_lower(builder: Any, chip: InstructionSet, head: Any, member: Any, group: Any, out: Any, length: Any) -> None:
    total = cgutils.alloca_once_value(builder, chip.sums(None))
    with cgutils.for_range(builder, length, start=length.type(1)) as loop:
        cells = _repeat(builder, chip, head, loop.index, member), _load(builder, chip, group, loop.index)
        a, b = (builder.bitcast(vector, chip.costs) for vector in cells)
        smaller = call(builder, f"umin.v{chip.costs.count}i8", chip.costs, a, b)
        builder.store(smaller, _vector_at(builder, chip.costs, out, loop.index), align=chip.cell)
        builder.store(chip.add_differences(builder, builder.load(total), smaller, chip.costs(None)), total)
    builder.store(builder.load(total), _vector_at(builder, chip.sums, out, length.type(0)), align=chip.cell)


def _vector_at(builder: Any, kind: Any, group: Any, index: Any) -> Any:
    return builder.gep(builder.bitcast(group, kind.as_pointer()), [index])


def _load(builder: Any, chip: InstructionSet, group: Any, index: Any) -> Any:
    return builder.load(_vector_at(builder, chip.sums, group, index), align=chip.cell)


def _repeat(builder: Any, chip: InstructionSet, group: Any, index: Any, member: Any) -> Any:
    """One member's cell, across a vector."""
    position = builder.add(builder.mul(index, index.type(chip.group)), member)
    return splat(builder, builder.load(builder.gep(group, [position])), chip.group)


def _define_survivors(typing: Any, rows: Any, columns: Any, limit: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        left, right = (context.make_array(rows)(context, builder, group) for group in arguments[:2])
        return emit_survivors(builder, HOST, left.data, right.data, builder.extract_value(left.shape, 0), arguments[2])

    return types.int64(rows, columns, types.int64), generate


def _define_lower(typing: Any, head: Any, member: Any, group: Any, out: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        a, b, c = (context.make_array(head)(context, builder, arguments[place]) for place in (0, 2, 3))
        emit_lower(builder, HOST, a.data, arguments[1], b.data, c.data, builder.extract_value(a.shape, 0))
        return context.get_dummy_value()

    return types.void(head, types.intp, group, out), generate


# byte_survivors(rows, columns, limit) takes a group of prefixes, and the first of VECTORS adjacent groups of
# candidates. It sets bit c where candidate c, with any of the prefixes, sums to at most limit.
byte_survivors: Any = intrinsic(_define_survivors)
# lower_bytes(head, member, group, out) stores the smaller costs of each candidate in group and one member of head.
lower_bytes: Any = intrinsic(_define_lower)
