"""``paper/study.tex``: a study as the table of someone's own paper."""

import math
import re
import textwrap
from dataclasses import dataclass, replace
from typing import Any

from ...analysis.cases import Case, below
from ...analysis.gaps import CASE, Reference
from ...page import words
from ...page.caveats import mixed_versions, run_counts, unlike_times
from ...page.escape import latex
from ...text import counted
from .study import Study

# Widths are in points, for type of 8 points.
_PAGE, _COLUMN = 345.0, 228.0  # LaTeX's narrowest text, and one of two columns
_DIGIT, _CAPITAL, _GUTTER = 4.5, 7.0, 8.0
_NAME_COLUMNS = 15  # characters on a line of a name
_PAGE_LINES = 42
_MOST_FLOATS = 16  # that LaTeX is asked to hold at once
_SIGNS = {Reference.OPTIMUM: "", Reference.BOUND: r"{\leq}", Reference.BEST: r"{\geq}"}
_OPENING = r"""% Load booktabs, and \input this where the table belongs. \studycaption sets its caption.
% Inside your own table environment it makes no floats, and with graphicx it then shrinks to fit.
\begingroup
\providecommand{\studycaption}{Each method's gap to the optimum, and its time}%
\ifcsname @captype\endcsname
  \def\studybegin#1#2#3{\par\medskip}\def\studyend#1{}%
\else
  \def\studybegin#1#2#3{\begin{#1}[tp]\centering\caption{\studycaption#2}\label{#3}\smallskip}%
  \def\studyend#1{\end{#1}}%
\fi
\def\studyfit{}%
\ifdefined\resizebox\def\studyfit{\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}}\fi
\def\studylines#1#2{\begin{tabular}[b]{@{}#1@{}}#2\end{tabular}}%"""


@dataclass(frozen=True)
class _Entry:
    latex: str = ""
    width: float = 0.0
    lines: int = 1
    unproven: bool = False  # it rests on a bound or on the best answer, and not on an optimum
    incomplete: bool = False  # some of its runs did not finish


@dataclass(frozen=True)
class _Piece:
    """One tabular, with what its notes must explain."""

    latex: str
    stacked: bool  # each time is below its gap
    entries: list[_Entry]
    has_foot: bool


@dataclass(frozen=True)
class _Method:
    """A heuristic's column."""

    title: _Entry
    gaps: list[_Entry]  # for each case
    times: list[_Entry]
    foot: list[_Entry]

    def width(self, stacked: bool) -> float:
        """``stacked`` puts each time below its gap."""
        gap = max(entry.width for entry in (_GAP, *self.gaps))
        time = max(entry.width for entry in (_TIME, *self.times))
        both = max(gap, time) if stacked else gap + _GUTTER + time
        return max(both, self.title.width, *(entry.width for entry in self.foot)) + _GUTTER


_GAP, _TIME = _Entry(r"Gap (\%)", 32), _Entry("Time (s)", 32)


def floats(studies: list[Study]) -> str:
    """Empty if no heuristic ran."""
    lines: list[str] = []
    count = 0
    for study in studies:
        environment, pieces = _pieces(study) if study.heuristics else ("", [])
        for place, piece in enumerate(pieces):
            count += 1
            more = (f": {latex(study.title)}" if len(studies) > 1 else "") + (" (continued)" if place else "")
            name = "tab:study" + (f"-{count}" if count > 1 else "")
            notes = " ".join(_notes(study, piece))
            lines += [
                rf"\studybegin{{{environment}}}{{{more}}}{{{name}}}",
                r"{\fontsize{8}{9.5}\selectfont\setlength{\tabcolsep}{4pt}\studyfit{%",
                piece.latex + r"}\par\smallskip",
                rf"\parbox{{\linewidth}}{{\fontsize{{7}}{{8}}\selectfont {notes}}}\par}}",
                rf"\studyend{{{environment}}}" + (r"\clearpage" if count % _MOST_FLOATS == 0 else "%"),
            ]
    return "\n".join([_OPENING, *lines, r"\endgroup"]) + "\n" if lines else ""


