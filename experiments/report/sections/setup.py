"""What ran, where, and with which versions."""

from collections import Counter

from ...analysis.cases import group
from ...analysis.results import Results
from ...page.caveats import mixed_versions
from ...page.document import Block, Bullets, Heading, Section, Tabular, row
from ...running.record import Outcome, Record


def section(results: Results) -> Section:
    counts = Counter((record.experiment, record.status) for record in results.records)
    outcomes = [outcome for outcome in Outcome if any(status is outcome for _, status in counts)]
    rows = [row(p.name, p.kind, *(counts.get((p.name, outcome)) for outcome in outcomes)) for p in results.parts]
    header = ["Experiment", "Kind", *(outcome.replace("_", " ") for outcome in outcomes)]
    jobs = Tabular("Jobs by status. runs.jsonl holds each one, with the reason if it did not finish.", header, rows, 2)
    blocks: list[Block] = [Heading("The run"), jobs]
    if facts := machines(results.records) + software(results.records) + mixed_versions(results.records):
        blocks.append(Bullets(facts))
    return Section(blocks)


def machines(records: list[Record]) -> list[str]:
    lines = []
    for machine, own in group((r for r in records if r.processor), lambda r: r.machine).items():
        devices = ", ".join(sorted({r.device for r in own if r.device})) or "none"
        threads = max(r.threads or 1 for r in own)
        lines.append(f"Machine {machine}: {own[0].processor}; devices: {devices}; most threads: {threads}.")
    return lines


def software(records: list[Record]) -> list[str]:
    facts = {
        "Versions": {f"{name} {version}" for r in records for name, version in r.versions.items()},
        "Commits": {r.commit for r in records if r.commit},
        "Libraries that did the work": {f"{r.solver} on {r.backend}" for r in records if r.backend},
    }
    return [f"{title}: {', '.join(sorted(values))}." for title, values in facts.items() if values]
