"""Table 1 as the paper lays it out: a bare tabular, to go into someone's own table environment."""

from dataclasses import replace

from ...analysis.cases import Case, Runs, below, is_exhaustive
from ...analysis.published import paper
from ...page import words
from ...page.caveats import mixed_versions, unlike_times, usual_runs
from ...page.escape import latex
from ...running.record import Outcome
from ...text import counted

_TITLES = {"ekm": "EKM", "pam": "PAM", "fasterpam": "FasterPAM", "clarans": "CLARANS"}
_OPTIMUM = "Optimum"  # the column that stands for EKM's, where no exhaustive search ran
_STOPPED, _PROVEN = r"$\dagger$\,", r"$\ddagger$\,"  # before a number, since after it a mark reads as its exponent
_LONGEST_NAME = 14  # characters on a line of the first column, which leaves the table under 5.5 inches
_OPENING = r"""% This belongs inside a table environment, and needs booktabs.
\begingroup\footnotesize\setlength{\tabcolsep}{5pt}\renewcommand{\arraystretch}{0.92}"""


def paper_layout(cases: list[Case]) -> str | None:
    """None if there is no optimum, and none of the paper's four solvers ran on any data."""
    rows = [(case, cells) for case in cases if (cells := _paper_solvers(case)) or case.optimum is not None]
    solvers = [solver for solver in _TITLES if any(solver in cells for _, cells in rows)]
    if not rows:
        return None
    if "ekm" not in solvers and any(case.optimum is not None for case, _ in rows):
        solvers.insert(0, _OPTIMUM)
    usual = usual_runs([Case(case.sample, cells, None, None) for case, cells in rows])
    counts = [counted(usual[solver], "run") if solver in usual else "" for solver in solvers]
    body = "\n\\addlinespace[2pt]\n".join(_rows(case, cells, solvers, usual) for case, cells in rows)
    lines = [
        _OPENING,
        rf"\begin{{tabular}}{{@{{}}lrr{'r' * len(solvers)}@{{}}}}",
        r"\toprule",
        _line(["Data set", "$N$", "$D$", *(_TITLES.get(solver, solver) for solver in solvers)]),
        _line(["", "", "", *counts]),
        r"\midrule",
        body,
        r"\bottomrule",
        r"\end{tabular}\par\smallskip",
        rf"{{\scriptsize {' '.join(_notes(cases, rows, body))}\par}}",
        r"\endgroup",
    ]
    return "\n".join(lines) + "\n"


def floats(by_caption: dict[str, list[Case]]) -> str:
    """A whole table environment for each, since together they would not fit a page."""
    tables = {caption: paper_layout(cases) for caption, cases in by_caption.items()}
    return "".join(
        f"\\begin{{table}}\\centering\\caption{{{latex(caption)}}}\n{table}\\end{{table}}\n"
        for caption, table in tables.items()
        if table
    )


def _paper_solvers(case: Case) -> dict[str, Runs]:
    """The first setting of each. Any exhaustive search stands for EKM."""
    found: dict[str, Runs] = {}
    for runs in sorted(case.runs.values(), key=lambda runs: runs.solver not in _TITLES):
        solver = "ekm" if is_exhaustive(runs.solver) else runs.solver
        if solver in _TITLES and case.sample.data_hash is not None:
            found.setdefault(solver, runs)
    return found


def _rows(case: Case, cells: dict[str, Runs], solvers: list[str], usual: dict[str, int]) -> str:
    """Objectives over times."""
    by_solver = {solver: _cell(runs, case.is_best(runs), usual.get(solver)) for solver, runs in cells.items()}
    if case.optimum is not None and case.least is not None:
        optimum = _objective(case.optimum, not below(case.least, case.optimum))
        by_solver[_OPTIMUM] = optimum, ""
        if "ekm" not in cells or not cells["ekm"].done:
            by_solver["ekm"] = _PROVEN + optimum, ""
    pairs = [by_solver.get(solver, ("--", "")) for solver in solvers]
    name, more = _name(case)
    objectives = _line([f"{{{name}}}", str(case.sample.n), str(case.sample.d), *(top for top, _ in pairs)])
    return objectives + "\n" + _line([f"{{{more}}}", "", "", *(bottom for _, bottom in pairs)])


def _name(case: Case) -> tuple[str, str]:
    """Two lines: the name, and what sets this row apart from the paper's."""
    name, sample = case.name, case.sample
    first, rest = name[:_LONGEST_NAME], name[_LONGEST_NAME:]
    if len(rest) > _LONGEST_NAME:
        rest = "..." + rest[3 - _LONGEST_NAME :]
    marks = [
        f"$K={sample.k}$" if sample.k != paper().k else "",
        latex(sample.metric or "") if sample.metric != paper().metric else "",
        "scaled" if case.is_scaled else "",
        "other data" if sample.fingerprint_matches is False else "",
    ]
    return latex(first), ", ".join(filter(None, [latex(rest), *marks]))


def _cell(runs: Runs, is_best: bool, usual: int | None) -> tuple[str, str]:
    record = runs.typical
    if runs.median is not None:
        count = "" if len(runs.done) == usual else f"{counted(len(runs.done), 'run')} "
        seconds = "" if runs.seconds is None else f"(${_number(runs.seconds)}$)"
        return _objective(runs.median, is_best), count + seconds
    if record.status is Outcome.TIMEOUT and record.time_limit:
        had = "timeout" if record.objective is None else f"{_STOPPED}${_number(record.objective)}$"
        return had, f"(${{>}}{_number(record.time_limit)}$)"
    return words.status(record), ""


def _objective(value: float, is_best: bool) -> str:
    bold = r"\boldmath" if is_best else ""
    return f"{{{bold}${_number(value)}$}}"


def _number(value: float) -> str:
    mantissa, exponent = f"{value:.2e}".split("e")
    return rf"{mantissa}{{\times}}10^{{{int(exponent)}}}"


def _line(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _notes(cases: list[Case], rows: list[tuple[Case, dict[str, Runs]]], body: str) -> list[str]:
    notes = ["Objective, and seconds in brackets: medians over the runs."]
    notes.append("Bold marks a value that no run beat, decided before rounding.")
    if _STOPPED in body:
        notes.append(f"{_STOPPED}Stopped at the time limit: the best so far.")
    if _PROVEN in body:
        notes.append(f"{_PROVEN}Proven optimal by another exact solver; the exhaustive search did not finish.")
    if any(runs.solver == "ekm" and runs.done for _, cells in rows for runs in cells.values()):
        notes.append("EKM's times are those of a tuned kernel, not of the original schedule.")
    if missing := sum(case.sample.data_hash is None for case in cases):
        notes.append(f"Left out as unavailable: {counted(missing, 'data set')}.")
    records = [replace(r, label=_TITLES[s]) for _, cells in rows for s, runs in cells.items() for r in runs.records]
    return notes + [latex(line) for line in (*unlike_times(records), *mixed_versions(records))]
