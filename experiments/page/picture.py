"""From a drawing function to a block of the page."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D

from . import fitting, style
from .document import Picture
from .escape import plot_text

_MOST_COLUMNS = 4  # of a legend
_LEGEND_SHARE = 0.95  # of its figure's width
_LABEL_WIDTH = 60  # characters
_NARROWEST_PANEL, _LOWEST_PANEL = 17.5, 13.0  # in font sizes
_SMALL_PANEL_WIDTH, _SMALL_PANEL_HEIGHTS, _LABELS_HEIGHT = 11.0, (8.0, 17.0), 3.0  # the same
_STACKED = 0.75  # the share of its height that a row keeps in a figure of one column
_TITLE_WIDTH = 32  # characters


def picture(name: str, caption: str, draw: Callable[[Figure], None], height: float = style.HEIGHT) -> Picture:
    """Call it where a style is applied.

    ``height`` is that of one row of panels, in inches under our own style, and scales with a user's. Further rows and
    the legend make the figure taller.
    """
    width, usual = matplotlib.rcParams["figure.figsize"]
    row = max(usual * height / style.HEIGHT, _LOWEST_PANEL * style.font_inches())
    figure = Figure(figsize=(width, row), layout="constrained")
    FigureCanvasAgg(figure)  # one renderer then measures all the texts
    draw(figure)
    _add_room_for_legends(figure)
    fitting.lay_out(figure)
    return Picture(name, caption, style.encode(figure, "png"), style.encode(figure, "pdf"))


def _add_room_for_legends(figure: Figure) -> None:
    parts: list[Figure | SubFigure] = [*figure.subfigs] or [figure]
    tallest = max((legend.get_window_extent().height for part in parts for legend in part.legends), default=0.0)
    rows = len({round(part.bbox.y0) for part in parts})
    figure.set_figheight(figure.get_figheight() + rows * tallest / figure.dpi)


def panels(figure: Figure, count: int, most_columns: int = 2, **shared: Any) -> list[Axes]:
    """Side by side where the width allows, and else below one another."""
    grid = list(figure.subplots(*_grid(figure, count, most_columns), squeeze=False, **shared).flat)
    for unused in grid[count:]:
        unused.remove()
    return grid[:count]


def subfigures(figure: Figure, count: int) -> list[SubFigure]:
    """The same, for panels that each have a legend of their own."""
    return list(figure.subfigures(*_grid(figure, count, 2), squeeze=False).flat)[:count]


def _grid(figure: Figure, count: int, most_columns: int) -> tuple[int, int]:
    """The rows and columns. The figure gets the height of those rows."""
    columns = max(1, min(count, most_columns, int(style.width_in_fonts() / _NARROWEST_PANEL)))
    rows = math.ceil(count / columns)
    height = figure.get_figheight() * (_STACKED if rows > 1 and columns == 1 else 1)
    figure.set_figheight(rows * max(height, _LOWEST_PANEL * style.font_inches()))
    return rows, columns


def small_columns(count: int) -> int:
    """How many of so many small panels stand side by side."""
    return min(count, max(3 if count > 10 else 2, int(style.width_in_fonts() / _SMALL_PANEL_WIDTH)))


def small_panels(figure: Figure, count: int, xlabel: str, ylabel: str, columns: int = 0, **shared: Any) -> list[Axes]:
    """A grid that stays short in a narrow column. The panels share both axes, unless ``shared`` says otherwise."""
    rows = math.ceil(count / (columns or small_columns(count)))
    columns = columns or math.ceil(count / rows)
    least, most = _SMALL_PANEL_HEIGHTS
    row = min(max(0.8 * style.width_in_fonts() / columns, least), most)
    figure.set_figheight((rows * row + _LABELS_HEIGHT) * style.font_inches())
    shared = {"sharex": True, "sharey": True} | shared
    grid = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for unused in grid[count:]:
        unused.remove()
    for lowest in grid[max(0, count - columns) : count]:
        lowest.tick_params(labelbottom=True)
    for lowest in grid[(rows - 1) * columns : count]:
        lowest.set_xlabel(xlabel)
    if ylabel:
        figure.supylabel(ylabel, fontsize="medium")
    return grid[:count]


def panel_title(text: str) -> str:
    """A user's name, short enough for a small panel."""
    half = _TITLE_WIDTH // 2
    return plot_text(text if len(text) <= _TITLE_WIDTH else f"{text[: half - 3]}...{text[-half:]}")


def name_point(axes: Axes, text: str, x: float, y: float) -> None:
    """A name beside a point, on a side that has room for it."""
    axes.annotate(panel_title(text), (x, y), (0, 0), textcoords="offset fontsize", fontsize="small", in_layout=False)


def label(text: str) -> str:
    """A user's name, in few enough lines to leave room for the plot. Its end stays: a grid's labels differ there."""
    lines = fitting.lines_of(plot_text(text), _LABEL_WIDTH)
    return "\n".join(lines if len(lines) <= 3 else [f"{lines[0]} ...", *lines[-2:]])


def key(meaning: str, marker: str, **look: Any) -> Line2D:
    """A legend's entry for a mark that belongs to no one series."""
    grey: dict[str, Any] = {"color": style.GREY, "linestyle": "none", "mfc": "none", "markersize": style.mark(1.5)}
    return Line2D([], [], marker=marker, label=meaning, **(grey | look))


def legend_below(figure: Figure | SubFigure, *of: Axes, keys: Sequence[Artist] = ()) -> None:
    """One legend for these panels, outside them so that it hides no data, in as many columns as fit."""
    entries = {name: line for axes in of for line, name in zip(*axes.get_legend_handles_labels(), strict=True)}
    entries |= {str(artist.get_label()): artist for artist in keys}
    room = _LEGEND_SHARE * figure.bbox.width
    for columns in range(min(len(entries), _MOST_COLUMNS), 0, -1):
        legend = figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns)
        excess = legend.get_window_extent().width - room
        if excess <= 0:
            return
        if columns > 1:
            legend.remove()
            continue
        widest = max(text.get_window_extent().width for text in legend.get_texts())
        for text in legend.get_texts():
            fitting.wrap(text, widest - excess)
