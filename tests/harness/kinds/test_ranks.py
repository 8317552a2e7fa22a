"""The paper's values among our seeds."""

import pytest

from ekm.experiments.kinds.ranks import section
from ekm.experiments.report.to_text import to_text


def shown(make, records):
    return " ".join(to_text(section(make.parts(records)).summary).split())


def test_each_seed_is_counted_and_drawn_against_the_papers_value(make, figures):
    values = [47.97] * 3 + [58.63] * 17
    records = [make.record("clarans", v, "LM", seed=seed, experiment="ranks") for seed, v in enumerate(values)]
    assert "LM CLARANS (pyclustering) 20/20 47.97 58.63 58.63 5.33e1 3" in shown(make, records)
    assert list(figures["ranks"].axes[0].lines[0].get_xdata()) == pytest.approx([0.9] * 3 + [1.1] * 17)


def test_nothing_is_drawn_where_the_paper_has_no_value(make, figures):
    assert "ranks.csv only" in shown(make, [make.record("clarans", k=4, experiment="ranks")]) and not figures
