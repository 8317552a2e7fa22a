"""What the two register tiles share: the processor that they are compiled for, and steps of LLVM vector code."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils as _cgutils
from numba.core.registry import cpu_target

cgutils: Any = _cgutils
_target: Any = cpu_target
_, CPU_NAME, _features = _target.target_context.codegen().magic_tuple()  # numba's cache has the same key
FEATURES: list[str] = _features.split(",")


def call(builder: Any, intrinsic: str, result: Any, *operands: Any) -> Any:
    kind = ir.FunctionType(result, [operand.type for operand in operands])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{intrinsic}"), operands)


def pick(builder: Any, a: Any, b: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(a, b, ir.VectorType(ir.IntType(32), len(lanes))(lanes))


def splat(builder: Any, value: Any, lanes: int) -> Any:
    one = builder.insert_element(ir.VectorType(value.type, lanes)(None), value, ir.IntType(32)(0))
    return pick(builder, one, one, [0] * lanes)
