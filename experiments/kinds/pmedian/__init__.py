"""Exact solvers on p-median benchmarks: against the known optima, and against one another."""

from functools import partial

from matplotlib.figure import Figure

from ...analysis.cases import Case, Runs, gap, group, labels, problem
from ...analysis.published import benchmark
from ...analysis.results import Part
from ...analysis.speed import profile, speed_up
from ...analysis.titles import experiment_title, solver_titles
from ...page import style, words
from ...page.caveats import caveats, unlike_times
from ...page.document import Block, Bullets, Cell, Files, Heading, Section, Tabular, folded_if_long, row
from ...page.picture import label, legend_below, panels, picture
from ...page.sheets import cases_csv
from ...text import counted
from ..kind import Kind
from .against_published import against_published

_OURS, _RIVAL = "ekm-bounded", "pbp-pmedian"


def section(parts: list[Part]) -> Section:
    summary = Bullets([" ".join([_summary(part), *_trusted(part)]) for part in parts])
    cases = [case for part in parts for case in part.cases]
    published = [block for part in parts for block in against_published(part)]
    blocks: list[Block] = [Heading("p-median benchmarks"), summary, *published]
    profiles = {_title(part): profile(part.cases) for part in parts}
    profiles = {name: (r, count) for name, (r, count) in profiles.items() if len(r) > 1 and any(r.values())}
    if profiles:
        caption = (
            "Performance profile of the exact solvers: the share of cases that each proves within a given multiple of "
            "the fastest solver's time. A case that a solver did not prove never counts for it."
        )
        titles = solver_titles([record for part in parts for record in part.records])
        blocks.append(picture("profile", caption, partial(_draw, profiles, titles), height=2.7))
    tables = [_table(part) for part in parts]
    files: Files = {"pmedian.csv": cases_csv(cases)}
    blocks += folded_if_long("The objective and the times of each case", tables, "pmedian.csv")
    return Section(blocks, files, [summary, *published, *tables], [f"p-median benchmarks: {_proofs(_distinct(cases))}"])


def _distinct(cases: list[Case]) -> list[Case]:
    """Of the cases that experiments share, the one that says most."""
    shared = group(cases, lambda case: problem(case.sample)).values()
    return [max(same, key=lambda case: (words.against_known(case) == "DIFFERS", case.is_proven)) for same in shared]


def _title(part: Part) -> str:
    ks = words.span([case.sample.k for case in part.cases if case.sample.k])
    return experiment_title(part) + (f", K = {ks}" if ks else "")


def _proofs(cases: list[Case]) -> str:
    checks = [words.against_known(case) for case in cases]
    proven = sum(case.is_proven for case in cases)
    text = f"{proven} of {len(cases)} cases proven"
    if any(checks):
        text += f"; {checks.count('equal')} equal a known optimum"
    return text + (f", and {checks.count('DIFFERS')} DIFFER from one." if "DIFFERS" in checks else ".")


def _summary(part: Part) -> str:
    text = f"{_title(part)}: {_proofs(part.cases)}"
    found = speed_up(part.records, _OURS, _RIVAL)
    if found is None:
        return text
    cases = counted(found.cases, "case")
    text += (
        f" The geometric mean speed-up of the bounded search over {_RIVAL} is {words.rounded(found.mean)}, on {cases}."
    )
    if found.rival_timeouts:
        text += f" Time-outs of {_RIVAL} are counted at the limit, which understates it: {found.rival_timeouts}."
    if found.left_out:
        text += f" Cases left out as failed or not comparable: {found.left_out}."
    if found.own_timeouts:
        text += f" Its own time-outs are counted at the limit, which overstates it: {found.own_timeouts}."
    return " ".join([text, *unlike_times([r for r in part.records if r.label in (_OURS, _RIVAL)])])


def _trusted(part: Part) -> list[str]:
    proofs = [[runs for runs in case.runs.values() if runs.proven] for case in part.cases]
    count = sum(bool(own) and all(runs.typical.trusted_mip for runs in own) for own in proofs)
    return [f"Proofs that rest on the tolerances of HiGHS's MIP solver: {count}."] if count else []


def _published_cells(case: Case, found: float | None) -> list[str | None]:
    """How far our answer is above the published one, and the published time."""
    if (published := benchmark(case.sample)) is None:
        return [None, None]
    excess = None if found is None else words.percent(gap(found, published.objective))
    return [excess, words.seconds(published.seconds) if published.seconds else "open"]


def _table(part: Part) -> Tabular:
    notes, columns, titles = words.Footnotes(), labels(part.cases), solver_titles(part.records)
    has_published = any(benchmark(case.sample) for case in part.cases)
    rows = []
    for case in part.cases:
        answers = [r.objective for runs in case.runs.values() for r in runs.records if r.objective is not None]
        found = words.objective(min(answers)) if answers else None
        known = words.objective(case.known.objective) if case.known else None
        cells = [_cell(case.runs[name], notes) if name in case.runs else "not run" for name in columns]
        published = _published_cells(case, min(answers, default=None)) if has_published else []
        rows.append(
            row(
                notes.name(case),
                case.sample.n,
                case.sample.k,
                found,
                known,
                words.against_known(case),
                *cells,
                *published,
            )
        )
    header = ["Data set", "N", "K", "Best found", "Known optimum", "Check", *map(titles.__getitem__, columns)]
    header += ["Above published", "Published time"] if has_published else []
    caption = f"{_title(part)}: each solver's time to a proof, distances included."
    return Tabular(caption, header, rows, keys=3, notes=[*words.credits(part.cases), *caveats(part), *notes.lines])


def _cell(runs: Runs, notes: words.Footnotes) -> Cell:
    if runs.proven:
        return Cell(
            words.seconds(runs.seconds) + notes.why(runs), ("trusting HiGHS",) if runs.typical.trusted_mip else ()
        )
    left = words.proof_gap(runs.typical)
    text = f"unproven, {words.seconds(runs.seconds)}" if runs.done else words.status(runs.typical)
    return Cell(text + notes.why(runs), () if left is None else (f"gap {words.percent(left)}",))


def _draw(profiles: dict[str, tuple[dict[str, list[float]], int]], titles: dict[str, str], figure: Figure) -> None:
    drawn = panels(figure, len(profiles))
    for axes, (name, (ratios, count)) in zip(drawn, profiles.items(), strict=True):
        end = 2 * max(ratio for own in ratios.values() for ratio in own)
        for solver, own in ratios.items():
            shares = [100 * solved / count for solved in (*range(len(own) + 1), len(own))]
            look = style.solver(solver, markevery=[-1])
            axes.step([1, *own, end], shares, where="post", **look, lw=style.stroke(1.3), label=label(titles[solver]))
        axes.set(title=label(name), ylim=(-3, 103))
        axes.set(xlabel="Time / fastest time", ylabel="Cases proven (%)")
        style.log_axes(axes, "x")
    legend_below(figure, *drawn)


KIND = Kind(section, files=("pmedian.csv",), figures=("profile",))
