from itertools import combinations

from ekm.experiments.report.sections import generator


def test_figure_1_shows_every_sublist_of_each_stage():
    for n, stage in enumerate(generator.stages()):
        assert list(map(sorted, stage)) == [list(combinations(generator.ITEMS[:n], k)) for k in range(n + 1)]
