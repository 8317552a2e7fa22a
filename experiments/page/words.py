"""Numbers and statuses as people read them."""

import math

from ..analysis.cases import Case, Runs, finished, gap
from ..running.record import Outcome, Record, Skip
from ..text import CORRECTED_READING


def objective(value: float) -> str:
    """At least six significant digits; two decimals while the number is short enough to read whole."""
    if abs(value) >= 1e9 or 0 < abs(value) < 1e-3:
        return f"{value:.6e}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")
    return (f"{value:.2f}".removesuffix(".00")) if abs(value) >= 1e4 else f"{value:.6g}"


def rounded(value: float, digits: int = 3) -> str:
    """Significant digits, with no exponent in the everyday range."""
    if value == 0 or not 1e-6 <= abs(value) < 1e9:
        return f"{value:.{digits}g}"
    return f"{value:.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"


def seconds(value: float | None) -> str:
    return "" if value is None else f"{rounded(value, 2 if value < 1 else 3)} s"


def percent(share: float) -> str:
    return f"{rounded(100 * share, 2)}%"


def span(counts: list[int]) -> str:
    """The least to the greatest, or the one value."""
    return " to ".join(map(str, sorted({min(counts), max(counts)}))) if counts else ""


def mebibytes(size: int | None) -> str:
    return "" if size is None else f"{size / 2**20:.0f} MiB"


def status(record: Record) -> str:
    return record.status.replace("_", " ")


def proof_gap(record: Record) -> float | None:
    """How far the answer may be above the optimum, as a share of the answer."""
    if record.status is Outcome.OPTIMAL:
        return 0.0
    if record.objective is None or record.lower_bound is None:
        return None
    return abs(gap(record.lower_bound, record.objective))


def against_known(case: Case) -> str:
    """Whether this case's own runs proved the known optimum."""
    proofs = [value for runs in case.runs.values() if runs.proven for value in runs.objectives]
    if case.known is None or not proofs:
        return "" if case.known is None else "unproven"
    widest = max(abs(gap(value, case.known.objective)) for value in proofs)
    return "DIFFERS" if widest > case.known.rounding else "rounding" if widest else "equal"


def credits(cases: list[Case]) -> list[str]:
    sources = dict.fromkeys(case.known.credit for case in cases if case.known)
    return [f"Known optima: {'; '.join(sources)}."] if sources else []


def flagged_name(case: Case) -> str:
    """The data set's name, flagged if its values are not the catalogue's."""
    return case.marked_name + (" (!)" if case.sample.fingerprint_matches is False else "")


def _reason(record: Record, runs: Runs) -> str:
    reason = " ".join((record.reason or "no reason was recorded").split())
    longest_limit = max(r.time_limit or math.inf for r in runs.records)
    if record.skip is Skip.AFTER_TIMEOUT and longest_limit > (record.time_limit or 0):
        reason += ", and not every seed was run again under the longer limit"
    return f"{status(record)}: {reason}"


class Footnotes:
    """Numbered notes below a table. Cells with the same reason share one."""

    def __init__(self) -> None:
        self._texts: list[str] = []

    def mark(self, text: str) -> str:
        if text not in self._texts:
            self._texts.append(text)
        return f" [{self._texts.index(text) + 1}]"

    def why(self, runs: Runs) -> str:
        """Marks for the reasons why some of the runs did not finish."""
        return "".join(map(self.mark, dict.fromkeys(_reason(r, runs) for r in runs.records if not finished(r))))

    def name(self, case: Case) -> str:
        if case.sample.fingerprint_matches is not False:
            return case.marked_name
        warning = f"fingerprint mismatch with the catalogue, so no published figure is compared: {CORRECTED_READING}"
        return flagged_name(case) + self.mark(warning)

    @property
    def lines(self) -> list[str]:
        return [f"[{number}] {text}" for number, text in enumerate(self._texts, 1)]
