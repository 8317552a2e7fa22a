"""The tables of a study."""

import math
from collections.abc import Iterable
from typing import Any

from ...analysis.cases import Case, finished, group
from ...analysis.gaps import CASE, Reference, best_trade_offs
from ...analysis.ranks import LEVEL, Pair, Ranking
from ...page import words
from ...page.caveats import mixed_versions, unlike_times
from ...page.document import Block, Cell, Paragraph, Tabular, row
from ...text import CORRECTED_READING, counted, listing
from .study import Study

_SIGNS = {Reference.OPTIMUM: "", Reference.BOUND: "<= ", Reference.BEST: ">= "}
_RELATIONS = {"better": "is better than", "worse": "is worse than", "cannot tell": "cannot be told from"}


def answer(study: Study) -> list[str]:
    gaps = study.summary.mean_gap[study.summary.index.isin(study.heuristics)].sort_values(kind="stable")
    if gaps.empty:
        return []
    sign, cases = _sign(study.common.reference), counted(study.common.groupby(CASE).ngroups, "case")
    means = listing((f"{sign}{words.percent(gap)} for {study.titles[str(label)]}" for label, gap in gaps.items()), 4)
    text = f"{study.title}: the heuristics' mean gap to the optimum on {cases} is {means}."
    if study.focus and study.ranking and study.ranking.pairs:
        verdicts = group(study.ranking.pairs, _verdict)
        others = {verdict: listing(study.titles[pair.against] for pair in own) for verdict, own in verdicts.items()}
        parts = (f"{relation} {others[verdict]}" for verdict, relation in _RELATIONS.items() if verdict in others)
        text += f" By Wilcoxon's test at the {LEVEL:.0%} level, {study.titles[study.focus]} {'; it '.join(parts)}."
    return [text]


def overview(study: Study) -> list[Block]:
    """Each solver in one line, and whether their differences are more than chance."""
    if study.summary.empty:
        return [Paragraph(" ".join([f"{study.title}: no case was finished by every heuristic.", *_left_out(study)]))]
    return [_solvers(study), *(_tests(study, study.ranking) if study.ranking else [])]


def _solvers(study: Study) -> Tabular:
    sign, best = _sign(study.common.reference), best_trade_offs(study.summary)
    ranks = study.ranking.mean_ranks if study.ranking else {}
    rows = [
        row(
            study.titles[str(label)],
            int(line["runs"]),
            _share(line["hit_rate"]),
            *(sign + words.percent(line[name]) for name in ("mean_gap", "worst_gap")),
            _seconds(line["seconds"]),
            f"{ranks[str(label)]:.2f}" if label in ranks else None,
            "yes" if label in best else None,
        )
        for label, line in study.summary.sort_values("mean_gap", kind="stable").to_dict("index").items()
    ]
    caption = (
        f"{study.title}: the solvers on the {counted(study.common.groupby(CASE).ngroups, 'case')} that every "
        "heuristic finished on every seed. A gap is the excess over the proven optimum, and a hit has none. Each case "
        "counts once; the typical time is the geometric mean of its median run. No solver beats a best trade-off "
        "on both gap and time."
    )
    records = study.part.records
    notes = [*_references(study.common.reference), *unlike_times(records), *mixed_versions(records), *_left_out(study)]
    header = ["Solver", "Runs", "Hits", "Mean gap", "Worst gap", "Typical time", "Mean rank", "Best trade-off"]
    return Tabular(caption, header, rows, notes=notes)


def _tests(study: Study, ranking: Ranking) -> list[Block]:
    sets, pairs = counted(ranking.datasets, "data set"), ranking.pairs
    if not pairs:
        return [Paragraph(f"{study.focus} is in focus, but is not among these heuristics, so nothing is tested.")]
    too_few = (
        f"There are too few data sets to tell which heuristic is better: a difference at the {LEVEL:.0%} level needs "
        f"at least {ranking.needed} with {counted(len(pairs), 'pair')}, and this has {ranking.datasets}."
    )
    if ranking.datasets < ranking.needed and not study.focus:
        return [Paragraph(too_few)]
    rows = [
        row(
            study.titles[p.solver], study.titles[p.against], p.wins, p.ties, p.losses, f"{p.corrected:.2g}", _verdict(p)
        )
        for p in pairs
    ]
    caption = f"Pairs by their mean gaps on {sets}: Wilcoxon's test, with Holm's correction over these {len(pairs)}."
    if ranking.friedman is not None:
        caption += f" Friedman's test that all are alike gives p = {ranking.friedman:.2g}."
    notes = [too_few if ranking.datasets < ranking.needed else f"A difference is called at the {LEVEL:.0%} level."]
    ranks = ranking.mean_ranks
    if any(p.better and p.worse and ranks[p.better] > ranks[p.worse] for p in pairs):
        notes.append("The test weighs the size of each difference, so here it disagrees with the mean ranks.")
    header = ["Solver", "Against", "Wins", "Ties", "Losses", "Corrected p", "Verdict"]
    return [Tabular(caption, header, rows, keys=2, notes=notes)]


