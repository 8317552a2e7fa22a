import csv

import pytest

from ekm.experiments.kinds import scaling

SIZES = [50, 100, 200, 400, 800, 1600, 3200]


def test_the_sheet_gives_the_slope_of_the_unscaled_times_too(make, figures):
    seconds = lambda n: n**5 / 1e9  # noqa: E731
    records = make.timings(seconds, SIZES[:4], cpu_seconds=seconds, threads=1, control_seconds=lambda n: n / 1e6)
    row, _ = csv.DictReader(scaling.section(make.parts(records)).files["slopes.csv"].splitlines())
    assert (float(row["slope"]), float(row["raw_slope"])) == pytest.approx((4, 5))
    assert float(row["high"]) < float(row["raw_low"]) < 5 < float(row["raw_high"])
