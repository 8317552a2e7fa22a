"""Other people's figures, and the rule for when they apply to a record. They are compared with, never filled in."""

import tomllib
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Any

from ..running.record import Record

CaseKey = tuple[str, str | None, int | None]  # the data set, the metric and K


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

    def lies_within(self, values: list[float]) -> bool:
        """Whether the printed objective is in the range of these, to its digits."""
        return self.compare(min(values)) <= 0 <= self.compare(max(values))


@dataclass(frozen=True)
class Paper:
    k: int
    metric: str
    table: dict[str, dict[str, Printed]]  # data set -> solver -> cell
    slopes: dict[int, float]  # by K
    ranges: dict[int, tuple[int, int]]  # by K, the least and greatest N
    schedule: str  # the solver on which the claims about time are judged
    mip_solver: str
    ren_sets: list[str]
    ren_exception: str
    errata: list[str]


@dataclass(frozen=True)
class Optimum:
    objective: float
    credit: str
    rounding: float = 0.0  # the share by which an objective can depend on how its distances are rounded


@dataclass(frozen=True)
class Benchmark:
    """A published result of an exact p-median solver."""

    objective: float  # the best known, if it was left open
    lp_bound: float
    seconds: float | None  # to its proof
    rounding: float  # as for ``Optimum``
    credit: str
    machine: str
    not_run: str  # the publication's other cases


def _read(path: str) -> dict[str, Any]:
    return tomllib.loads(files("ekm.configs").joinpath(path).read_text(encoding="utf-8"))


@cache
def paper() -> Paper:
    raw = _read("published/paper.toml")
    table = {name: {s: Printed(*cell) for s, cell in row["cells"].items()} for name, row in raw["table"].items()}
    slopes = {int(k): slope for k, slope in raw["slopes"].items()}
    ranges = {int(k): (low, high) for k, (low, high) in raw["ranges"].items()}
    plain = {key: raw[key] for key in ("k", "metric", "schedule", "mip_solver", "ren_sets", "ren_exception", "errata")}
    return Paper(table=table, slopes=slopes, ranges=ranges, **plain)


@cache
def benchmarks() -> dict[CaseKey, Benchmark]:
    raw = _read("published/pmedian.toml")
    source = raw["credit"], raw["machine"], raw["not_run"]
    return {
        (name, raw["metric"], int(k)): Benchmark(
            float(objective), float(bound), next(iter(seconds), None), raw["rounding"].get(name, 0.0), *source
        )
        for name, by_k in raw["results"].items()
        for k, (objective, bound, *seconds) in by_k.items()
    }


@cache
def optima() -> dict[CaseKey, Optimum]:
    proven = {key: Optimum(b.objective, b.credit, b.rounding) for key, b in benchmarks().items() if b.seconds}
    return proven | {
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


def benchmark(record: Record) -> Benchmark | None:
    return benchmarks().get((record.dataset, record.metric, record.k)) if _is_published_problem(record) else None
