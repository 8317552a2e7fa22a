"""One solver's proofs beside those of the published exact methods, by ranges of K."""

from statistics import geometric_mean
from typing import NamedTuple

from ...analysis.cases import Case, Runs, below
from ...analysis.published import Benchmark, benchmark, benchmarks
from ...analysis.results import Part
from ...analysis.titles import solver_titles
from ...page import words
from ...page.document import Block, Bullets, Cell, Tabular, row
from ...text import counted

_RANGES = {"Under 200": range(200), "200 to 999": range(200, 1000), "1,000 or more": range(1000, 10**9)}
_LOOSE_LP = 1e-3  # a published LP bound so far below the published answer marks a case that is hard for any method
_MANY_POINTS = 13_509


class PublishedCase(NamedTuple):
    case: Case
    ours: Runs
    theirs: Benchmark

    @property
    def name(self) -> str:
        return f"{self.case.sample.dataset} at K = {self.case.sample.k}"

    @property
    def gap(self) -> float:
        """A run that left no answer has a gap of all its objective."""
        left = 0.0 if self.ours.proven else words.proof_gap(self.ours.typical)
        return 1.0 if left is None else left


def against_published(part: Part) -> list[Block]:
    blocks: list[Block] = []
    for label, title in solver_titles(part.records).items():
        cases = [case for case in part.cases if label in case.runs]
        if found := [
            PublishedCase(case, case.runs[label], theirs) for case in cases if (theirs := benchmark(case.sample))
        ]:
            blocks += [_by_ranges(title, found), Bullets([*_gaps(found), *_differences(found), _coverage(found)])]
    return blocks


def _by_ranges(title: str, found: list[PublishedCase]) -> Tabular:
    groups = {name: [each for each in found if each.case.sample.k in ks] for name, ks in _RANGES.items()}
    rows = [_row(name, group) for name, group in groups.items() if group]
    rows += [_row("All", found)] if len(rows) > 1 else []
    header = ["K", "Cases", "Proven", "Of those, trusting HiGHS", "Published, in our limit", "Published, in all"]
    header += ["Both prove", "Our speed", "We are slower on"]
    theirs = found[0].theirs
    note = (
        "Our speed is the geometric mean of their time over ours, on the cases that both prove. It is across machines: "
        f"theirs was {theirs.machine}, with up to ten hours for a case."
    )
    return Tabular(f"{title} beside the proofs of {theirs.credit}.", header, rows, notes=[note])


def _row(name: str, group: list[PublishedCase]) -> list[Cell]:
    proven = [each for each in group if each.ours.proven]
    published = [(each.theirs.seconds, each.ours) for each in group if each.theirs.seconds]
    in_time = sum(seconds <= (ours.typical.time_limit or seconds) for seconds, ours in published)
    ratios = [seconds / ours.seconds for seconds, ours in published if ours.proven and ours.seconds]
    speed = f"{words.rounded(geometric_mean(ratios))} times" if ratios else None
    trusting, slower = sum(bool(each.ours.typical.trusted_mip) for each in proven), sum(ratio < 1 for ratio in ratios)
    return row(name, len(group), len(proven), trusting, in_time, len(published), len(ratios), speed, slower)


def _gaps(found: list[PublishedCase]) -> list[str]:
    loose = [each for each in found if each.theirs.lp_bound < (1 - _LOOSE_LP) * each.theirs.objective]
    large = [each for each in found if (each.case.sample.n or 0) >= _MANY_POINTS and each.theirs.seconds]
    groups = {
        f"whose published LP bound is within {_LOOSE_LP:.1%} of the published answer": [
            each for each in found if each not in loose
        ],
        "with a looser one": loose,
        f"of {_MANY_POINTS:,} points or more and K of 1,000 or more that the publication proves": [
            each for each in large if (each.case.sample.k or 0) >= 1000
        ],
    }
    widest = [
        f"{words.percent(max(each.gap for each in group))} on the {counted(len(group), 'case')} {which}"
        for which, group in groups.items()
        if group
    ]
    return [f"The widest gap left is {'; '.join(widest)}."] if any(each.gap for each in found) else []


def _differences(found: list[PublishedCase]) -> list[str]:
    settled: list[str] = []
    lower: list[str] = []
    rounded: list[str] = []
    for each in found:
        if (objective := each.ours.typical.objective) is None:
            continue
        pair = f"{each.name} ({words.objective(objective)} against {words.objective(each.theirs.objective)})"
        if each.theirs.seconds is None and each.ours.proven:
            settled.append(pair)
        elif below(objective, each.theirs.objective):
            is_rounding = objective >= (1 - each.theirs.rounding) * each.theirs.objective
            (rounded if is_rounding else lower).append(pair)
    lists = {
        "Proven here, and open in the publication": settled,
        "Below the published answer": lower,
        "Lower only by how distances are rounded, which is neither a contradiction nor a record": rounded,
    }
    return [f"{what}: {'; '.join(pairs)}." for what, pairs in lists.items() if pairs]


def _coverage(found: list[PublishedCase]) -> str:
    count = len(benchmarks())
    which = f"all {count}" if len(found) == count else f"a selection: {len(found)} of the {count}"
    return f"These are {which} published cases whose files we have. We lack {found[0].theirs.not_run}."
