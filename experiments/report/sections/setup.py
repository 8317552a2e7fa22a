"""What was solved, what ran, where, and with which versions."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from ...analysis.cases import Case, group
from ...analysis.results import Results
from ...analysis.titles import experiment_title, solver_title
from ...page.document import Block, Details, Heading, Paragraph, Section, Tabular, folded_if_long, row
from ...running.provenance import DISTRIBUTION
from ...running.record import Outcome, Record
from ...tables.dominance import Dominance
from ...text import listing

_MOST_NAMES = 50


def preparation(results: Results) -> Section | None:
    """How each of the user's data sets was read."""
    described = (case for case in results.cases if case.sample.columns is not None)
    by_set = group(described, lambda case: (case.sample.dataset, case.sample.data_hash))
    if not by_set:
        return None
    rows, notes = [], []
    for cases in by_set.values():
        sample = cases[0].sample
        left_out = (f"{name} ({reason})" for name, reason in (sample.left_out or {}).items())
        columns = listing(sample.columns or [], _MOST_NAMES), listing(left_out, _MOST_NAMES) or "none"
        rows.append(row(sample.dataset, sample.metric, sample.scale, *columns))
        notes += [f"{sample.dataset}: {note}." for note in (*(sample.warnings or []), *_dominance(cases))]
    header = ["Data set", "Metric", "Scaling", "Columns used", "Left out"]
    table: list[Block] = [Tabular("How each data set was read.", header, rows, notes=notes)]
    shown = table if notes else folded_if_long("The columns of each data set", table)
    return Section([Heading("What was solved"), *shown], summary=table)


def _dominance(cases: list[Case]) -> list[str]:
    """In the best answer at the first K that has any."""
    for case in cases:
        answers = [record for runs in case.runs.values() for record in runs.done]
        best = min(answers, key=lambda record: record.objective or 0.0, default=None)
        if best and best.dominant_column and best.dominant_share:
            return [f"{Dominance(best.dominant_column, best.dominant_share)} at K = {best.k}"]
    return []


def with_origins(section: Section, records: Iterable[Record]) -> Section:
    """The section, ending with the commits and processors of these records."""
    by_processor = group((record for record in records if record.processor), lambda record: record.processor)
    origins = [f"{listing(dict.fromkeys(map(_code, own)))} on {name}" for name, own in by_processor.items()]
    if not origins:
        return section
    return replace(section, blocks=[*section.blocks, Paragraph(f"Measured at {'; '.join(origins)}.", minor=True)])


def _code(record: Record) -> str:
    return f"commit {record.commit}" if record.commit else f"release {record.versions.get(DISTRIBUTION, 'unknown')}"


def section(results: Results) -> Section:
    versions = {pair for record in results.records for pair in record.versions.items() if pair[0] != "source"}
    software = [Paragraph(f"Software: {', '.join(map(' '.join, sorted(versions)))}.")] if versions else []
    tables: list[Block] = [_jobs(results), _solvers(results.records), _origins(results)]
    return Section([Heading("The run"), *software, Details("Jobs, solvers and machines", tables, "runs.jsonl")])


def _jobs(results: Results) -> Tabular:
    counts = Counter((record.experiment, record.status) for record in results.records)
    outcomes = [outcome for outcome in Outcome if any(status is outcome for _, status in counts)]
    rows = [
        row(experiment_title(part), part.name, *(counts.get((part.name, outcome)) for outcome in outcomes))
        for part in results.parts
    ]
    header = ["Experiment", "Name in the files", *(outcome.replace("_", " ").capitalize() for outcome in outcomes)]
    return Tabular("Jobs by status.", header, rows, keys=2)


def _solvers(records: list[Record]) -> Tabular:
    rows = [
        row(solver_title(own[0]), label, listing(sorted({record.backend for record in own if record.backend})))
        for label, own in group(records, lambda record: record.label).items()
    ]
    return Tabular("The solvers.", ["Solver", "Name in the files", "Libraries that did the work"], rows)


def _origins(results: Results) -> Tabular:
    ran = (record for record in results.records if record.processor)
    rows = []
    for (experiment, code, _), own in group(ran, lambda r: (r.experiment, _code(r), r.machine)).items():
        devices = listing(sorted({record.device for record in own if record.device}))
        jobs = listing(f"{count} of {label}" for label, count in Counter(record.label for record in own).items())
        rows.append(row(experiment, code, f"{own[0].processor}, machine {own[0].machine}", devices, jobs))
    return Tabular("Where the jobs ran.", ["Experiment", "Code", "Processor", "Devices", "Jobs"], rows, keys=2)
