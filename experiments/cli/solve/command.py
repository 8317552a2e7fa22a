"""The flags of ``ekm solve``, and its steps from the file to the outputs."""

import argparse
import json
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

import ekm

from ..data_flags import add_library_flags, add_reading_flags, k_values, open_data, reading_from, tell

if TYPE_CHECKING:
    from ...tables.dataset import Dataset


def add_parser(subparsers: Any) -> None:
    summary = "find the medoids of one file"
    parser = subparsers.add_parser("solve", help=summary, description=summary.capitalize() + ".")
    parser.add_argument("file", metavar="FILE", help="a table, a data set's name, or - for standard input")
    parser.add_argument("-k", type=k_values, help="the number of medoids, or a sweep such as 2..10 or 2,5,9")
    add = parser.add_argument_group("solving").add_argument
    add("--solver", default="auto", help="auto (default), ekm, ekm-bounded, highs, pam, fasterpam, ...")
    add("--time-limit", type=float, metavar="SECONDS", help="for each K; then give the best answer so far")
    add("--gap", type=float, metavar="FRACTION", help="stop once proven this close to the optimum (0.001 is 0.1%%)")
    add("--min-size", type=int, metavar="ROWS", help="the fewest rows in a cluster")
    add("--max-size", type=int, metavar="ROWS", help="the most rows in a cluster")
    add("--candidates", metavar="FILE", help="choose the medoids from these rows, which have the points' columns")
    add("--fixed", action="append", metavar="A,B", help="medoids that must be chosen: ids, or else rows from 0")
    add("--trust-mip", action="store_true", default=None, help="let HiGHS's own bounds count towards a proof")
    add("--threads", type=int, metavar="N", help="default: all cores")
    add("--seed", type=int, default=0, metavar="N", help="for randomised solvers (default: 0)")
    add("--device", default="auto", help="auto (default), cpu, cuda or mps")
    add("--scheduler", metavar="ADDRESS", help="split the exhaustive search over a Dask cluster, or 'local'")
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object")
    add("--labels", type=_path, metavar="OUT", help="write the table with a cluster column (csv, tsv, xlsx, parquet)")
    add("--plot", type=_path, metavar="OUT", help="draw the clusters, or the sweep (png, pdf, svg)")
    add("--certificate", type=_path, metavar="OUT", help="write a proof that `ekm verify` can check")
    add_reading_flags(parser)
    add_library_flags(parser)
    parser.set_defaults(handler=run)


def _path(text: str) -> Path:
    return Path(text).expanduser()


def run(args: argparse.Namespace) -> int:
    from ...datasets.library import Library
    from .outputs import check_paths, writers
    from .progress import hints, long_search_warning
    from .result import Solved, sweep_json, sweep_text
    from .sites import fixed_candidates, open_candidates

    solver, extras = _solver(args)
    library, reading = Library(args.data_dir, args.offline), reading_from(args)
    sources = [args.file, args.candidates] if args.candidates else [args.file]
    named = [library.locate(library.spelling(source)) for source in sources]
    check_paths(args, [*map(_path, sources), *filter(None, named), library.catalogue])
    loaded = open_data(args.file, library, reading)
    dataset = loaded.dataset
    sites = open_candidates(args.candidates, loaded, library, reading) if args.candidates else loaded
    if dataset.weights is not None and (args.max_size or 0) > len(dataset.values):
        raise ValueError(
            f"--max-size counts rows and not weight, and {args.max_size:,} is more than all {len(dataset.values):,} "
            "rows; a cluster's total weight cannot be limited"
        )
    rules = {
        "metric": dataset.metric,
        "weights": dataset.weights,
        "min_size": args.min_size,
        "max_size": args.max_size,
        "candidates": sites.dataset.values if args.candidates else None,
        "fixed": fixed_candidates(args.fixed, sites) if args.fixed else None,
    }
    ks = args.k or ([dataset.k] if dataset.k else [])
    if not ks:
        raise ValueError("say how many medoids to find, as in -k 3, or sweep with -k 2..10")
    for k in sorted({ks[0], ks[-1]}):  # a sweep that cannot end is refused before it starts
        problem = ekm.Problem.build(dataset.values, k, **rules)
    if problem.size_limited:
        from ekm.assignment.transportation import reserve_transport

        reserve_transport(problem.k, problem.n)
    outputs = writers(args, loaded, ks)
    tell(long_search_warning(problem, solver, args.device, args.threads))

    results = [Solved(loaded, sites, solution) for solution in _solutions(dataset, ks, solver, rules | extras, args)]
    try:
        if len(ks) == 1:
            print(json.dumps(results[0].as_json()) if args.json else results[0].as_text())
        else:
            print(json.dumps(sweep_json(results)) if args.json else sweep_text(results))
    finally:  # also if the reader has left, as `| head` does
        for path, write in outputs.items():
            write(results)
            tell([f"wrote {path}"])
    tell(hints([result.solution for result in results], args))
    return 130 if results[-1].solution.stopped is ekm.Stop.INTERRUPT or len(results) < len(ks) else 0


def _is_size_limited(args: argparse.Namespace) -> bool:
    return args.min_size is not None or args.max_size is not None


def _solver(args: argparse.Namespace) -> tuple[str, dict[str, Any]]:
    from ekm import solvers

    wanted = "ekm" if args.scheduler and args.solver == "auto" else args.solver.lower()
    name = solvers.resolve(wanted, _is_size_limited(args))
    for flag, extra, able in (
        ("gap", "gap", "ekm-bounded"),
        ("certificate", "certificate", "ekm-bounded"),
        ("trust_mip", "trust_mip", "ekm-bounded"),
        ("scheduler", "executor", "ekm"),
    ):
        if getattr(args, flag) is not None and extra not in solvers.SOLVERS[name].extras:
            raise ValueError(f"the solver {name} has no --{flag.replace('_', '-')}; only {able} has")
    if args.certificate and args.k and len(args.k) > 1:
        raise ValueError("a certificate is for one K; give a single -k")
    given = {"gap": args.gap, "certificate": bool(args.certificate), "trust_mip": args.trust_mip}
    extras = {key: value for key, value in given.items() if value}
    solvers.check(name, extras)
    return name, extras


def _solutions(
    dataset: "Dataset", ks: list[int], solver: str, extras: dict[str, Any], args: argparse.Namespace
) -> list["ekm.Solution"]:
    """One for each K, or fewer after Ctrl-C."""
    from .progress import Display

    flags = {key: getattr(args, key) for key in ("time_limit", "threads", "device", "seed")}
    flags["as_given"] = True  # the reader of the file has checked it
    display = Display()
    solutions: list[ekm.Solution] = []
    if args.time_limit is not None:
        from ekm.solvers import warm_up

        warm_up(solver, args.device, args.threads, _is_size_limited(args))  # or compiling could use up the limit
    with ExitStack() as stack:
        if args.scheduler:
            from ...running.cluster import executor

            extras = extras | {"executor": stack.enter_context(executor(args.scheduler))}
        try:
            for k in ks:
                with display.showing(k) as show:
                    solutions.append(ekm.solve(dataset.values, k, solver, progress=show, **flags, **extras))
                if solutions[-1].stopped is ekm.Stop.INTERRUPT:
                    break
        except KeyboardInterrupt:
            if not solutions:
                raise
    return solutions
