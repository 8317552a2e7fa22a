"""From a drawing function to a block of the page."""

import textwrap
from collections.abc import Callable

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from . import style
from .document import Picture
from .escape import plot_text

_MOST_COLUMNS = 4
_LABEL_WIDTH = 60  # characters


def picture(name: str, caption: str, draw: Callable[[Figure], None], height: float = style.HEIGHT) -> Picture:
    """Call it where a style is applied. ``height`` is in inches under our own, and scales with a user's."""
    width, usual = matplotlib.rcParams["figure.figsize"]
    figure = Figure(figsize=(width, usual * height / style.HEIGHT), layout="constrained")
    draw(figure)
    png = style.encode(figure, "png")
    figure.set_layout_engine("none")  # laying out is half the cost, and need not be done twice
    return Picture(name, caption, png, style.encode(figure, "pdf"))


def label(text: str) -> str:
    """A user's name, in few enough lines to leave room for the plot. Its end stays: a grid's labels differ there."""
    lines = textwrap.wrap(plot_text(text), _LABEL_WIDTH)
    return "\n".join(lines if len(lines) <= 3 else [f"{lines[0]} ...", *lines[-2:]])


def legend_below(figure: Figure | SubFigure, *panels: Axes) -> None:
    """One legend for all the panels, outside them so that it hides no data, in as many columns as fit."""
    entries = {name: line for axes in panels for line, name in zip(*axes.get_legend_handles_labels(), strict=True)}
    for columns in range(min(len(entries), _MOST_COLUMNS), 0, -1):
        legend = figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns)
        if columns == 1 or legend.get_window_extent().width <= figure.bbox.width:
            return
        legend.remove()
