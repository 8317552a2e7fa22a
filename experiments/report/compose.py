"""From results to the bytes of every file of a report. No date, path or order of arrival enters."""

from dataclasses import dataclass, replace

from ..analysis.claims import Claim, judge
from ..analysis.results import Results
from ..kinds import KINDS, describe
from ..page.document import Block, Bullets, Contents, Details, Heading, Paragraph, Picture, Section
from .sections import claims, figure2, generator, opening, prediction, setup
from .to_html import to_html
from .to_latex import to_latex, to_latex_fragment
from .to_markdown import to_markdown
from .to_text import one_screen

_TITLE = Heading("Exact K-medoids: results", 1)
_SOURCE = (
    "The paper is He and Little, EKM: an exact, polynomial-time algorithm for the K-medoids problem (arXiv, v1). "
    "Every result here is computed from the run's records. Published values are only compared with."
)
_ALARM = "These cannot all be true, so a solver or the data is at fault. Trust no figure for these problems."


@dataclass(frozen=True)
class Report:
    text: str  # one screen, for a terminal
    contradictions: list[str]  # proven optima that some other result contradicts
    files: dict[str, bytes]  # by path inside the folder


def compose(results: Results, contradictions: list[str], remarks: list[str]) -> Report:
    """``remarks`` go below the title, and into the scope of each claim."""
    judged = judge(results)
    tested = claims.tested(judged) if _is_about_the_paper(results, judged) else []
    verdicts, body = [_verdicts(judged)] if tested else [], _body(results)
    sections = [*verdicts, *body, setup.section(results)]

    alarm: list[Block] = [Heading("Contradicted proofs"), Paragraph(_ALARM), Bullets(contradictions)]
    lines = [*remarks, *opening.answer(results, tested, sections)]
    answer: list[Block] = [*(alarm if contradictions else []), Bullets(lines or ["No job has finished yet."])]
    source = [Paragraph(_SOURCE, minor=True)] if tested else []
    blocks = [_TITLE, *answer, *source, *_with_contents(sections)]

    texts = {
        "report.md": to_markdown(blocks),
        "report.tex": to_latex(blocks),
        "report.html": to_html(blocks),
        "claims.csv": claims.sheet(judged, remarks),
        **{name: _rendered(name, content) for section in sections for name, content in section.files.items()},
    }
    files = {name: text.encode(errors="backslashreplace") for name, text in texts.items()}
    for block in blocks:
        if isinstance(block, Picture):
            files |= {f"figures/{block.name}.png": block.png, f"figures/{block.name}.pdf": block.pdf}
    summary = [block for section in (*body, *verdicts) for block in section.summary]
    return Report(one_screen(answer, summary), contradictions, files)


def _is_about_the_paper(results: Results, judged: list[Claim]) -> bool:
    """Someone's own experiment may touch a claim in passing, which only claims.csv then says."""
    in_paper = any(describe(part.kind).in_paper for part in results.parts)
    return in_paper and any(claim.name != "never-beaten" for claim in claims.tested(judged))


def _verdicts(judged: list[Claim]) -> Section:
    section, (_, *evidence) = claims.verdicts(judged), claims.evidence(judged).blocks
    return replace(section, blocks=[*section.blocks, Details("Rules and evidence", evidence)])


def _body(results: Results) -> list[Section]:
    own = [
        setup.with_origins(found, results.records_of(name))
        for name in KINDS
        if (parts := results.of(name)) and (found := describe(name).section(parts))
    ]
    in_paper = any(describe(part.kind).in_paper for part in results.parts)
    closing = setup.preparation(results), prediction.section(results), generator.section() if in_paper else None
    return [section for section in (*own[:1], figure2.section(results), *own[1:], *closing) if section]


def _with_contents(sections: list[Section]) -> list[Block]:
    """Each section starts with its heading."""
    headings, blocks = [], []
    for number, section in enumerate(sections, 1):
        heading, *rest = section.blocks
        assert isinstance(heading, Heading)
        headings.append(replace(heading, anchor=f"section-{number}"))
        blocks += [headings[-1], *rest]
    return [Heading("Contents"), Contents(headings), *blocks]


def _rendered(name: str, content: str | list[Block]) -> str:
    if isinstance(content, str):
        return content
    return to_latex_fragment(content) if name.endswith(".tex") else to_markdown(content)
