"""The register tile of the 16-bit screen, in portable LLVM vector code.

It takes ROWS prefixes and COLUMNS candidates, as rows of 16-bit costs, and sums the smaller cost over all points
for each pair. Additions saturate, so a sum can only come out too low.
"""

from functools import partial, reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .vectors import FEATURES, call, cgutils, pick, splat

# The rows stay in the first cache and the columns stream from the second, so a tile is no wider than it is high.
LANES, ROWS, COLUMNS = (32, 4, 4) if "+avx512bw" in FEATURES else (16, 4, 2)
_VECTOR = ir.VectorType(ir.IntType(16), LANES)


def _define(context: Any, prefixes: Any, row: Any, candidates: Any, column: Any, shift: Any, limit: Any) -> Any:
    return types.int64(prefixes, types.intp, candidates, types.intp, types.uint16, types.uint16), _generate


# word_survivors(prefixes, row, candidates, column, shift, limit) sets bit r * COLUMNS + c where prefix row + r with
# candidate column + c sums to at most limit. Each lane's sum is shifted right before the lanes are added.
word_survivors: Any = intrinsic(_define)


def _generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    prefixes, row, candidates, column, shift, limit = arguments
    left, right = (context.make_array(signature.args[0])(context, builder, array) for array in (prefixes, candidates))
    width = builder.extract_value(left.shape, 1)

    def rows(array: Any, first: Any, count: int) -> list[Any]:
        offsets = [builder.mul(builder.add(first, first.type(r)), width) for r in range(count)]
        return [builder.bitcast(builder.gep(array.data, [at]), _VECTOR.as_pointer()) for at in offsets]

    left_rows, right_rows = rows(left, row, ROWS), rows(right, column, COLUMNS)
    sums = [cgutils.alloca_once_value(builder, _VECTOR(None)) for _ in range(ROWS * COLUMNS)]
    with cgutils.for_range(builder, builder.udiv(width, width.type(LANES))) as loop:
        a, b = ([builder.load(builder.gep(p, [loop.index]), align=2) for p in side] for side in (left_rows, right_rows))
        for index, total in enumerate(sums):
            smaller = _call(builder, "umin", a[index // COLUMNS], b[index % COLUMNS])
            builder.store(_call(builder, "uadd.sat", builder.load(total), smaller), total)

    shifts = splat(builder, shift, LANES)

    def within_limit(vectors: list[Any]) -> Any:
        totals = _add_lanes(builder, [builder.lshr(vector, shifts) for vector in vectors])
        passed = builder.icmp_unsigned("<=", totals, splat(builder, limit, len(vectors)))
        return builder.zext(builder.bitcast(passed, ir.IntType(len(vectors))), ir.IntType(64))

    # On short rows, adding every pair's lanes takes a quarter of the time. Each lane's least sum usually rules out all.
    vectors = [builder.load(total) for total in sums]
    bits = cgutils.alloca_once_value(builder, within_limit([reduce(partial(_call, builder, "umin"), vectors)]))
    with builder.if_then(cgutils.is_true(builder, builder.load(bits))):
        builder.store(within_limit(vectors), bits)
    return builder.load(bits)


def _generate_lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    rows = [context.make_array(signature.args[0])(context, builder, row) for row in arguments]
    with cgutils.for_range(builder, builder.udiv(rows[0].nitems, rows[0].nitems.type(LANES))) as loop:
        a, b, out = (builder.gep(builder.bitcast(row.data, _VECTOR.as_pointer()), [loop.index]) for row in rows)
        builder.store(_call(builder, "umin", builder.load(a, align=2), builder.load(b, align=2)), out, align=2)
    return context.get_dummy_value()


# lower_words(a, b, out) stores the smaller of two rows. The compiler's own loop runs as scalar code on short rows.
lower_words: Any = intrinsic(lambda context, a, b, out: (types.void(a, b, out), _generate_lower))


def _add_lanes(builder: Any, vectors: list[Any]) -> Any:
    """One vector of each vector's sum. Each step packs two vectors into one, halving the lanes that a sum spans."""
    count, span = len(vectors), LANES
    while span > 1:
        low = [start + lane for start in range(0, 2 * LANES, span) for lane in range(span // 2)]
        high = [lane + span // 2 for lane in low]
        pairs = zip(vectors[::2], vectors[1::2] or vectors, strict=True)
        vectors = [_call(builder, "uadd.sat", pick(builder, a, b, low), pick(builder, a, b, high)) for a, b in pairs]
        span //= 2
    return pick(builder, vectors[0], vectors[0], list(range(count)))


def _call(builder: Any, operation: str, a: Any, b: Any) -> Any:
    return call(builder, f"{operation}.v{LANES}i16", _VECTOR, a, b)
