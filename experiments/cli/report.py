"""``ekm report``: rebuild a folder's tables and figures."""

import argparse
import sys
from pathlib import Path
from typing import Any

from ..text import terminal


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "report",
        help="rebuild the tables, figures and reports of a run",
        description="Rebuild every table, figure and report in DIR from its records, without data or solving. "
        "Exits 1 if a proven optimum is contradicted.",
    )
    add = parser.add_argument
    add("folder", metavar="DIR", type=_path, help="a folder that `ekm run` wrote")
    add("--style", metavar="FILE", type=_path, help="a .mplstyle file of fonts, sizes and colours for every figure")
    add("--solvers", metavar="A,B", action="append", default=[], help="show only these solvers or labels")
    add("--datasets", metavar="A,B", action="append", default=[], help="show only these data sets")
    add("--focus", metavar="LABEL", help="in a study, test only this solver against each of the others")
    add("--out", metavar="DIR", type=_path, help="write the report here, and leave the run's folder as it is")
    parser.set_defaults(handler=report)


def _path(text: str) -> Path:
    return Path(text).expanduser()


def report(args: argparse.Namespace) -> int:
    from ..report.build import build_report

    shown = {"solvers": args.solvers, "datasets": args.datasets, "focus": args.focus}
    built = build_report(args.folder, out=args.out, style_file=args.style, **shown)
    print(built.text, end="", flush=True)
    print(f"\nThe full report is {terminal(str((args.out or args.folder) / 'report.html'))}", file=sys.stderr)
    return 1 if built.contradictions else 0
