"""The opening of the report: any contradicted proof, then the verdicts."""

from ...analysis.claims import Verdict, judge
from ...analysis.contradictions import contradictions
from ...analysis.results import Results
from ...page.document import Block, Bullets, Heading, Paragraph, Section


def section(results: Results) -> Section:
    alarm: list[Block] = []
    if found := contradictions(results.records):
        warning = "These cannot all be true, so a solver or the data is at fault. Trust no figure for these problems."
        alarm = [Heading("Contradicted proofs"), Paragraph(warning), Bullets(found)]
    claims = judge(results)
    verdicts: list[Block] = [Heading("The paper's claims"), *claims]
    # A run of one's own data or of the benchmarks has nothing to say about the paper.
    relevant = any(claim.verdict is not Verdict.NOT_TESTED for claim in claims) or results.of("table")
    return Section([*alarm, *verdicts], summary=[*(verdicts if relevant else []), *alarm])
