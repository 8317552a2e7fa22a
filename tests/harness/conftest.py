"""Records made to order, so that each test states the facts that its expected values follow from."""

import math
import random
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest
import tomli_w

from ekm.experiments.analysis.claims import judge
from ekm.experiments.analysis.published import fingerprints, optima, paper
from ekm.experiments.analysis.results import Results, organise
from ekm.experiments.config import Config, Series
from ekm.experiments.page import style
from ekm.experiments.page.document import Picture
from ekm.experiments.running.record import Outcome, Record
from ekm.experiments.running.store import encode

KINDS = ("table", "scaling", "mip", "pmedian", "study", "large", "ranks", "memory", "exact", "subsamples")


class Make:
    """An experiment's kind is the start of its name."""

    def record(self, solver="ekm", objective=83.96, dataset="IRIS", **fields) -> Record:
        """A finished job; on the catalogue's data if the name is the catalogue's."""
        exact = solver.startswith("ekm") or solver in ("glpk", "highs", "pbp-pmedian")
        fingerprint = fingerprints().get(dataset)
        values = {
            "job": "job",
            "experiment": "table",
            "n": 150,
            "d": 4,
            "k": 3,
            "metric": "sqeuclidean",
            "label": solver,
            "seed": 0,
            "status": Outcome.OPTIMAL if exact else Outcome.FEASIBLE,
            "lower_bound": objective if exact else None,
            "seconds": 0.5,
            "data_hash": f"hash of {dataset}",
            "fingerprint": fingerprint or "other",
            "fingerprint_matches": True if fingerprint else None,
            "machine": "m1",
            "processor": "a processor",
            "device": "cpu",
        } | fields
        values.setdefault("solve_seconds", values["seconds"])
        return Record(dataset=dataset, solver=solver, objective=objective, **values)

    def failed(self, solver, status, dataset="IRIS", reason="a reason", **fields) -> Record:
        fields = {"seconds": None, "device": None, "time_limit": 60.0, "objective": None} | fields
        return self.record(solver, dataset=dataset, status=Outcome(status), reason=reason, **fields)

    def timings(self, seconds, sizes, solver="ekm-paper", experiment="scaling", family="gaussian", repeat=0, **fields):
        """A synthetic series. ``seconds``, and any field that is a function, take N."""
        series = Series(generator=family, n=sizes, seed=repeat)
        fields |= {"experiment": experiment, "family": family, "seconds": seconds}
        at = lambda n: {key: value(n) if callable(value) else value for key, value in fields.items()}  # noqa: E731
        return [self.record(solver, 1.0, series.dataset(n), n=n, **at(n)) for n in sizes]

    def config(self, records) -> dict:
        experiments = []
        for name in dict.fromkeys(r.experiment for r in records):
            own = [r for r in records if r.experiment == name]
            experiments.append(
                {
                    "name": name,
                    "kind": next(filter(name.startswith, KINDS), "table"),
                    "datasets": list(dict.fromkeys(r.dataset for r in own if not r.family)),
                    "synthetic": self._series(own),
                    "k": 3,
                    "solvers": list(dict.fromkeys(r.label for r in own)),
                    "independent_seeds": name == "ranks",
                }
                | (self._subsamples(own) if name.startswith("subsamples") and not own[0].family else {})
            )
        return {"experiments": experiments}

    def _subsamples(self, records) -> dict:
        names, seeds, _ = zip(*(r.dataset.split("-") for r in records), strict=True)
        drawn = {"n": sorted({r.n for r in records}), "seeds": sorted({int(seed[1:]) for seed in seeds})}
        return {"datasets": list(dict.fromkeys(names)), "subsamples": drawn}

    def _series(self, records) -> list[dict]:
        sizes = {}
        for r in (r for r in records if r.family):
            sizes.setdefault((r.family, int(r.dataset.split("-")[-2][1:])), set()).add(r.n)
        return [{"generator": family, "seed": seed, "n": sorted(ns)} for (family, seed), ns in sizes.items()]

    def results(self, records) -> Results:
        return organise(records, Config.model_validate(self.config(records)))

    def parts(self, records) -> list:
        return self.results(records).parts

    def folder(self, path: Path, records) -> Path:
        path.mkdir(parents=True, exist_ok=True)
        (path / "config.toml").write_text(tomli_w.dumps(self.config(records)), encoding="utf-8")
        (path / "runs.jsonl").write_bytes(b"".join(map(encode, records)))
        return path

    def everything(self) -> list[Record]:
        """Made-up results for experiments of every kind, as many as a full run has."""
        rng = random.Random(0)
        records = []
        for name in paper().table:
            optimum = optima()[name, "sqeuclidean", 3].objective
            seconds = 10 ** rng.uniform(-3, 2)
            records.append(self.record("ekm", optimum, name, seconds=seconds, predicted_seconds=seconds * 1.1))
            records += self._rivals(rng, optimum, name, ("pam", "fasterpam", "clarans", "clarans-textbook"))
            for k in (2, 3, 10) if name in ("LM", "UKM", "LD", "IRIS") else ():
                value = optimum * (3 / k)
                records += self._rivals(rng, value, name, ("pam", "fasterpam"), k=k, experiment="study")
        for k, (low, high) in paper().ranges.items():
            sizes = [round(low * (high / low) ** (i / 5)) for i in range(6)]
            records += self.timings(lambda n, k=k: math.comb(n, k) * n / 1e9, sizes, k=k)
            records += self.timings(lambda n, k=k: 1e-4 + math.comb(n, k) * n / 2e11, sizes, "ekm", k=k)
        for size in (1, 2):
            records.append(
                self.record(
                    "me:solve", 90.0 / size**0.01, label=f"me {size}", options={"size": size}, experiment="study"
                )
            )
        for family in ("gaussian", "uniform"):
            for solver, power in (("ekm", 0.7), ("glpk", 3.3), ("highs", 2.8)):
                law = lambda n, power=power: 2e-5 * n**power * rng.uniform(0.8, 1.2)  # noqa: E731
                records += self.timings(law, [15, 22, 30, 40, 55, 80], solver, "mip", family)
            timeout = self.failed("glpk", "timeout", f"{family}-d2-c3-s0-n120", experiment="mip")
            records.append(replace(timeout, n=120, family=family))
        for (name, metric, k), known in optima().items():
            fields = {"experiment": f"pmedian-{metric}", "metric": metric, "k": k, "n": 100_000}
            records.append(self.record("ekm-bounded", known.objective, name, seconds=rng.uniform(0.01, 0.3), **fields))
            if metric != "floor-euclidean" and (seconds := rng.uniform(0.2, 80)) < 60:
                records.append(self.record("pbp-pmedian", known.objective, name, seconds=seconds, **fields))
            elif metric != "floor-euclidean":
                records.append(self.failed("pbp-pmedian", "timeout", name, **fields))
        records += self._further_claims(rng)
        large = self.timings(lambda n: n**1.3 / 1e5, [10**e for e in range(3, 7)], "ekm-bounded", "large")
        large[-1] = replace(large[-1], status=Outcome.TIMEOUT, lower_bound=0.9995, reason="stopped at 600 s")
        large.append(self.record("ekm-bounded", 82111005.605048, "htru2", n=17898, experiment="large"))
        return records + [replace(r, peak_memory_bytes=2**27 + 900 * r.n, startup_memory_bytes=2**27) for r in large]

    def _further_claims(self, rng) -> list[Record]:
        records = []
        for name, row in paper().table.items():
            optimum, printed = optima()[name, "sqeuclidean", 3].objective, float(row["clarans"].objective)
            values = (max(optimum, printed * rng.uniform(0.9, 1.1)) for _ in range(20))
            records += [self.record("clarans", v, name, seed=seed, experiment="ranks") for seed, v in enumerate(values)]
            exact = ("ekm", "glpk", "highs", "pbp-pmedian", "ekm-bounded")
            records += [self.record(solver, optimum, name, experiment="exact") for solver in exact]
        for k in (3, 4, 5):
            memory = {"startup_memory_bytes": 0, "peak_memory_bytes": lambda n, k=k: 200 * n ** (k - 1)}
            records += self.timings(lambda n: 1.0, [100, 120, 140, 160], experiment="memory", k=k, **memory)
        for n in (10, 20, 40, 80):
            heuristics = ("pam", "fasterpam", "clarans-textbook")
            records += self._rivals(rng, 1.0, f"IRIS-s0-n{n}", heuristics, n=n, experiment="subsamples")
            mixture = {"n": n, "family": "gaussian", "experiment": "subsamples of mixtures"}
            records += self._rivals(rng, 1.0, f"gaussian-d2-c3-s0-n{n}", heuristics[:2], **mixture)
        return [*records, self.record("ekm", 1.0, "Wine", k=11)]

    def _rivals(self, rng, optimum, name, solvers, **fields) -> list[Record]:
        return [
            self.record(solver, optimum * rng.choice([1, 1 + rng.random() / 20]), name, seed=seed, **fields)
            for solver in solvers
            for seed in range(1 if solver == "pam" else 10)
        ] + [self.record("ekm-bounded", optimum, name, **fields)]


