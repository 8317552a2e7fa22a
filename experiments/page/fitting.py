"""Making a figure's labels fit, from their drawn extents, at whatever width and font a style sets."""

import textwrap
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.category import StrCategoryLocator
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Annotation, Text
from matplotlib.ticker import FixedLocator, MaxNLocator
from matplotlib.transforms import Bbox

from . import style

_MOST_ROUNDS = 6
_LOWEST_AXES = 4.5  # in font sizes
_SHORTEST_LINE = 8  # characters
_TICK_GAP = 0.4  # between the labels of two ticks, in font sizes
_SIDES = (  # of a point: the offset of its name in font sizes, and the name's alignment
    ((0.7, 0), "left", "center"),
    ((-0.7, 0), "right", "center"),
    ((0, 0.6), "center", "bottom"),
    ((0, -0.6), "center", "top"),
    ((-0.4, 0.5), "right", "bottom"),
    ((0.4, -0.5), "left", "top"),
)


def lay_out(figure: Figure) -> None:
    """Fix the panels' places. Wrapping a label or dropping a tick moves them, so this takes a few rounds."""
    engine = ConstrainedLayoutEngine()
    engine.execute(figure)
    for _ in range(_MOST_ROUNDS):
        changes = [True] if _heighten(figure) else [_fit(axes) for axes in figure.axes if axes.axison]
        if not any(changes):
            break
        engine.execute(figure)
    figure.set_layout_engine("none")
    for axes in figure.axes:
        _place_names(axes)


def _heighten(figure: Figure) -> bool:
    """Give back the height that long titles took from the panels. Returns whether any was missing."""
    panels = [axes.bbox for axes in figure.axes if axes.axison]
    least = _LOWEST_AXES * style.font_inches()
    missing = max((least - box.height / figure.dpi for box in panels), default=0.0)
    if missing > 0:
        figure.set_figheight(figure.get_figheight() + 1.1 * missing * len({round(box.y0) for box in panels}) + 0.02)
    return missing > 0


def _place_names(axes: Axes) -> None:
    """Move each point's name to the first side where it covers no mark or other name. Without one, it is hidden."""
    marks = np.concatenate([axes.transData.transform(line.get_xydata()) for line in axes.lines] or [np.empty((0, 2))])
    placed: list[Bbox] = []
    for name in (text for text in axes.texts if isinstance(text, Annotation) and text.get_text()):
        for offset, horizontal, vertical in _SIDES:
            name.set(position=offset, horizontalalignment=horizontal, verticalalignment=vertical)
            box = name.get_window_extent().padded(2)
            inside = axes.bbox.padded(2).count_contains(box.corners()) == 4
            if inside and not box.count_contains(marks) and not box.count_overlaps(placed):
                placed.append(box)
                break
        else:
            name.set_visible(False)


def _fit(axes: Axes) -> bool:
    """Whether anything had to change."""
    width, height = axes.bbox.size
    wrapped = wrap(axes.title, width), wrap(axes.xaxis.label, width), wrap(axes.yaxis.label, height)
    return any([*wrapped, _thin(axes.xaxis), _thin(axes.yaxis)])


def wrap(text: Text, pixels: float) -> bool:
    """Break a text into lines no longer than this. Returns whether it changed."""
    original = text.get_text()
    columns = max(map(len, original.splitlines()), default=0)
    while columns > _SHORTEST_LINE and _length(text) > pixels:
        columns -= 1
        text.set_text("\n".join(lines_of(original, columns)))
    return text.get_text() != original


def lines_of(text: str, columns: int) -> list[str]:
    """An escaped dollar sign stays with its backslash, and "K = 3" stays whole."""
    joined = text.replace(r"\$", "\0").replace(" = ", "\1=\1")
    return [line.replace("\0", r"\$").replace("\1", " ") for line in textwrap.wrap(joined, columns)]


def _length(text: Text) -> float:
    extent = text.get_window_extent()
    return extent.height if text.get_rotation() == 90 else extent.width


def _thin(axis: Axis) -> bool:
    """Drop ticks until their labels stand apart. Returns whether anything changed."""
    low, high = sorted(axis.get_view_interval())
    labels = zip(axis.get_majorticklocs(), axis.get_majorticklabels(), strict=False)  # a shared axis may show none
    extents = {float(place): _padded(text) for place, text in labels if low <= place <= high}

    def apart(places: list[float]) -> bool:
        return not any(extents[a].overlaps(extents[b]) for a, b in pairwise(places))

    places = list(extents)
    if not places:
        return False
    if apart(places):
        automatic = isinstance(axis.get_major_locator(), MaxNLocator)
        if automatic:  # it would choose other ticks when the panel's size changes
            axis.set_major_locator(FixedLocator(places))
        return automatic
    if isinstance(axis.get_major_locator(), StrCategoryLocator):  # a name cannot be inferred from its neighbours
        axis.set_tick_params(labelrotation=90)
        return True
    decades = [place for place in places if place > 0 and np.isclose(np.log10(place), round(np.log10(place)))]
    if axis.get_scale() == "log" and len(decades) > 1:
        places = decades
    kept = next(places[::step] for step in range(1, len(places) + 1) if apart(places[::step]))
    axis.set_major_locator(FixedLocator(kept))
    return True


def _padded(text: Text) -> Bbox:
    pixels = float(text.get_fontsize()) * text.figure.dpi / 72
    return text.get_window_extent().padded(_TICK_GAP * pixels / 2, 1)  # a line of text has its own margins
