"""From a drawing function to a block of the page."""

from collections.abc import Callable

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import style
from .document import Picture
from .escape import plot_text


def picture(name: str, caption: str, draw: Callable[[Figure], None], height: float = 3.4) -> Picture:
    with style.figure(height=height) as figure:
        draw(figure)
        png = style.encode(figure, "png")
        figure.set_layout_engine("none")  # laying out is half the cost, and need not be done twice
        return Picture(name, caption, png, style.encode(figure, "pdf"))


def label(text: str) -> str:
    """A user's name, short enough to leave room for the plot."""
    drawn = plot_text(text)
    return drawn if len(drawn) <= 60 else drawn[:57].rstrip("\\") + "..."


def legend_below(figure: Figure, *panels: Axes) -> None:
    """One legend for all the panels, outside them so that it hides no data."""
    entries = {name: line for axes in panels for line, name in zip(*axes.get_legend_handles_labels(), strict=True)}
    if entries:
        columns = max(1, min(len(entries), 110 // (max(map(len, entries)) + 9)))
        figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns)
