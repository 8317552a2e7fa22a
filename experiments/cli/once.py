"""Flags that take one value. argparse would keep the last of several, and drop the others in silence."""

import argparse
from typing import Any


def _refuse_a_change(action: argparse.Action, namespace: argparse.Namespace, value: object) -> None:
    if vars(namespace).setdefault("given", {}).setdefault(action.dest, value) != value:
        raise argparse.ArgumentError(action, "it takes one value, and was given two")


class Once(argparse.Action):
    def __call__(self, parser: Any, namespace: argparse.Namespace, value: Any, flag: str | None = None) -> None:
        _refuse_a_change(self, namespace, value)
        setattr(namespace, self.dest, value)


class YesOrNoOnce(argparse.BooleanOptionalAction):
    def __call__(self, parser: Any, namespace: argparse.Namespace, value: Any, flag: str | None = None) -> None:
        super().__call__(parser, namespace, value, flag)
        _refuse_a_change(self, namespace, getattr(namespace, self.dest))
