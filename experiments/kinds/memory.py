"""Memory against N at a fixed K, and its slope."""

from ..analysis.curves import names
from ..analysis.memory import LEAST_BYTES, MemoryFit, memory_fits
from ..analysis.results import Part
from ..page import words
from ..page.document import Files, Heading, Section, Tabular, row
from ..page.sheets import to_csv
from .kind import Kind


def section(parts: list[Part]) -> Section | None:
    fits = memory_fits(parts)
    if not fits:
        return None
    rows = []
    for fit, title in zip(fits, names([fit.curve for fit in fits], ["k", "label"]), strict=True):
        ends = [words.rounded(fit.added[end(fit.added)] / 2**20) for end in (min, max)] if fit.added else []
        slope = fit.law.text if fit.law else "too few sizes"
        rows.append(row(title, words.span(list(fit.added)), len(fit.added), " to ".join(ends), slope, fit.bound))
    caption = "Powers of N, above an overhead. Memory is what a run adds to the worker's resident memory, at its peak."
    note = f"Sizes that add less than {LEAST_BYTES / 2**20:g} MiB, or at which a run failed, are left out."
    table = Tabular(caption, ["Series", "N", "Sizes", "MiB", "Slope (interval)", "K - 1"], rows, notes=[note])
    points = [_line(fit, n) for fit in fits for n in fit.added]
    files: Files = {"memory.csv": to_csv(points)} if points else {}
    return Section([Heading("Memory"), table], files, [table])


def _line(fit: MemoryFit, n: int) -> dict[str, object]:
    return {
        **{name: getattr(fit.curve.sample, name) for name in ("experiment", "solver", "label", "k", "machine")},
        "data": fit.curve.data,
        "n": n,
        "added_bytes": fit.added[n],
        "slope": fit.law and fit.law.power,
        **{name: fit.law and getattr(fit.law, name) for name in ("low", "high")},
    }


KIND = Kind(section, files=("memory.csv",), in_paper=True)
