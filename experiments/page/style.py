"""One look for every figure: sized for a paper's page, and told apart by shape as well as by colour."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from PIL import Image

# Okabe and Ito's palette for colour-blind readers, without its yellow, which vanishes on white.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
DASHES = ("-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)))
WIDTH = 7.0  # inches: the text width of a page

_SETTINGS = {
    "font.family": "DejaVu Sans",
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#E4E4E4",
    "grid.linewidth": 0.6,
    "legend.fontsize": 7.5,
    "legend.frameon": False,
    "legend.handlelength": 3.0,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "pdf.fonttype": 42,  # journals refuse the default, Type 3
}


@contextmanager
def figure(width: float = WIDTH, height: float = 3.4) -> Iterator[Figure]:
    """A figure free of the user's matplotlibrc and of any display. Draw and ``encode`` it inside the block."""
    with matplotlib.style.context(["default", _SETTINGS]):
        yield Figure(figsize=(width, height), layout="constrained")


def series(index: int, **changes: Any) -> dict[str, Any]:
    """Keywords of ``Axes.plot`` for the ``index``-th line."""
    return {
        "color": COLOURS[index % len(COLOURS)],
        "marker": MARKERS[index % len(MARKERS)],
        "linestyle": DASHES[index % len(DASHES)],
        **changes,
    }


def log_axes(axes: Axes, which: str) -> None:
    """Make the axes in ``which`` ("x", "y" or "xy") logarithmic, with plain numbers. Call it after plotting."""
    for name in which:
        axes.set(**{f"{name}scale": "log"})
        axis = getattr(axes, f"{name}axis")
        low, high = axis.get_view_interval()
        steps = range(1, 10) if high < 5 * low else (1, 2, 5) if high < 700 * low else (1,)
        axis.set_major_locator(LogLocator(subs=tuple(steps), numticks=12))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.0f}" if value >= 1000 else f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())
        axis.set_ticks([], minor=True)


def encode(drawing: Figure, suffix: str) -> bytes:
    """The figure as "png", "pdf" or "svg": the same bytes each time, with no date in them."""
    buffer = io.BytesIO()
    if suffix != "png":
        with matplotlib.rc_context({"svg.hashsalt": "ekm"}):
            drawing.savefig(buffer, format=suffix, metadata={"CreationDate" if suffix == "pdf" else "Date": None})
        return buffer.getvalue()
    drawing.savefig(buffer, format="png", dpi=200, pil_kwargs={"compress_level": 0})
    # A palette looks the same for line art at a third of the size.
    image = Image.open(buffer).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    image.save(packed := io.BytesIO(), format="png", dpi=(200, 200))
    return packed.getvalue()
