"""What all the rules share."""

import csv
import io

from ekm.experiments.analysis.claims import ClaimVerdict, judge
from ekm.experiments.report.sections.claims import sheet

YES, NO, OPEN, UNTESTED = ClaimVerdict
NAMES = ["never-beaten", "objectives", "baselines", "clarans", "heuristics-exact", "slopes", "mip-growth"]
NAMES += ["predictable", "space", "fastest-exact", "gap-shrinks"]
SIZES = [50, 80, 130, 205, 330, 530]


def test_no_claim_is_judged_without_evidence(make):
    claims = judge(make.results([make.failed("ekm", "skipped", predicted_seconds=99.0), make.record("ekm-bounded")]))
    assert [(claim.name, claim.verdict) for claim in claims] == [(name, UNTESTED) for name in NAMES]


def test_partial_coverage_is_said_and_full_coverage_is_not(make, claim):
    assert claim("objectives", [make.record()]).scope == "in part: 1 of 20 sets"
    assert claim("slopes", make.timings(lambda n: n**4 / 1e9, SIZES)).scope == "in part: 1 of 4 values of K"
    assert claim("slopes", make.timings(lambda n: n**4 / 1e9, SIZES[:4])).scope.endswith(
        "the lower part of each range of N"
    )
    assert [claim.scope for claim in judge(make.results(make.everything()))] == [""] * len(NAMES)


def test_the_sheet_says_where_the_paper_makes_each_claim(make):
    rows = list(csv.DictReader(io.StringIO(sheet(judge(make.results([make.record()])), []))))
    assert [row["claim"] for row in rows if row["source"].startswith(("Section ", "Table "))] == NAMES
