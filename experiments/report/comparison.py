"""Two runs side by side."""

from ..analysis.cases import Runs
from ..analysis.compare import Comparison
from ..page import words
from ..page.document import Block, Bullets, Cell, Paragraph, Tabular, row
from ..running.record import Record
from ..text import CORRECTED_READING

_MOST = 12  # of the cases that only one run has


def describe(found: Comparison, first: list[Record], second: list[Record]) -> list[Block]:
    blocks: list[Block] = []
    changed = [row(pair.title, pair.label, _cell(pair.a), _cell(pair.b)) for pair in found.pairs if pair.differs]
    if changed:
        blocks.append(
            Tabular("Results that differ (medians over seeds).", ["Case", "Solver", "A", "B"], changed, keys=2)
        )
    if ratios := [row(label, count, words.rounded(mean)) for label, (mean, count) in found.time_ratios().items()]:
        blocks.append(Tabular("Times, as the geometric mean over cases.", ["Solver", "Cases", "B / A"], ratios))
    a, b = _setting(first), _setting(second)
    if setting := [row(name, a[name], b[name]) for name in a if name in b and a[name] != b[name]]:
        blocks.append(Tabular("Settings that differ.", ["", "A", "B"], setting))
    lists = {"Different data": found.changed_data, "Only in A": found.only_a, "Only in B": found.only_b}
    for title, items in lists.items():
        if items:
            more = f"; and {len(items) - _MOST} more" if len(items) > _MOST else ""
            blocks.append(Paragraph(f"{title}: {'; '.join(items[:_MOST])}{more}."))
    if found.changed_data:
        blocks.append(Paragraph(f"Where the data differ, {CORRECTED_READING}."))
    shared = f"Results in both runs: {len(found.pairs)}, of which {len(changed)} differ."
    if found.conflicts:
        verdict = f"Proven optima DIFFER on {len(found.conflicts)} of {found.proofs} problems:"
        return [*blocks, Paragraph(f"{shared} {verdict}"), Bullets(found.conflicts)]
    verdict = f"Proven optima agree ({found.proofs} compared)." if found.proofs else "No problem is proven in both."
    return [*blocks, Paragraph(f"{shared} {verdict}")]


def _cell(runs: Runs) -> Cell:
    if runs.median is None:
        return Cell(words.status(runs.typical))
    spread = (f"{len(runs.done)} seeds, mean {sum(runs.objectives) / len(runs.done):.10g}",) * (len(runs.done) > 1)
    return Cell(f"{runs.median:.12g} {words.status(runs.typical)}", spread)


def _setting(records: list[Record]) -> dict[str, str]:
    values: dict[str, set[str]] = {}
    for r in records:
        facts = {"machine": r.machine, "processor": r.processor, "commit": r.commit, **r.versions}
        facts |= {f"{r.label}: {name}": getattr(r, name) for name in ("backend", "device", "threads")}
        facts[f"{r.label}: options"] = ", ".join(f"{key}={value}" for key, value in sorted(r.options.items())) or "none"
        for name, value in facts.items():
            if value is not None:
                values.setdefault(name, set()).add(str(value))
    return {name: ", ".join(sorted(found)) for name, found in values.items()}
