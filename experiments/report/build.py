"""Rebuild everything that a results folder derives from its records and its saved config."""

from dataclasses import dataclass
from pathlib import Path

from ..analysis.contradictions import contradictions
from ..analysis.results import Results, load
from ..files import replacing
from ..kinds import KINDS, describe
from ..page.document import Block, Heading, Paragraph, Picture, Section
from .names import derived_names
from .sections import claims, generator, prediction, setup
from .to_html import to_html
from .to_latex import to_latex, to_latex_fragment
from .to_markdown import to_markdown
from .to_text import to_text

_OPENING: list[Block] = [
    Heading("Exact K-medoids: results", 1),
    Paragraph(
        "The paper is He and Little, EKM: an exact, polynomial-time algorithm for the K-medoids problem (arXiv, v1). "
        "Every result here is computed from this folder's records. Published values are only compared with."
    ),
]


@dataclass(frozen=True)
class Report:
    text: str  # the tables and verdicts, for a terminal
    contradictions: list[str]  # proven optima that some other result contradicts
    files: dict[str, bytes]  # by path inside the folder


def build_report(folder: str | Path) -> Report:
    """Write the tables, figures and reports of ``folder``, and remove those that its records no longer give."""
    results = load(folder)
    report = compose(results)
    for name, content in report.files.items():
        with replacing(Path(folder, name)) as scratch:
            scratch.write_bytes(content)
    for name in derived_names(results.config) - report.files.keys():
        Path(folder, name).unlink(missing_ok=True)
    return report


def compose(results: Results) -> Report:
    """The same bytes for the same records: no date, path or order of arrival enters."""
    sections = _sections(results)
    blocks = _OPENING + [block for section in sections for block in section.blocks]
    texts = {"report.md": to_markdown(blocks), "report.tex": to_latex(blocks), "report.html": to_html(blocks)}
    texts |= {name: _rendered(name, content) for section in sections for name, content in section.files.items()}
    files = {name: text.encode(errors="backslashreplace") for name, text in texts.items()}
    for block in blocks:
        if isinstance(block, Picture):
            files |= {f"figures/{block.name}.png": block.png, f"figures/{block.name}.pdf": block.pdf}
    # On a terminal the last lines are the ones in view, so the verdicts move from first to last.
    summary = [block for section in sections[1:] + sections[:1] for block in section.summary]
    return Report(to_text(summary), contradictions(results.records), files)


def _sections(results: Results) -> list[Section]:
    paper: list[Section | None] = []
    others: list[Section | None] = []
    for name in KINDS:
        if parts := results.of(name):
            (paper if describe(name).in_paper else others).append(describe(name).section(parts))
    paper.insert(bool(results.of("table")), generator.section() if paper else None)
    ordered = [claims.section(results), *paper, prediction.section(results), *others, setup.section(results)]
    return [section for section in ordered if section]


def _rendered(name: str, content: str | list[Block]) -> str:
    if isinstance(content, str):
        return content
    return to_latex_fragment(content) if name.endswith(".tex") else to_markdown(content)
