"""Figure 1: the stages of the reference recursion, as it really produces them."""

from functools import partial
from itertools import accumulate

from matplotlib.figure import Figure

from ...page import style
from ...page.document import Heading, Section
from ...page.picture import picture

ITEMS = ["x_1", "x_2", "x_3", "x_4"]
# Lengths are in font sizes.
_FULL_WIDTH = 43  # a narrower figure shows only the items' numbers
_LINE, _MARGIN, _GUTTER = 1.3, 3.4, 0.7


def section() -> Section:
    short = style.width_in_fonts() < _FULL_WIDTH
    caption = (
        "Figure 1. The reference generator on four items. Stage n holds every sublist of the first n items, grouped by "
        "size k. A group keeps the one above it (dashed arrow), and gains the group above and to the left joined with "
        "the new item (solid arrow; the new sublists are bold)."
    )
    caption += " Each digit is an item." if short else ""
    return Section([Heading("The generator"), picture("generator", caption, partial(_draw, short))])


def stages() -> list[list[list[tuple[str, ...]]]]:
    from ekm.exhaustive.recursion import gen_combs

    return [gen_combs(ITEMS[:n], n) for n in range(len(ITEMS) + 1)]


def _text(sublist: tuple[str, ...], short: bool) -> str:
    if short:
        return "".join(item[-1] for item in sublist) or "[]"
    return "[" + ", ".join(rf"$\mathregular{{{item}}}$" for item in sublist) + "]"  # in the text's own font


def _draw(short: bool, figure: Figure) -> None:
    axes = figure.subplots()
    axes.set_axis_off()
    widths = [3.0 if short else max(4.0, 1.4 + 2 * k) for k in range(len(ITEMS) + 1)]
    gutter = _GUTTER if short else 2 * _GUTTER
    lefts = list(accumulate((width + gutter for width in widths), initial=0.0))
    centres = [left + width / 2 for left, width in zip(lefts, widths, strict=False)]
    top, above = 0.0, 0.0
    for n, stage in enumerate(stages()):
        depth = max(map(len, stage)) + 0.5
        axes.text(-0.4, top + depth / 2, f"n = {n}", ha="right", va="center")
        for k, sublists in enumerate(stage):
            sides = [lefts[k], lefts[k] + widths[k]]
            axes.fill_between(sides, top, top + depth, facecolor="#F1F4F7", edgecolor=style.GREY, lw=0.6)
            for line, sublist in enumerate(sublists):
                weight = "bold" if n > 0 and ITEMS[n - 1] in sublist else "normal"
                y = top + (depth - len(sublists) + 1) / 2 + line
                axes.text(centres[k], y, _text(sublist, short), ha="center", va="center", weight=weight)
            for source, shift, dashes in ((k, 0.0, (0, (2, 1.5))), (k - 1, 0.4, "-")):
                if 0 <= source < n:
                    arrow = {"arrowstyle": "-|>", "linestyle": dashes, "color": "#333", "lw": 0.8}
                    arrow |= {"shrinkA": 0, "shrinkB": 0}
                    start, end = centres[source] + shift * widths[source], centres[k] - shift * widths[k]
                    axes.annotate("", (end, top), (start, above), arrowprops=arrow)
        above, top = top + depth, top + depth + 1.7
    for k, centre in enumerate(centres):
        axes.text(centre, -0.9, f"k = {k}", ha="center", va="center")
    axes.set(xlim=(-_MARGIN, lefts[-1] - gutter + 0.1), ylim=(above + 0.2, -1.5))
    figure.set_figheight((above + 3) * _LINE * style.font_inches())
