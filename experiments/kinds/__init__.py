"""The kinds of experiment. Each has one module, which describes it as ``KIND``."""

from importlib import import_module
from typing import TYPE_CHECKING

from ..text import quoted, suggest

if TYPE_CHECKING:
    from .kind import Kind

# A kind's name in configs, and its module. Their sections come in this order.
KINDS = {
    "table": ".table",
    "scaling": ".scaling",
    "mip": ".mip",
    "ranks": ".ranks",
    "memory": ".memory",
    "exact": ".exact",
    "subsamples": ".subsamples",
    "pmedian": ".pmedian",
    "study": ".study",
    "large": ".large",
}


def describe(name: str) -> "Kind":
    if name not in KINDS:
        raise ValueError(f"unknown kind of experiment {quoted(name)}; {suggest(name, KINDS)}")
    kind: Kind = import_module(KINDS[name], __name__).KIND
    return kind
