"""``ekm estimate``: what an exhaustive search would cost on this machine."""

import argparse
import json
import math
from decimal import Decimal
from typing import Any

_TIME_UNITS = (("years", 365.25 * 86400), ("days", 86400), ("hours", 3600), ("minutes", 60))


def add_parser(subparsers: Any) -> None:
    summary = "predict the time and memory of the exhaustive search on this machine"
    parser = subparsers.add_parser("estimate", help=summary, description=summary.capitalize() + ".")
    parser.add_argument("-n", type=int, required=True, help="the number of points")
    parser.add_argument("-k", type=int, required=True, help="the number of medoids")
    parser.add_argument("-d", type=int, default=0, help="the number of features; it matters only at small K")
    parser.add_argument("--threads", type=int, help="default: all cores")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.set_defaults(handler=run)


def duration(seconds: float) -> str:
    if math.isinf(seconds):
        return "beyond measure"
    unit, length = next(((unit, length) for unit, length in _TIME_UNITS if seconds >= 2 * length), ("seconds", 1))
    return f"{float(f'{seconds / length:.3g}'):,g} {unit}"


def run(args: argparse.Namespace) -> int:
    from ekm.exhaustive.estimate import MOST_TERMS, estimate
    from ekm.runtime.machine import cores, free_memory

    if args.d < 0:
        raise ValueError(f"-d must be at least 0, not {args.d}")
    found = estimate(args.n, args.k, d=args.d, threads=args.threads)
    threads, finite = args.threads or cores(), math.isfinite(found.seconds)
    if args.json:
        cost = {"seconds": found.seconds, "terms": found.terms} if finite else {"seconds": None, "terms": None}
        print(json.dumps({"n": args.n, "k": args.k, "threads": threads, **cost, "memory_bytes": found.memory_bytes}))
        return 0
    fits = found.memory_bytes <= free_memory()
    print(f"Exhaustive search of N = {args.n:,} points at K = {args.k}, on {threads} thread{'s' * (threads > 1)}")
    print(f"work    {'more than ' * (found.terms == MOST_TERMS)}{Decimal(found.terms):.3g} terms")
    print(f"time    {duration(found.seconds)}")
    print(f"memory  {found.memory_bytes / 2**20:,.1f} MiB{'' if fits else ', more than is free'}")
    if found.seconds > 60 or not fits:
        print("The solver ekm-bounded proves the same optimum, usually in far less time.")
    return 0
