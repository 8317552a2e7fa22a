import csv

from ekm.experiments.kinds import mip


def test_the_ratio_to_ekm_is_given_at_both_ends(make, figures):
    records = make.timings(lambda n: n**2.0, [10, 20, 40], "glpk", "mip")
    records += make.timings(lambda n: n / 2, [10, 20, 40], experiment="mip")
    row, _ = csv.DictReader(mip.section(make.parts(records)).files["mip.csv"].splitlines())
    assert (row["ratio_at_n_min"], row["ratio_at_n_max"]) == ("20.0", "80.0")
