"""Heuristics against the optimum: is a method better, and at what cost?"""

from ...analysis.results import Part
from ...page.classes import against_classes
from ...page.document import Block, Files, Heading, Paragraph, Section
from ...page.sheets import cases_csv, to_csv
from ..kind import Kind

_MOST_CASES = 60  # a longer table of cases stays out of the report


def section(parts: list[Part]) -> Section:
    from . import figures, tables  # pandas and scipy.stats take a second to load
    from .study import Study

    studies = [Study(part) for part in parts]
    summary = [block for study in studies for block in tables.overview(study)]
    cases = [case for part in parts for case in part.cases]
    by_case: list[Block] = [*(tables.by_case(study) for study in studies), *against_classes(cases)]
    blocks: list[Block] = [
        Heading("Heuristics against the optimum"),
        *summary,
        *figures.pictures(studies),
        *(table for study in studies for table in tables.by_k(study)),
        *(by_case if len(cases) <= _MOST_CASES else [Paragraph("study.md has a row for each data set and K.")]),
    ]
    files: Files = {"study.csv": cases_csv(cases), "study.md": by_case}
    pairs = [{"experiment": s.part.name, **vars(pair)} for s in studies if s.ranking for pair in s.ranking.pairs]
    if pairs:
        files["pairs.csv"] = to_csv(pairs)
    return Section(blocks, files, summary)


KIND = Kind(section, files=("study.csv", "study.md", "pairs.csv"), figures=("study", "tradeoff", "sweep"))
