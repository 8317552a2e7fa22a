"""``ekm report``: rebuild a folder's tables and figures."""

import argparse
import sys
from pathlib import Path
from typing import Any


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "report",
        help="rebuild the tables, figures and reports of a run",
        description="Rebuild every table, figure and report in DIR from its records, without data or solving. "
        "Exits 1 if a proven optimum is contradicted.",
    )
    parser.add_argument("folder", metavar="DIR", type=Path, help="a folder that `ekm run` wrote")
    parser.set_defaults(handler=report)


def report(args: argparse.Namespace) -> int:
    from ..report.build import build_report
    from ..text import terminal

    built = build_report(args.folder)
    print(built.text, end="", flush=True)
    print(f"\nThe full report is {terminal(str(args.folder / 'report.html'))}", file=sys.stderr)
    return 1 if built.contradictions else 0