def _pieces(study: Study) -> tuple[str, list[_Piece]]:
    """The kind of float, and the tabulars. Times go beside the gaps if all then fits, and else below them."""
    cases = [case for case in study.part.cases if case.sample.data_hash is not None]
    if not cases:
        return "", []
    keys = [[_name(case.marked_name, "l"), _number(str(case.sample.k)), _optimum(case)] for case in cases]
    widest = [max(entry.width for entry in column) for column in zip(*keys, strict=True)]
    keys_width = max(widest[0], 34) + widest[1] + max(widest[2], 36) + 2 * _GUTTER
    foot = _foot(study)
    methods = _methods(study, cases, foot)
    stacked = keys_width + sum(method.width(stacked=False) for method in methods) > _PAGE
    groups = _evenly(methods, [method.width(stacked) for method in methods], _PAGE - keys_width)
    pages = _evenly(list(range(len(cases))), [own[0].lines + stacked for own in keys], _PAGE_LINES)
    width = keys_width + max(sum(method.width(stacked) for method in group) for group in groups)
    tabulars = [
        _tabular(keys, group, rows, list(foot) if rows is pages[-1] else [], stacked)
        for group in groups
        for rows in pages
    ]
    return "table" if width <= _COLUMN else "table*", tabulars


def _evenly(items: list[Any], sizes: list[float], room: float) -> list[list[Any]]:
    """The fewest runs of nearly equal length that each fit the room, or else hold one item."""
    for count in range(1, len(items) + 1):
        length = math.ceil(len(items) / count)
        starts = range(0, len(items), length)
        if all(sum(sizes[start : start + length]) <= room for start in starts):
            break
    return [items[start : start + length] for start in starts]


def _tabular(
    keys: list[list[_Entry]], methods: list[_Method], rows: list[int], foot: list[str], stacked: bool
) -> _Piece:
    span = 1 if stacked else 2

    def line(*cells: str) -> str:
        return " & ".join(cells) + r" \\"

    def across(entry: _Entry) -> str:
        return entry.latex if stacked else rf"\multicolumn{{2}}{{c}}{{{entry.latex}}}"

    def pair(first: list[str], entries: list[tuple[_Entry, _Entry]]) -> str:
        if not stacked:
            return line(*first, *(entry.latex for both in entries for entry in both))
        times = (time.latex and f"({time.latex})" for _, time in entries)
        return line(*first, *(gap.latex for gap, _ in entries)) + "\n" + line("", "", "", *times)

    names, titles = ["Data set", "$K$", "Optimum"], [across(method.title) for method in methods]
    rules = "".join(rf"\cmidrule(lr){{{4 + 2 * place}-{5 + 2 * place}}}" for place in range(len(methods)))
    head = (
        [line(*names, *titles)]
        if stacked
        else [line("", "", "", *titles), rules, pair(names, [(_GAP, _TIME)] * len(methods))]
    )
    lines = [rf"\begin{{tabular}}{{@{{}}lrr{'r' * span * len(methods)}@{{}}}}", r"\toprule", *head, r"\midrule"]
    for row in rows:
        repeated = row != rows[0] and keys[row][0] == keys[row - 1][0]
        lines += [r"\addlinespace[2pt]"] * (row != rows[0] and not repeated)
        lines.append(pair([key.latex for key in keys[row]], [(own.gaps[row], own.times[row]) for own in methods]))
    lines += [r"\midrule"] * bool(foot)
    for place, name in enumerate(foot):
        lines.append(line(rf"\multicolumn{{3}}{{@{{}}l}}{{{name}}}", *(across(own.foot[place]) for own in methods)))
    entries = [entry for row in rows for entry in (*keys[row], *(own.gaps[row] for own in methods))]
    return _Piece("\n".join([*lines, r"\bottomrule", r"\end{tabular}"]), stacked, entries, bool(foot))


def _methods(study: Study, cases: list[Case], foot: dict[str, dict[str, _Entry]]) -> list[_Method]:
    cells = study.cells[study.cells.label.isin(study.heuristics)]
    lines = (
        cells.assign(least=cells.groupby(CASE).mean_gap.transform("min")).set_index([*CASE, "label"]).to_dict("index")
    )
    methods = []
    for label in sorted(study.heuristics, key=lambda label: label != study.focus):
        own = [lines.get((case.name, case.sample.k, label)) for case in cases]
        gaps = [_gap(line) if line else _absent(case, label) for case, line in zip(cases, own, strict=True)]
        times = [_time(line["seconds"]) if line else _Entry() for line in own]
        below_it = [entries.get(label, _Entry("--")) for entries in foot.values()]
        methods.append(_Method(_name(study.titles[label], "c"), gaps, times, below_it))
    return methods


