import numpy as np
import pytest
from scipy import stats

from ekm.experiments.analysis.lines import fit_line


def test_the_slope_and_its_interval_equal_scipys():
    x = np.arange(8.0)
    y = 3 * x + np.random.default_rng(0).normal(size=8)
    expected = stats.linregress(x, y)
    margin = stats.t.ppf(0.95, 6) * expected.stderr
    line = fit_line(list(x), list(y), confidence=0.9)
    assert (line.low, line.slope, line.high) == pytest.approx(expected.slope + np.array([-margin, 0, margin]))


def test_the_interval_covers_the_variation_between_repeats():
    x, slopes = [0.0, 1.0, 2.0], [2.0, 3.0, 4.0]
    line = fit_line(x, [0.0, 3.0, 6.0], 0.95, repeats=[[slope * a for a in x] for slope in slopes])
    assert (line.low, line.high) == pytest.approx(stats.ttest_1samp(slopes, 0).confidence_interval())
