"""How kernels are compiled, cached and spread over threads."""

import logging
import sys
import threading
import time
import zlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import cgutils, event
from numba.extending import intrinsic

from . import clock

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])

_SETTINGS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}  # no kernel is called from C
_sources: dict[str, set[str]] = {}  # for each module with kernels, the modules that their code may come from


def compiled(function: F) -> F:
    """Compile without the GIL, in strict IEEE arithmetic."""
    return _compile(function, fastmath=False)


def compiled_sum(function: F) -> F:
    """As ``compiled``, but sums may be reordered, so that they vectorise. Callers allow for any order."""
    return _compile(function, fastmath={"reassoc", "nsz", "nnan"})


def inlined(function: F) -> F:
    """For a step of one kernel. It is compiled as part of that kernel, in its arithmetic."""
    return cast(F, cast(Any, numba.njit)(inline="always")(function))


def _compile(function: F, fastmath: bool | set[str]) -> F:
    # numba notices edits to a kernel's own file only. Naming the cache entry after the files of
    # its callees too keeps an updated checkout from running stale code.
    function.__qualname__ += f"_{sum(map(_checksum, _trace_sources(function))):x}"
    jit: Any = numba.njit
    try:
        return cast(F, jit(cache=True, fastmath=fastmath, **_SETTINGS)(function))
    except RuntimeError:  # neither the package's folder nor the user's cache is writable
        return cast(F, jit(fastmath=fastmath, **_SETTINGS)(function))


def _trace_sources(function: Callable[..., Any]) -> set[str]:
    imported = {getattr(value, "__module__", None) or "" for value in function.__globals__.values()}
    sources = {source for name in imported if name.startswith("ekm.") for source in (name, *_sources.get(name, ()))}
    _sources[function.__module__] = sources
    return sources


@cache
def _checksum(module: str) -> int:
    return zlib.crc32(Path(str(sys.modules[module].__file__)).read_bytes())


def _borrow(typing: Any, value: Any) -> Any:
    def strip(context: Any, builder: Any, kind: Any, held: Any) -> Any:
        if isinstance(kind, numba.types.Array):
            array = context.make_array(kind)(context, builder, held)
            array.meminfo = array.meminfo.type(None)
            return array._getvalue()
        for place, member in enumerate(getattr(kind, "types", ())):  # of a tuple
            stripped = strip(context, builder, member, builder.extract_value(held, place))
            held = builder.insert_value(held, stripped, place)
        return held

    return value(value), lambda context, builder, _, arguments: strip(context, builder, value, arguments[0])


# borrowed(x), inside a kernel, is an argument's array or tuple of arrays without reference counts. Each slice of a
# counted array costs two atomic operations, for which threads contend. The kernel's caller keeps the arrays alive.
borrowed: Callable[[T], T] = cast(Any, intrinsic)(_borrow)


def _prefetch(typing: Any, row: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        cell = builder.gep(context.make_array(row)(context, builder, arguments[0]).data, [arguments[1]])
        address = builder.bitcast(cell, ir.IntType(8).as_pointer())
        hints = [ir.IntType(32)(hint) for hint in (0, 3, 1)]  # for reading, into every cache, as data
        kind = ir.FunctionType(ir.VoidType(), [value.type for value in (address, *hints)])
        function = cast(Any, cgutils).get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, *hints])

    return numba.void(row, numba.intp), generate


# prefetch(row, index), inside a kernel, starts to load that cell of a contiguous row, and does not wait for it.
prefetch: Callable[[Any, Any], None] = cast(Any, intrinsic)(_prefetch)


class _Announcer(event.Listener):
    """Says once that our kernels are being compiled."""

    announced = False

    def on_start(self, event: Any) -> None:
        if not self.announced and event.data["dispatcher"].py_func.__module__.startswith("ekm."):
            self.announced = True
            logging.getLogger("ekm").info("compiling kernels for this processor; later runs load them from a cache")

    def on_end(self, event: Any) -> None:
        pass


class _CompileTimer(event.Listener):
    """Times numba's compiler lock, which it holds both to compile a kernel and to load one from the cache.

    A kernel's callees take the lock again, and other threads may wait for it. Such overlapping times count once.
    numba's own TimingListener is not safe for several threads, and these events come from outside its lock.
    """

    def __init__(self) -> None:
        self._depth, self._start = 0, 0.0
        self._lock = threading.RLock()

    def on_start(self, event: Any) -> None:
        with self._lock:
            if not self._depth:
                self._start = time.perf_counter()
            self._depth += 1

    def on_end(self, event: Any) -> None:
        with self._lock:
            self._depth -= 1
            if not self._depth:
                clock.compile_seconds += time.perf_counter() - self._start


cast(Any, event).register("numba:compile", _Announcer())
cast(Any, event).register("numba:compiler_lock", _CompileTimer())


def in_parallel(task: Callable[[slice], object], count: int, work_each: int, threads: int) -> None:
    """Run ``task`` on slices that cover ``range(count)``, using only as many threads as the work repays."""
    threads = min(threads, count, count * work_each // 2_000_000)
    if threads <= 1:
        task(slice(0, count))
        return
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(task, [slice(count * t // threads, count * (t + 1) // threads) for t in range(threads)]))
