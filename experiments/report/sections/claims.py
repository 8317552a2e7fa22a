"""The verdicts on one screen, and the evidence behind each."""

from ...analysis.claims import Claim, ClaimVerdict
from ...analysis.published import paper
from ...page.document import Block, Bullets, Heading, Paragraph, Section, Verdicts
from ...page.sheets import to_csv


def tested(claims: list[Claim]) -> list[Claim]:
    return [claim for claim in claims if claim.verdict is not ClaimVerdict.NOT_TESTED]


def verdicts(claims: list[Claim]) -> Section:
    blocks: list[Block] = [Heading("The paper's claims"), Verdicts(tested(claims))]
    if untested := [claim.statement for claim in claims if claim.verdict is ClaimVerdict.NOT_TESTED]:
        blocks.append(Paragraph(f"Not tested by these runs: {'; '.join(untested)}."))
    return Section(blocks, summary=blocks)


def evidence(claims: list[Claim]) -> Section:
    blocks: list[Block] = [Heading("Rules and evidence")]
    for claim in tested(claims):
        rule = f"In the paper: {claim.source}. Our rule: {claim.rule}"
        blocks += [Heading(f"{claim.statement}: {claim.verdict}", 3, claim.name), Paragraph(rule)]
        blocks.append(Bullets(claim.evidence or [claim.finding]))
    return Section([*blocks, Heading("Errata of the paper", 3), Bullets(paper().errata)])


def sheet(claims: list[Claim], remarks: list[str]) -> str:
    rows = [
        {
            "claim": claim.name,
            "verdict": claim.verdict,
            "finding": claim.finding,
            "statement": claim.statement,
            "scope": ". ".join(filter(None, [claim.scope, *remarks])),
            "rule": claim.rule,
            "source": claim.source,
        }
        for claim in claims
    ]
    return to_csv(rows)
