"""The answer with which a report opens."""

from collections import Counter

from ...analysis.cases import finished, group
from ...analysis.claims import Claim, ClaimVerdict
from ...analysis.results import Results
from ...page import words
from ...page.caveats import mixed_versions
from ...page.document import Section


def answer(results: Results, tested: list[Claim], sections: list[Section]) -> list[str]:
    """A sentence or two from each section, then what a reader must know before quoting them."""
    findings = [line for section in sections for line in section.answer]
    return [*_verdicts(tested), *findings, *_unfinished(results), *mixed_versions(results.records)]


def _verdicts(tested: list[Claim]) -> list[str]:
    by_verdict = group(tested, lambda claim: claim.verdict)
    counts = ", ".join(f"{len(by_verdict[verdict])} {verdict}" for verdict in ClaimVerdict if verdict in by_verdict)
    line = f"Of the paper's claims: {counts}."
    if partial := sum(bool(claim.scope) for claim in tested):
        line += f" Tested only in part: {partial}."
    if failed := by_verdict.get(ClaimVerdict.NOT_REPRODUCED):
        line += f" Not reproduced: {'; '.join(claim.statement for claim in failed)}."
    return [line] if tested else []


def _unfinished(results: Results) -> list[str]:
    counts = Counter(words.status(record) for record in results.records if not finished(record))
    causes = ", ".join(f"{count:,} {status}" for status, count in counts.most_common())
    return [f"Jobs that did not finish: {counts.total():,} of {len(results.records):,} ({causes})."] if counts else []
