"""``ekm run``: run a config's experiments, then report."""

import argparse
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..text import terminal
from .data_flags import k_values, whole_numbers

if TYPE_CHECKING:
    from ..config import Config
    from ..datasets.library import Library
    from ..running.plan import Plan


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "run",
        help="run the experiments of a config, then report",
        description="Run a config's experiments and build their report. The same command resumes an unfinished run.",
    )
    add = parser.add_argument
    add(
        "config",
        metavar="CONFIG",
        nargs="?",
        default="quick",
        help="quick (default), table1, scaling, mip, paper, claims, clarans, pmedian, study, large, large-k, "
        "many-features, or a file",
    )
    add("--out", metavar="DIR", type=Path, help="default: results/local/CONFIG in a checkout, else ekm-results/CONFIG")
    add("--datasets", metavar="A,B", type=_names, action="extend", help="catalogue names or files to run instead")
    add("--solvers", metavar="A,B", type=_names, action="extend", help="names, labels or module:function")
    add("-k", metavar="K", type=k_values, help="these numbers of medoids instead, as 5, 2-10 or 2,5,9")
    add("--metric", metavar="NAME", type=str.lower, help="a variant under this metric, such as euclidean")
    add("--scale", choices=("none", "standard", "minmax"), help="a variant with each column rescaled")
    add("--data-dir", metavar="DIR", help="a folder of NAME.csv tables, searched first (default: $EKM_DATA_DIR)")
    add("--offline", action="store_true", help="download nothing")
    add("--budget", metavar="SECONDS", type=_seconds, help="the time limit of each job, instead of the config's")
    add("--full", action="store_true", help="run exhaustive jobs to the end, however long they take")
    add("--redo", action="store_true", help="run the selected jobs again, even those that have finished")
    add("--device", help="auto, cpu, cuda or mps, for the solvers ekm and ekm-torch")
    add("--seeds", metavar="0..9", type=_seeds, help="the seeds of randomised solvers and your own, as 0..9 or 1,5,7")
    add("--threads", metavar="N", type=_threads, help="the threads of each job, instead of the config's")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--scheduler", metavar="ADDRESS", help="run the jobs on this Dask scheduler; 'local' starts one")
    add("--debug", action="store_true", help="run the jobs in this process, for a debugger, and stop at an error")
    parser.set_defaults(handler=run)


def _names(text: str) -> list[str]:
    names = [text] if Path(text[:255]).is_file() else [name.strip() for name in text.split(",") if name.strip()]
    if not names:
        raise argparse.ArgumentTypeError("give one or more names, with commas between them")
    return names


def _seconds(text: str) -> float:
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"give a number of seconds above 0, not {text!r}")


def _seeds(text: str) -> list[int]:
    return whole_numbers(text, "seeds", least=0, example="0..9 or 1,5,7")


def _threads(text: str) -> int:
    if not re.fullmatch("[0-9]{1,4}", text) or int(text) == 0:
        raise argparse.ArgumentTypeError(f"give a whole number from 1 to 9999, not {text!r}")
    return int(text)


def default_folder(config: str) -> Path:
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / "configs" / "catalogue.toml").is_file() and (folder / "ekm").is_dir():
            return (Path() if folder == Path.cwd() else folder) / "results" / "local" / config
    return Path("ekm-results") / config


def _plan(args: argparse.Namespace, path: Path, config: "Config", library: "Library") -> "Plan":
    from ..config import loading
    from ..running import preflight, selection, variants
    from ..running.plan import Plan

    if args.k:
        config = variants.with_k(config, args.k)
    if args.datasets:
        with selection.blaming("--datasets"):
            config = selection.with_datasets(config, args.datasets, library)
    if args.solvers:
        with selection.blaming("--solvers"):
            config = selection.with_solvers(config, args.solvers)
    if reading := {key: value for key in ("metric", "scale") if (value := getattr(args, key)) is not None}:
        with selection.blaming(" and ".join(f"--{key}" for key in reading)):
            config = variants.with_reading(config, reading, library)
    selection.check_device(args.device or "auto")
    config = selection.with_settings(config, args.budget, args.device, args.threads)
    if args.seeds:
        config = selection.with_seeds(config, args.seeds)

    config = preflight.with_decided_roles(config, library)
    if args.scheduler in (None, "local"):  # a cluster may have devices that this machine lacks
        preflight.check_devices(config)
    own_folder = () if path in loading.shipped().values() else (str(path.absolute().parent),)
    import_path = (*own_folder, str(Path.cwd()))
    plugins = preflight.check_plugins(config, import_path, args.config, args.debug)
    return Plan(config, library, args.full, import_path, plugins, args.debug)


def run(args: argparse.Namespace) -> int:
    from ..config import loading
    from ..datasets.library import Library
    from ..kinds import KINDS
    from ..report.build import build_report
    from ..report.names import derived_names
    from ..running import backend, cluster, folder, selection, summary
    from ..running.runner import Runner

    path = loading.locate(args.config)
    library = Library(args.data_dir, args.offline)
    config = selection.checked(loading.load(path), library, path)
    selection.check_kinds(config, KINDS, path)
    plan = _plan(args, path, config, library)
    out = args.out.expanduser() if args.out else default_folder(path.stem)
    here = backend.this_thread if args.debug else backend.this_machine
    with folder.locked(out) as results:
        with cluster.on_cluster(args.scheduler) if args.scheduler else here() as place:
            results.save_config(plan.config, derived_names, source=(path, config))
            runner = Runner(plan, results, place, args.redo)
            try:
                runner.run()
            except KeyboardInterrupt:
                rest = "the jobs not yet redone keep their old records" if args.redo else "the same command resumes"
                print(f"ekm: finished jobs are saved in {out}, and {rest}", file=sys.stderr)
                raise
        report = build_report(out)
    where = terminal(f"The report is {out / 'report.html'}")
    jobs = summary.summarise(runner.records, runner.kept, plan.causes)
    print(jobs, report.text.rstrip(), where, sep="\n\n", flush=True)

    failure = "a proven optimum was contradicted" if report.contradictions else summary.failure(runner.records)
    if failure:
        print(f"ekm: {failure}", file=sys.stderr)
    return 1 if failure else 0
