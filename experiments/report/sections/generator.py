"""Figure 1: the stages of the reference recursion, as it really produces them."""

from matplotlib.figure import Figure

from ...page.document import Heading, Section
from ...page.picture import picture

ITEMS = ["x_1", "x_2", "x_3", "x_4"]


def section() -> Section:
    caption = (
        "Figure 1. The reference generator on four items. Stage n holds every sublist of the first n items, grouped by "
        "size k. A group keeps the one above it (dashed arrow), and gains the group above and to the left joined with "
        "the new item (solid arrow; the new sublists are bold)."
    )
    return Section([Heading("The generator"), picture("generator", caption, _draw, height=3.7)])


def stages() -> list[list[list[tuple[str, ...]]]]:
    from ekm.exhaustive.recursion import gen_combs

    return [gen_combs(ITEMS[:n], n) for n in range(len(ITEMS) + 1)]


def _draw(figure: Figure) -> None:
    axes = figure.subplots()
    axes.set_axis_off()
    top, above = 0.0, 0.0
    for n, stage in enumerate(stages()):
        depth = max(map(len, stage)) + 0.5
        axes.text(-0.62, top + depth / 2, f"n = {n}", ha="right", va="center")
        for k, sublists in enumerate(stage):
            axes.fill_between([k - 0.36, k + 0.36], top, top + depth, facecolor="#F1F4F7", edgecolor="#777", lw=0.6)
            for line, sublist in enumerate(sublists):
                new = n > 0 and ITEMS[n - 1] in sublist
                items = ", ".join(rf"$\mathregular{{{item}}}$" for item in sublist)  # in the text's own font
                y = top + (depth - len(sublists) + 1) / 2 + line
                axes.text(k, y, f"[{items}]", ha="center", va="center", weight="bold" if new else "normal")
            for source, shift, dashes in ((k, 0.0, (0, (2, 1.5))), (k - 1, 0.3, "-")):
                if 0 <= source < n:
                    arrow = {"arrowstyle": "-|>", "linestyle": dashes, "color": "#333", "lw": 0.8}
                    arrow |= {"shrinkA": 0, "shrinkB": 0}
                    axes.annotate("", (k - shift, top), (source + shift, above), arrowprops=arrow)
        above, top = top + depth, top + depth + 1.7
    for k in range(len(ITEMS) + 1):
        axes.text(k, -0.9, f"k = {k}", ha="center", va="center")
    axes.set(xlim=(-1, len(ITEMS) + 0.45), ylim=(above + 0.2, -1.5))
