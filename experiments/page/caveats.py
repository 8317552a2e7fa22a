"""What a reader must know before comparing the cells of a table."""

import math
from collections.abc import Callable
from statistics import mode

from ..analysis.cases import Case, finished, group, labels
from ..analysis.results import Part
from ..analysis.titles import solver_title
from ..running.record import Record
from ..text import listing


def caveats(part: Part) -> list[str]:
    return [*run_counts(part.cases), *unlike_times(part.records), *mixed_versions(part.records)]


def usual_runs(cases: list[Case]) -> dict[str, int]:
    """By label, the number of finished runs that most of its cells rest on."""
    counts = {label: [len(c.runs[label].done) for c in cases if label in c.runs] for label in labels(cases)}
    return {label: mode(filter(None, own)) for label, own in counts.items() if any(own)}


def run_counts(cases: list[Case]) -> list[str]:
    titles = {label: solver_title(runs.typical) for case in cases for label, runs in case.runs.items()}
    by_count = group(usual_runs(cases).items(), lambda item: item[1])
    if len(by_count) == 1:
        return [f"Runs behind a cell, unless it says otherwise: {min(by_count)}."]
    counts = "; ".join(
        f"{count} for {listing(titles[label] for label, _ in own)}" for count, own in sorted(by_count.items())
    )
    return [f"Runs behind a cell, unless it says otherwise: {counts}."] if counts else []


def unlike_times(records: list[Record]) -> list[str]:
    """Says so if these times come from different numbers of threads, budgets or machines, or a debugger."""
    done, lines = list(filter(finished, records)), []
    if threads := _if_unlike([r for r in done if r.threads], lambda r: r.threads or 1, str):
        lines.append(f"The times are not like for like. Threads used: {threads}.")
    limits = {r.time_limit for r in done if r.budgeted}
    shaped = [r for r in done if r.budgeted and any(map(r.may_differ_under, limits))]
    if budgets := _if_unlike(shaped, lambda r: r.time_limit or math.inf, _limit):
        lines.append(f"Some answers depend on their time limit, and the limits differ: {budgets}.")
    if len({r.machine for r in done if r.machine}) > 1:
        lines.append("The times come from more than one machine.")
    if debugged := dict.fromkeys(solver_title(r) for r in done if r.debug):
        lines.append(f"Times of {listing(debugged)} were taken under --debug; run again without it to replace them.")
    return lines


def mixed_versions(records: list[Record]) -> list[str]:
    """Names the solvers whose answers come from more than one version of a library."""
    mixes = {}
    for title, own in group((r for r in records if r.objective is not None), solver_title).items():
        used = sorted({pair for record in own for pair in record.versions.items() if pair[0] != "source"})
        by_package = group(used, lambda pair: pair[0])
        mixed = [f"{name} {' and '.join(v for _, v in pairs)}" for name, pairs in by_package.items() if len(pairs) > 1]
        if mixed:
            mixes[title] = "; ".join(mixed)
    return [f"The runs of {listing(titles)} mix versions: {mix}." for mix, titles in group(mixes, mixes.get).items()]


def _if_unlike(records: list[Record], setting: Callable[[Record], float], word: Callable[[float], str]) -> str:
    """Each value of the setting with its solvers, if there are several. A solver that had several is marked."""
    by_value, phrases = group(records, setting), []
    for value, own in sorted(by_value.items()):
        elsewhere = {r.label for r in records if setting(r) != value}
        titles = dict.fromkeys(solver_title(r) + (" in some runs" if r.label in elsewhere else "") for r in own)
        phrases.append(f"{word(value)} for {listing(titles)}")
    return "; ".join(phrases) if len(by_value) > 1 else ""


def _limit(seconds: float) -> str:
    return f"{seconds:g} s" if math.isfinite(seconds) else "none"
