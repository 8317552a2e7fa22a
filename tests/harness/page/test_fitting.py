"""Every figure at a journal's widths and fonts, checked from what is really drawn."""

from itertools import combinations

import matplotlib
import pytest
from matplotlib.text import Text

from ekm.experiments.cli.main import main
from ekm.experiments.page import style


@pytest.fixture
def drawn(make, monkeypatch, tmp_path):
    """For each figure of a report in this style: the figure, and its texts with their extents."""

    def drawn(records, width, font, family="serif"):
        figures, texts, draw = [], [], Text.draw

        def noting(text, renderer):
            if text.get_visible() and text.get_text():
                texts.append((text, text.get_window_extent(renderer)))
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
        lines = f"font.family: {family}\r\nfont.size: {font}\r\nfigure.figsize: {width}, 2.5"
        (tmp_path / "my.mplstyle").write_text(lines, "utf-16")
        assert main(["report", str(make.folder(tmp_path, records)), "--style", str(tmp_path / "my.mplstyle")]) == 0
        return figures

    return drawn


def faults(figure, texts):
    page = figure.bbox.padded(0.5)
    found = [f"{a} overlaps {b}" for (a, one), (b, other) in combinations(texts, 2) if one.fully_overlaps(other)]
    found += [f"{text} leaves the page" for text, box in texts if page.count_contains(box.corners()) < 4]
    legends = [legend.get_window_extent() for part in (figure, *figure.subfigs) for legend in part.legends]
    found += ["a legend covers a panel" for box in legends for axes in figure.axes if box.fully_overlaps(axes.bbox)]
    return found + ["a panel has no room" for axes in figure.axes if min(axes.bbox.size) < 0.5 * figure.dpi]


@pytest.mark.parametrize(("width", "font", "tallest"), [(3.3, 7, 5.5), (3.3, 11, 8.5), (5.5, 11, 8.5)])
def test_a_users_style_reaches_every_figure_and_no_label_overlaps_or_leaves_the_page(drawn, make, width, font, tallest):
    figures = drawn(make.everything(), width, font)
    assert len(figures) >= 12 and all(len(texts) > 5 for _, texts in figures)
    assert [fault for figure in figures for fault in faults(*figure)] == []
    assert {figure.get_figwidth() for figure, _ in figures} == {width}
    assert max(figure.get_figheight() for figure, _ in figures) < tallest
    texts = [text for _, own in figures for text, _ in own]
    assert {text.get_fontfamily()[0] for text in texts} == {"serif"}
    assert min(text.get_fontsize() for text in texts) > 0.8 * font


def test_a_users_long_labels_fit_too(drawn, make):
    records = [make.record("ekm-bounded", experiment="study")]
    for size in (1, 2, 3, 29):
        for start in ("a rather long name for a start", "another"):
            fields = {"label": f"my method (size={size} start={start})", "options": {"size": size, "start": start}}
            records.append(make.record("me:solve", 90.0 + size, experiment="study", **fields))
    figures = drawn(records, 3.3, 11, "sans-serif")
    assert len(figures) == 5
    assert [fault for figure in figures for fault in faults(*figure)] == []
