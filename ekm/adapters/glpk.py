"""The p-median MIP on GLPK, through swiglpk."""

from pathlib import Path
from typing import TYPE_CHECKING

from ..description import Solver
from ..options import Options
from ..runtime.optional import require
from ..solution import Answer, Stop
from .glpk_nodes import branch_and_count
from .mip import Formulated, MipResult, solve_mip

if TYPE_CHECKING:
    from ..problem import Problem


def solve(problem: "Problem", options: Options, settings: Formulated) -> Answer:
    require("swiglpk", extra="mip")
    return solve_mip(problem, options, settings, "GLPK", _run)


def _run(path: Path, options: Options) -> MipResult:
    glp = require("swiglpk", extra="mip")
    model, printing = glp.glp_create_prob(), glp.glp_term_out(glp.GLP_OFF)
    try:
        if glp.glp_read_mps(model, glp.GLP_MPS_FILE, None, str(path)):
            raise RuntimeError("GLPK could not read the model")
        simplex = glp.glp_smcp()
        glp.glp_init_smcp(simplex)
        simplex.meth, simplex.tm_lim = glp.GLP_DUALP, _milliseconds(options)  # the MIP's limit leaves this LP out
        code = glp.glp_simplex(model, simplex)
        nodes: int | None = 0
        if code == 0:
            search = glp.glp_iocp()
            glp.glp_init_iocp(search)
            search.tm_lim, search.tol_obj, search.tol_int = _milliseconds(options), 1e-10, 1e-8
            relaxed = glp.glp_get_obj_val(model)
            code, nodes = branch_and_count(glp, model, search)
        if code not in (0, glp.GLP_ETMLIM):
            raise RuntimeError(f"GLPK failed with code {code}")
        status, counts = glp.glp_mip_status(model), {"nodes": nodes, "iterations": glp.glp_get_it_cnt(model)}
        if status not in (glp.GLP_OPT, glp.GLP_FEAS):
            if code == 0:
                raise RuntimeError(f"GLPK failed with status {status}")
            return MipResult(None, Stop.TIME_LIMIT, **counts)
        columns = range(1, glp.glp_get_num_cols(model) + 1)
        values = {glp.glp_get_col_name(model, j): glp.glp_mip_col_val(model, j) for j in columns}
        return MipResult(values, None if status == glp.GLP_OPT else Stop.TIME_LIMIT, relaxed, **counts)
    finally:
        glp.glp_delete_prob(model)
        glp.glp_term_out(printing)


def _milliseconds(options: Options) -> int:
    return int(min(options.seconds_left * 1000, 2**31 - 1))


SOLVER = Solver(
    solve, Formulated, title="GLPK", needs=("pulp", "swiglpk"), exact=True, size_limits=True, fixed_medoids=True
)
