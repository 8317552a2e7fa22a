"""The commit and the processor that a section's records come from."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from ...analysis.cases import group
from ...page.document import Block, Bullets, Paragraph, Section
from ...running.provenance import DISTRIBUTION
from ...running.record import Record
from ...text import listing


def with_origins(section: Section, records: Iterable[Record]) -> Section:
    """The section, with the origins of these records below its heading."""
    ran = [record for record in records if record.processor]
    heading, *rest = section.blocks
    return replace(section, blocks=[heading, *_origins(ran), *rest])


def _origins(records: list[Record]) -> list[Block]:
    by_origin = group(records, _origin)
    if len(by_origin) <= 1:
        return [Paragraph(f"These results come from {origin}.") for origin in by_origin]
    totals = Counter(record.experiment for record in records)
    lines = [f"From {origin}: {_share(own, totals)}." for origin, own in by_origin.items()]
    return [Paragraph("These results come from more than one commit or processor."), Bullets(lines)]


def _origin(record: Record) -> str:
    if record.commit:
        return f"commit {record.commit} on {record.processor}"
    return f"release {record.versions.get(DISTRIBUTION, 'unknown')} on {record.processor}"


def _share(own: list[Record], totals: Counter[str]) -> str:
    """Whole experiments by name. Of an experiment with several origins, the number of jobs for each solver."""
    shares = []
    for experiment, records in group(own, lambda record: record.experiment).items():
        counts = (f"{len(jobs)} of {label}" for label, jobs in group(records, lambda record: record.label).items())
        is_whole = len(records) == totals[experiment]
        shares.append(experiment if is_whole else f"some jobs of {experiment} ({listing(counts)})")
    return "; ".join(shares)
