"""Heuristics against the optimum: is a method better, and at what cost?"""

from ...analysis.results import Part
from ...page.classes import against_classes
from ...page.document import Block, Files, Heading, Section, folded_if_long
from ...page.sheets import cases_csv, to_csv
from ..kind import Kind


def section(parts: list[Part]) -> Section:
    from . import figures, paper_table, tables  # pandas and scipy.stats take a second to load
    from .study import Study

    studies = [Study(part) for part in parts]
    overviews = [tables.overview(study) for study in studies]
    cases = [case for part in parts for case in part.cases]
    by_k = [table for study in studies for table in tables.by_k(study)]
    by_case: list[Block] = [*(tables.by_case(study) for study in studies), *against_classes(cases)]
    blocks: list[Block] = [
        Heading("Heuristics against the optimum"),
        *(block for first, *tests in overviews for block in (first, *folded_if_long("The pairs", tests, "pairs.csv"))),
        *figures.pictures(studies),
        *folded_if_long("The results by K and by data set", [*by_k, *by_case], "study.md"),
    ]
    files: Files = {"study.csv": cases_csv(cases), "study.md": [*by_case, *by_k]}
    if latex := paper_table.floats(studies):
        files["paper/study.tex"] = latex
    pairs = [{"experiment": s.part.name, **vars(pair)} for s in studies if s.ranking for pair in s.ranking.pairs]
    if pairs:
        files["pairs.csv"] = to_csv(pairs)
    summary = [block for overview in overviews for block in overview]
    return Section(blocks, files, summary, [line for study in studies for line in tables.answer(study)])


KIND = Kind(
    section,
    files=("study.csv", "study.md", "paper/study.tex", "pairs.csv"),
    figures=("study", "tradeoff", "sweep", "sets", "convergence"),
)
