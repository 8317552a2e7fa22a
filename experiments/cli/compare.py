"""``ekm compare``: what differs between two runs."""

import argparse
from pathlib import Path
from typing import Any


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "compare",
        help="show what differs between two runs",
        description="Show the results, times and settings that differ between two runs. "
        "Exits 1 if a proven optimum differs.",
    )
    parser.add_argument("first", metavar="A", type=Path, help="a folder that `ekm run` wrote")
    parser.add_argument("second", metavar="B", type=Path, help="another one")
    parser.set_defaults(handler=compare_runs)


def compare_runs(args: argparse.Namespace) -> int:
    from ..analysis.compare import compare
    from ..page.document import Bullets
    from ..report.comparison import describe
    from ..report.to_text import to_text
    from ..running.store import read_records

    first, second = read_records(args.first), read_records(args.second)
    found = compare(first, second)
    print(to_text([Bullets([f"A: {args.first}", f"B: {args.second}"]), *describe(found, first, second)]), end="")
    return 1 if found.conflicts else 0
