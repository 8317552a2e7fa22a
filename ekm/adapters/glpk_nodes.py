"""Counting GLPK's nodes. It tells them only to a callback, which swiglpk has no way to set."""

import ctypes
from typing import Any

_Count = ctypes.POINTER(ctypes.c_int)
_Callback = ctypes.CFUNCTYPE(None, ctypes.c_void_p)  # GLPK passes its tree, and a second pointer that is not needed
_TreeSize = ctypes.CFUNCTYPE(None, ctypes.c_void_p, _Count, _Count, _Count)


class _Parameters(ctypes.Structure):
    """The start of GLPK's ``glp_iocp``."""

    _fields_ = (
        *((name, ctypes.c_int) for name in ("msg_lev", "br_tech", "bt_tech")),
        *((name, ctypes.c_double) for name in ("tol_int", "tol_obj")),
        *((name, ctypes.c_int) for name in ("tm_lim", "out_frq", "out_dly")),
        ("cb_func", _Callback),
    )


def branch_and_count(glp: Any, model: Any, search: Any) -> tuple[int, int | None]:
    """The code of ``glp_intopt``, and how many nodes its tree has had, the root included."""
    library, nodes = ctypes.CDLL(glp._swiglpk.__file__), ctypes.c_int(0)
    if not hasattr(library, "glp_ios_tree_size"):  # on Windows a module does not lend its libraries' functions
        return glp.glp_intopt(model, search), None
    # The callback is GLPK's own function, with defaults for its outputs. Python code there would swallow Ctrl-C.
    arguments = ((1, "tree"), (1, "a_cnt", None), (1, "n_cnt", None), (1, "t_cnt", ctypes.pointer(nodes)))
    parameters = _Parameters.from_address(int(search.this))
    parameters.cb_func = _Callback(_TreeSize(("glp_ios_tree_size", library), arguments))
    return glp.glp_intopt(model, search), nodes.value