@pytest.fixture(scope="session")
def make() -> Make:
    return Make()


@pytest.fixture
def figures(monkeypatch):
    """By name, the figures drawn so far, in our style. Their layout and encoding, which are slow, are left out."""
    drawn = {}
    monkeypatch.setattr("ekm.experiments.page.fitting.lay_out", lambda figure: None)
    monkeypatch.setattr("ekm.experiments.page.style.encode", lambda figure, suffix: figure)
    monkeypatch.setattr("ekm.experiments.page.picture.Picture", partial(_noted, drawn))
    with style.applied():
        yield drawn


def _noted(drawn, name, caption, figure, _):
    drawn[name] = figure
    return Picture(name, caption, b"", b"")


@pytest.fixture
def claim(make):
    return lambda name, records: {claim.name: claim for claim in judge(make.results(records))}[name]


@pytest.fixture
def race(make):
    return [make.record("ekm-bounded", 1.0, name, seconds=2.0) for name in "abcd"] + [
        make.record("pbp-pmedian", 1.0, "a", seconds=1.0),
        make.failed("pbp-pmedian", "timeout", "b", seconds=70.0, time_limit=64.0),
        make.failed("pbp-pmedian", "error", "c", seconds=5.0),
        make.record("pbp-pmedian", 1.0, "d", seconds=500.0, machine="m2"),
    ]
