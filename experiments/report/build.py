"""Rebuild everything that a results folder derives from its records and its saved config."""

from dataclasses import dataclass
from pathlib import Path

from ..analysis.contradictions import contradictions
from ..analysis.results import Results, load
from ..files import replacing
from .document import Block, Heading, Paragraph, Picture
from .names import derived_names
from .sections import claims, generator, large, mip, pmedian, prediction, scaling, setup, study, table1
from .to_html import to_html
from .to_latex import to_latex
from .to_markdown import to_markdown
from .to_text import to_text

_SECTIONS = (claims, table1, generator, scaling, mip, prediction, pmedian, study, large, setup)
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
    sections = [section for module in _SECTIONS if (section := module.section(results))]
    blocks = _OPENING + [block for section in sections for block in section.blocks]
    texts = {"report.md": to_markdown(blocks), "report.tex": to_latex(blocks), "report.html": to_html(blocks)}
    texts |= {name: text for section in sections for name, text in section.files.items()}
    files = {name: text.encode(errors="backslashreplace") for name, text in texts.items()}
    for block in blocks:
        if isinstance(block, Picture):
            files |= {f"figures/{block.name}.png": block.png, f"figures/{block.name}.pdf": block.pdf}
    # On a terminal the last lines are the ones in view, so the verdicts move from first to last.
    summary = [block for section in sections[1:] + sections[:1] for block in section.summary]
    return Report(to_text(summary), contradictions(results.records), files)