def _foot(study: Study) -> dict[str, dict[str, _Entry]]:
    """By the name of each line below the cases, the entries by label."""
    if study.ranking is None:
        return {}
    ranks = study.ranking.mean_ranks
    foot = {"Mean rank": {label: _number(f"{rank:.2f}", rank == min(ranks.values())) for label, rank in ranks.items()}}
    if study.focus and (pairs := study.ranking.pairs):
        foot["Wins/ties/losses"] = {pair.against: _number(f"{pair.wins}/{pair.ties}/{pair.losses}") for pair in pairs}
        foot["Corrected $p$"] = {pair.against: _number(f"{pair.corrected:.2g}") for pair in pairs}
    return foot


def _gap(line: dict[Any, Any]) -> _Entry:
    mean, deviation = _percent(line["mean_gap"]), line["sd_gap"]
    text = mean + (rf"\pm{_percent(deviation)}" if line["mean_gap"] and math.isfinite(deviation) else "")
    reference = Reference(line["reference"])
    marks = ("" if line["complete"] else r"\dagger\,") + _SIGNS[reference]
    entry = _number(marks + text, line["complete"] and not below(line["least"], line["mean_gap"]))
    return replace(entry, unproven=reference is not Reference.OPTIMUM, incomplete=not line["complete"])


def _percent(share: float) -> str:
    """Only a true zero is shown as one."""
    if share == 0 or math.isinf(share):
        return r"\infty" if share else "0"
    return f"{100 * share:.{2 if share < 0.1 else 1}f}" if share >= 1e-4 else words.rounded(100 * share, 1)


def _time(seconds: float) -> _Entry:
    return _Entry() if math.isnan(seconds) else _number(words.seconds(seconds).removesuffix(" s"))


def _absent(case: Case, label: str) -> _Entry:
    return _name(words.status(case.runs[label].typical), "r") if label in case.runs else _Entry("--")


def _optimum(case: Case) -> _Entry:
    if case.optimum is not None:
        return _number(words.objective(case.optimum))
    return replace(_number(r"{\geq}" + words.objective(case.bound)), unproven=True) if case.bound else _Entry("--")


def _number(text: str, bold: bool = False) -> _Entry:
    """``text`` is mathematics, in which a number may have an exponent such as e-9."""
    text = re.sub(r"(?<=\d)e([+-]?\d+)", lambda match: rf"{{\times}}10^{{{int(match[1])}}}", text)
    signs, points, digits = text.count("\\"), text.count("."), sum(c.isdigit() or c == "/" for c in text)
    width = (10.5 * signs + 2.4 * points + 4.25 * digits) * (1.15 if bold else 1)
    return _Entry(rf"{{\boldmath${text}$}}" if bold else f"${text}$", width)


def _name(text: str, alignment: str) -> _Entry:
    lines = textwrap.wrap(text, _NAME_COLUMNS) or [""]
    width = max(sum(_CAPITAL if c.isupper() or c in "mw" else _DIGIT for c in line) for line in lines)
    joined = r"\\".join(f"{{{latex(line)}}}" for line in lines)
    return _Entry(rf"\studylines{{{alignment}}}{{{joined}}}" if len(lines) > 1 else joined, width, len(lines))


def _notes(study: Study, piece: _Piece) -> list[str]:
    cases = [replace(c, runs={k: v for k, v in c.runs.items() if k in study.heuristics}) for c in study.part.cases]
    records = [record for record in study.part.records if record.label in study.heuristics]
    where = ", in brackets" if piece.stacked else ""
    notes = [
        r"Gap: the excess over the optimum in percent, as mean $\pm$ standard deviation over the runs.",
        f"Time: the median in seconds{where}. Bold marks the least mean gap among the methods.",
    ]
    if any(entry.unproven for entry in piece.entries):
        notes.append(
            r"Without a proven optimum, $\leq$ marks a gap from a lower bound, $\geq$ one from the best answer."
        )
    if any(entry.incomplete for entry in piece.entries):
        notes.append(r"$\dagger$\,Some runs did not finish, and are left out.")
    if study.ranking and piece.has_foot:
        sets = counted(study.ranking.datasets, "data set")
        notes.append(f"Ranks are over {sets}, each by its mean gap over the values of $K$ that every method finished.")
    if study.focus and study.ranking and study.ranking.pairs and piece.has_foot:
        mine = latex(study.titles[study.focus])
        notes.append(f"Wins, ties and losses are those of {mine}; $p$ is Wilcoxon's, with Holm's correction.")
    if missing := {case.name for case in cases if case.sample.data_hash is None}:
        notes.append(f"Left out as unavailable: {counted(len(missing), 'data set')}.")
    return [*notes, *map(latex, [*run_counts(cases), *unlike_times(records), *mixed_versions(records)])]
