"""Gaps against N."""

import pytest

from ekm.experiments.kinds.subsamples import section
from ekm.experiments.report.to_text import to_text


def shown(make, records):
    return " ".join(to_text(section(make.parts(records)).summary).split())


def test_the_table_has_each_sets_gaps_and_the_line_their_mean(make, figures):
    records = [
        make.record(solver, value, f"set{place}-s0-n{n}", n=n, experiment="subsamples")
        for place in (0, 1)
        for n, gap in {100: 0.08, 130: 0.04, 170: 0.02, 220: 0.01}.items()
        for solver, value in (("ekm-bounded", 1.0), ("pam", 1 + gap * (1 + place)))
    ]
    assert "set0 8.0% 4.0% 2.0% 1.0%" in shown(make, records)
    assert list(figures["subsamples"].axes[0].lines[-1].get_ydata()) == pytest.approx([12, 6, 3, 1.5])
