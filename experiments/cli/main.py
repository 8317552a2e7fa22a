"""The ``ekm`` command. Subcommands import their libraries only when they run, so that help is instant."""

import argparse
import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

from ..text import terminal
from .once import Once

COMMANDS = ("solve", "verify", "data", "run", "estimate", "check-device", "report", "compare")


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.register("action", None, Once)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {_lines(message)}\nSee `{self.prog} --help`.\n")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="ekm", description="Provably optimal K-medoids, and the experiments of the EKM paper.")
    parser.add_argument("--version", action="store_true", help="print the version and exit")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name in COMMANDS:
        import_module(f"{__package__}.{name.replace('-', '_')}").add_parser(subparsers)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    parser = build_parser()
    try:
        args = parser.parse_args(argv)
        if args.version:
            print("ekm", import_module("importlib.metadata").version("ekm-kmedoids"))
            return 0
        if not hasattr(args, "handler"):
            parser.error(f"name a command: {', '.join(COMMANDS)}")
    except SystemExit as stop:
        return int(stop.code or 0)

    logger, handler = logging.getLogger("ekm"), logging.StreamHandler()
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # a narrow code page must not cost the results
    try:
        code = int(args.handler(args))
        sys.stdout.flush()
        return code
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    except BrokenPipeError:
        # The reader has left, as `| head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (ValueError, OSError, ImportError) as error:
        if getattr(args, "debug", False):
            raise
        if isinstance(error, ModuleNotFoundError) and error.name:
            return _fail(f'{error.name} is not installed; in a checkout of the project, run: pip install ".[harness]"')
        return _fail(str(error))
    finally:
        logger.removeHandler(handler)


def _fail(message: str, code: int = 2) -> int:
    print(f"ekm: {_lines(message)}", file=sys.stderr)
    return code


def _lines(message: str) -> str:
    return "\n".join(map(terminal, message.split("\n")))
