"""Other people's figures, and the rule for when they apply to a record. They are compared with, never filled in."""

import tomllib
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Any

from ..records.record import Record


@dataclass(frozen=True)
class Printed:
    """One cell of the paper's Table 1, with its digits."""

    objective: str
    seconds: str

    def compare(self, value: float) -> int:
        """0 if ``value`` rounds to the printed objective, -1 if it is lower, 1 if it is higher."""
        printed = Decimal(self.objective)
        excess = Decimal(repr(value)) - printed
        half_unit = Decimal(5).scaleb(int(printed.as_tuple().exponent) - 1)
        return 0 if abs(excess) <= half_unit else 1 if excess > 0 else -1


@dataclass(frozen=True)
class Paper:
    k: int
    metric: str
    table: dict[str, dict[str, Printed]]  # data set -> solver -> cell
    slopes: dict[int, float]
    ren_sets: list[str]
    ren_exception: str
    errata: list[str]


@dataclass(frozen=True)
class Optimum:
    objective: float
    credit: str


def _read(path: str) -> dict[str, Any]:
    return tomllib.loads(files("ekm.configs").joinpath(path).read_text(encoding="utf-8"))


@cache
def paper() -> Paper:
    raw = _read("published/paper.toml")
    table = {name: {s: Printed(*cell) for s, cell in row["cells"].items()} for name, row in raw["table"].items()}
    slopes = {int(k): slope for k, slope in raw["slopes"].items()}
    return Paper(raw["k"], raw["metric"], table, slopes, raw["ren_sets"], raw["ren_exception"], raw["errata"])


@cache
def optima() -> dict[tuple[str, str | None, int | None], Optimum]:
    """By data set, metric and K."""
    return {
        (name, source["metric"], int(k)): Optimum(float(objective), source["credit"])
        for source in _read("published/optima.toml")["source"]
        for name, by_k in source["optima"].items()
        for k, objective in by_k.items()
    }


@cache
def fingerprints() -> dict[str, str]:
    """Those of the shipped catalogue."""
    return {name: entry["fingerprint"] for name, entry in _read("catalogue.toml")["datasets"].items()}


def _is_published_problem(record: Record) -> bool:
    # A user's catalogue has fingerprints too, so a match alone does not say whose data this is.
    return (
        record.fingerprint_matches is True
        and record.fingerprint is not None
        and record.fingerprint == fingerprints().get(record.dataset)
    )


def printed_row(record: Record) -> dict[str, Printed]:
    """The paper's cells by solver, if the record solved the very problem of a row of Table 1."""
    same = _is_published_problem(record) and (record.k, record.metric) == (paper().k, paper().metric)
    return paper().table.get(record.dataset, {}) if same else {}


def known_optimum(record: Record) -> Optimum | None:
    return optima().get((record.dataset, record.metric, record.k)) if _is_published_problem(record) else None
