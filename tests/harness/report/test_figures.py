"""Every figure at a journal's widths and fonts, checked from what is really drawn."""

from itertools import combinations
from pathlib import Path

import matplotlib
import pytest
from matplotlib.text import Text

from ekm.experiments.analysis.results import load
from ekm.experiments.page import style
from ekm.experiments.page.titles import solver_title
from ekm.experiments.report.compose import compose

REFERENCE = Path(__file__).parents[3] / "results" / "reference"


@pytest.fixture(scope="module")
def reference():
    return load(REFERENCE)


@pytest.fixture
def drawn(monkeypatch):
    """For each figure of a report under these settings: the figure, and its texts with their extents."""

    def drawn(results, settings):
        figures, texts, draw = [], [], Text.draw

        def noting(text, renderer):
            if text.get_visible() and text.get_text():
                texts.append((text.get_text(), text.get_window_extent(renderer)))
            draw(text, renderer)

        def encode(figure, suffix):
            if suffix == "png":
                texts.clear()
                figure.set_dpi(matplotlib.rcParams["savefig.dpi"])
                figure.draw_without_rendering()
                figures.append((figure, texts.copy()))
            return b""

        monkeypatch.setattr(Text, "draw", noting)
        monkeypatch.setattr(style, "encode", encode)
        with style.applied(settings):
            compose(results, [], [])
        return figures

    return drawn


def faults(figure, texts):
    page = figure.bbox.padded(0.5)
    found = [f"{a!r} overlaps {b!r}" for (a, one), (b, other) in combinations(texts, 2) if one.fully_overlaps(other)]
    found += [f"{text!r} leaves the page" for text, box in texts if page.count_contains(box.corners()) < 4]
    legends = [legend.get_window_extent() for part in (figure, *figure.subfigs) for legend in part.legends]
    found += ["a legend covers a panel" for box in legends for axes in figure.axes if box.fully_overlaps(axes.bbox)]
    return found + ["a panel has no room" for axes in figure.axes if min(axes.bbox.size) < 0.6 * figure.dpi]


def journal(width, font, family="serif"):
    return {"figure.figsize": (width, 3), "font.size": font, "font.family": family}


@pytest.mark.parametrize(("width", "font"), [(3.3, 7), (3.3, 11), (5.5, 9), (5.5, 11)])
def test_no_label_of_the_reference_figures_overlaps_another_or_leaves_the_page(drawn, reference, width, font):
    figures = drawn(reference, journal(width, font))
    assert len(figures) >= 9 and all(len(texts) > 5 for _, texts in figures)
    assert [fault for figure in figures for fault in faults(*figure)] == []


def test_a_users_long_labels_fit_too(drawn, make):
    records = [make.record("ekm-bounded", experiment="study")]
    for size in range(1, 30):
        for start in ("a rather long name for a start", "another"):
            fields = {"label": f"my method (size={size} start={start})", "options": {"size": size, "start": start}}
            records += [make.record("me:solve", 90.0 + size, experiment="study", **fields)] * (size in (1, 2, 3, 29))
    figures = drawn(make.results(records), journal(3.3, 11, "sans-serif"))
    assert len(figures) == 3
    assert [fault for figure in figures for fault in faults(*figure)] == []


def test_figure_2_names_its_solvers_its_marks_and_its_clock(drawn, reference):
    only = type(reference)(reference.records, [*reference.of("scaling"), *reference.of("mip")], reference.config)
    (texts,) = [texts for figure, texts in drawn(only, {}) if figure.subfigs]
    words = {" ".join(text.split()) for text, _ in texts}
    assert {"EKM", "GLPK, strong formulation", "Open mark: time-out", "Range over repeats"} <= words
    assert {"Processor time, scaled by a control (s)", "K = 2: slope 2.99 (unscaled 2.93)"} <= words


@pytest.mark.parametrize(("label", "title"), [("glpk", "GLPK"), ("mine", "mine"), ("glpk-strong", "glpk-strong")])
def test_a_label_that_a_user_chose_is_kept(make, label, title):
    assert solver_title(make.record("glpk", label=label, options={"formulation": "binary"})) == title
