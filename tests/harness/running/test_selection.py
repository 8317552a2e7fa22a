from ekm.experiments.datasets.library import Library
from ekm.experiments.running import selection

from ..projects import outline, shipped


def test_a_chosen_set_goes_only_to_the_experiments_that_list_it():
    config = selection.with_datasets(shipped("pmedian"), ["PMED3", "rl5934"], Library(offline=True))
    assert {e.name: [(d.name, d.k) for d in e.datasets] for e in config.experiments} == {
        "pmedian-orlib": [("pmed3", None)],
        "pmedian-tsplib": [("rl5934", [10])],
    }


def test_choosing_sets_leaves_synthetic_experiments_alone():
    config = selection.with_datasets(shipped("paper"), ["htru2", "iris", "IRIS"], Library(offline=True))
    assert outline(config)["table1"][0] == ["htru2", "IRIS"]
    assert config.experiments[1:] == shipped("paper").experiments[1:]


def test_solvers_are_chosen_by_name_or_label_and_may_be_new():
    config = selection.with_solvers(shipped("mip"), ["GLPK", "highs-strong", "pam"])
    assert outline(config)["mip"][1] == ["glpk-strong", "glpk-binary", "glpk-aggregated", "highs-strong", "pam"]
