"""Solvers under the names that readers of a figure know."""

from ..running.record import Record

_TITLES = {
    "ekm-paper": "EKM",
    "ekm": "EKM, tuned kernel",
    "ekm-torch": "EKM, torch kernel",
    "ekm-reference": "EKM, plain recursion",
    "ekm-bounded": "Bounded search",
    "pam": "PAM",
    "fasterpam": "FasterPAM",
    "onebatch": "OneBatchPAM",
    "banditpam": "BanditPAM",
    "alternating": "Alternating",
    "clara": "CLARA",
    "clarans": "CLARANS, pyclustering",
    "clarans-textbook": "CLARANS, textbook",
    "glpk": "GLPK",
    "highs": "HiGHS",
}


def solver_title(record: Record) -> str:
    """A label that a user chose stays as it is."""
    title, formulation = _TITLES.get(record.solver), record.options.get("formulation")
    if title and record.label == f"{record.solver}-{formulation}":
        return f"{title}, {formulation} formulation"
    return title if title and record.label == record.solver else record.label


def solver_titles(records: list[Record]) -> dict[str, str]:
    """By label."""
    return {record.label: solver_title(record) for record in records}