def _verdict(pair: Pair) -> str:
    return "cannot tell" if pair.better is None else "better" if pair.better == pair.solver else "worse"


def _titles(study: Study) -> list[str]:
    return [study.titles[label] for label in study.heuristics]


def by_k(study: Study) -> list[Block]:
    lines = study.by_k.to_dict("index")
    cases_at = group((case for case in study.part.cases if case.sample.k), lambda case: case.sample.k or 0)
    rows = []
    for k, cases in sorted(cases_at.items()):
        times = [runs.seconds for case in cases for runs in case.runs.values() if runs.proven and runs.seconds]
        proven = f"{sum(case.optimum is not None for case in cases)} of {len(cases)}"
        proofs = Cell(proven, (f"slowest {words.seconds(max(times))}",) if times else ())
        rows.append(row(k, proofs, *(_k_cell(lines.get((label, k))) for label in study.heuristics)))
    caption = f"{study.title}, by K, on the proven cases that every heuristic finished: mean gap, hits, typical time."
    return [Tabular(caption, ["K", "Proven", *_titles(study)], rows)] if len(rows) > 1 and lines else []


def _k_cell(line: dict[Any, Any] | None) -> Cell:
    if line is None:
        return Cell("no runs")
    hits = f"{_share(line['hit_rate'])} of {counted(line['runs'], 'run')} hit"
    return Cell(words.percent(line["mean_gap"]), (hits, _seconds(line["seconds"])))


def by_case(study: Study) -> Tabular:
    notes, lines = words.Footnotes(), study.cells.set_index([*CASE, "label"]).to_dict("index")
    rows = []
    for case in study.part.cases:
        own = [
            _case_cell(case, label, lines.get((case.name, case.sample.k, label)), notes) for label in study.heuristics
        ]
        rows.append(row(notes.name(case), case.sample.k, _optimum(case), *own))
    caption = f"{study.title}, by data set and K: the mean gap, the runs that hit the optimum, and the median time."
    header = ["Data set", "K", "Optimum", *_titles(study)]
    return Tabular(caption, header, rows, keys=2, notes=[*_references(study.cells.reference), *notes.lines])


def _optimum(case: Case) -> Cell:
    if case.optimum is not None:
        return Cell(words.objective(case.optimum))
    return Cell("not proven", (f"bound {words.objective(case.bound)}",) if case.bound else ())


def _case_cell(case: Case, label: str, line: dict[Any, Any] | None, notes: words.Footnotes) -> Cell:
    if label not in case.runs:
        return Cell("not run")
    runs = case.runs[label]
    if line is None:
        return Cell(words.status(runs.typical) + notes.why(runs))
    count = counted(line["runs"], "run") if case.optimum is None else f"{runs.hits(case.optimum)}/{line['runs']} hit"
    gap = _sign([line["reference"]]) + words.percent(line["mean_gap"])
    return Cell(gap, (count + notes.why(runs), _seconds(line["seconds"])))


def _sign(references: Iterable[str]) -> str:
    """What a mean of gaps from these references is to the mean of the true gaps."""
    signs = {_SIGNS[Reference(reference)] for reference in references} - {""}
    return "~ " if len(signs) > 1 else "".join(signs)


def _references(references: Iterable[str]) -> list[str]:
    used = set(references)
    return [
        f"{sign}marks a gap from {reference}, where no optimum was proven."
        for reference, sign in _SIGNS.items()
        if sign and reference in used
    ]


def _left_out(study: Study) -> list[str]:
    failed = group((r for r in study.part.records if not finished(r)), words.status)
    lines = [
        f"Not finished ({status}): {listing(dict.fromkeys(study.titles[r.label] for r in own), 4)} on "
        f"{listing(dict.fromkeys(r.dataset for r in own))}; study.csv says why."
        for status, own in failed.items()
    ]
    flagged = dict.fromkeys(case.name for case in study.part.cases if case.sample.fingerprint_matches is False)
    return lines + ([f"Fingerprint mismatch: {listing(flagged)}; {CORRECTED_READING}."] if flagged else [])


def _share(rate: float) -> str:
    return "" if math.isnan(rate) else f"{rate:.0%}"


def _seconds(value: float) -> str:
    return "" if math.isnan(value) else words.seconds(value)
