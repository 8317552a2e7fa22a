"""``ekm solve``: the medoids of one file."""

import argparse
import json
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import ekm

from .data_flags import add_library_flags, add_reading_flags, open_data, reading_from, tell

if TYPE_CHECKING:
    from ..tables.dataset import Dataset

_SUFFIXES = {"labels": (".csv", ".tsv", ".txt", ".xlsx", ".parquet", ""), "plot": (".png", ".pdf", ".svg")}


def add_parser(subparsers: Any) -> None:
    summary = "find the medoids of one file"
    parser = subparsers.add_parser("solve", help=summary, description=summary.capitalize() + ".")
    parser.add_argument("file", metavar="FILE", help="a table, a data set's name, or - for standard input")
    parser.add_argument("-k", type=_k_values, help="the number of medoids, or a sweep such as 2..10 or 2,5,9")
    add = parser.add_argument_group("solving").add_argument
    add("--solver", default="auto", help="auto (default), ekm, ekm-bounded, highs, pam, fasterpam, ...")
    add("--time-limit", type=float, metavar="SECONDS", help="for each K; then give the best answer so far")
    add("--gap", type=float, metavar="FRACTION", help="stop once proven this close to the optimum (0.001 is 0.1%%)")
    add("--min-size", type=int, metavar="ROWS", help="the fewest rows in a cluster")
    add("--max-size", type=int, metavar="ROWS", help="the most rows in a cluster")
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


def _k_values(text: str) -> list[int]:
    values: set[int] = set()
    for part in text.split(","):
        match = re.fullmatch(r"\s*(\d{1,7})(?:(?:\.\.|-)(\d{1,7}))?\s*", part)
        if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]):
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1, or a rising range such as 2..10")
        values.update(range(int(match[1]), int(match[2] or match[1]) + 1))
    return sorted(values)


def run(args: argparse.Namespace) -> int:
    from ..datasets.library import Library
    from ..files import replacing
    from .solve_result import Result, sweep_json, sweep_text

    solver, extras = _solver(args)
    library, reading = Library(args.data_dir, args.offline), reading_from(args)
    _check_outputs(args, [_path(args.file), library.locate(library.spelling(args.file)), library.catalogue])
    loaded = open_data(args.file, library, reading)
    dataset = loaded.dataset
    ks = args.k or ([dataset.k] if dataset.k else [])
    if not ks:
        raise ValueError("say how many medoids to find, as in -k 3, or sweep with -k 2..10")
    for k in {ks[0], ks[-1]}:  # a sweep that cannot end is refused before it starts
        ekm.Problem.build(dataset.values, k, dataset.metric, dataset.weights, args.min_size, args.max_size)

    results = [Result(loaded, solution) for solution in _solutions(dataset, ks, solver, extras, args)]
    last = results[-1].solution
    if len(ks) == 1:
        print(json.dumps(results[0].as_json()) if args.json else results[0].as_text())
    else:
        print(json.dumps(sweep_json(results)) if args.json else sweep_text(results))
    if args.certificate:
        if last.certificate is None:
            raise ValueError("the search stopped before it had a bound, so there is no certificate")
        entry = library.own.get(dataset.name)
        options = entry.reading.updated(reading) if entry else reading
        with replacing(args.certificate) as scratch:
            scratch.write_text(json.dumps(last.certificate | {"reading": options.stored()}) + "\n", encoding="utf-8")
    if args.labels:
        from .solve_labels import write_labels

        write_labels(args.labels, results)
    if args.plot:
        from .solve_plot import write_plot

        write_plot(args.plot, results, sweep=len(ks) > 1)
    tell(f"wrote {path}" for path in (args.certificate, args.labels, args.plot) if path)
    return 130 if last.stopped is ekm.Stop.INTERRUPT or len(results) < len(ks) else 0


def _solver(args: argparse.Namespace) -> tuple[str, dict[str, Any]]:
    from ekm import solvers

    wanted = "ekm" if args.scheduler and args.solver == "auto" else args.solver.lower()
    name = solvers.resolve(wanted, args.min_size is not None or args.max_size is not None)
    for flag, extra, able in (
        ("gap", "gap", "ekm-bounded"),
        ("certificate", "certificate", "ekm-bounded"),
        ("scheduler", "executor", "ekm"),
    ):
        if getattr(args, flag) is not None and extra not in solvers.SOLVERS[name].extras:
            raise ValueError(f"the solver {name} has no --{flag}; only {able} has")
    if args.certificate and args.k and len(args.k) > 1:
        raise ValueError("a certificate is for one K; give a single -k")
    extras = {key: value for key, value in (("gap", args.gap), ("certificate", bool(args.certificate))) if value}
    solvers.check(name, extras)
    return name, extras


def _check_outputs(args: argparse.Namespace, inputs: list[Path | None]) -> None:
    """Refuse before solving, so that no search is wasted and no input is lost."""
    taken = [path.resolve() for path in inputs if path]
    for flag in ("labels", "plot", "certificate"):
        if (path := getattr(args, flag)) is None:
            continue
        if path.resolve() in taken or (path.exists() and any(p.exists() and path.samefile(p) for p in taken)):
            raise ValueError(f"--{flag} {path} would overwrite the input or another output; choose another name")
        if str(path) == "-" or (path.exists() and not path.is_file()):
            raise ValueError(f"--{flag} needs the name of a file, and {path} is not one")
        if flag in _SUFFIXES and path.suffix.lower() not in _SUFFIXES[flag]:
            raise ValueError(f"--{flag} {path}: end the name in one of {', '.join(filter(None, _SUFFIXES[flag]))}")
        folder = next(parent for parent in path.resolve().parents if parent.exists())
        if not folder.is_dir() or not os.access(folder, os.W_OK):
            raise ValueError(f"--{flag} {path}: {folder} is not a folder that can be written to")
        taken.append(path.resolve())


def _solutions(
    dataset: "Dataset", ks: list[int], solver: str, extras: dict[str, Any], args: argparse.Namespace
) -> list["ekm.Solution"]:
    """One for each K, or fewer after Ctrl-C."""
    flags = {key: getattr(args, key) for key in ("min_size", "max_size", "time_limit", "threads", "device", "seed")}
    flags |= {"metric": dataset.metric, "weights": dataset.weights}
    solutions: list[ekm.Solution] = []
    if args.time_limit is not None:
        from ekm.solvers import warm_up

        warm_up(solver, args.device, args.threads)  # or compiling could use up the limit
    with ExitStack() as stack:
        if args.scheduler:
            from ..running.cluster import executor

            extras = extras | {"executor": stack.enter_context(executor(args.scheduler))}
        try:
            for k in ks:
                with _progress(k) as show:
                    solutions.append(ekm.solve(dataset.values, k, solver, progress=show, **flags, **extras))
                if solutions[-1].stopped is ekm.Stop.INTERRUPT:
                    break
        except KeyboardInterrupt:
            if not solutions:
                raise
    return solutions


@contextmanager
def _progress(k: int) -> Iterator[Callable[["ekm.Progress"], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    with tqdm(total=1.0, delay=0.5, leave=False, miniters=0, bar_format="{desc} [{elapsed}]") as bar:

        def show(progress: ekm.Progress) -> None:
            bound = f", bound {progress.lower_bound:.8g}" if progress.lower_bound else ""
            bar.set_description_str(f"K = {k}: best {progress.objective:.8g}{bound}", refresh=False)
            if progress.fraction is not None:
                bar.bar_format = "{desc} {percentage:3.0f}%|{bar}| [{elapsed}, {remaining} left]"
            bar.update((progress.fraction or 0.0) - bar.n)

        yield show
