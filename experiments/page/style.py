"""One look for every figure: sized for a paper's page, and told apart by shape as well as by colour."""

import io
import logging
import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from PIL import Image

from ..files import decode

# Okabe and Ito's palette for colour-blind readers, without its yellow, which vanishes on white.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9")
GREY = "#777777"  # for what belongs to no one series
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
DASHES = ("-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)))
WIDTH, HEIGHT = 7.0, 3.4  # inches; the text width of a page

# Sizes are relative to these, here and in every figure, so that a user's style reaches all of them.
_SETTINGS = {
    "figure.figsize": (WIDTH, HEIGHT),
    "savefig.dpi": 200,
    "font.family": "sans-serif",
    "font.size": 8.5,
    "axes.titlesize": "medium",
    "axes.prop_cycle": f"cycler(color={[colour.lstrip('#') for colour in COLOURS]})",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#E4E4E4",
    "grid.linewidth": 0.6,
    "legend.fontsize": "small",
    "legend.frameon": False,
    "legend.handlelength": 3.0,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "pdf.fonttype": 42,  # journals refuse the default, Type 3
}


_SOLVERS: ContextVar[dict[str, int]] = ContextVar("solvers")  # by label, its index in ``series``


@contextmanager
def applied(user: Mapping[str, Any] | None = None, together: Iterable[Collection[str]] = ()) -> Iterator[None]:
    """Our look, under a user's style if one is given, and free of any matplotlibrc.

    ``together`` holds the groups of solvers' labels that may meet in a figure.
    """
    with matplotlib.style.context(["default", _SETTINGS, dict(user or {})]):
        token = _SOLVERS.set(_indices(sorted(together, key=len)))
        try:
            yield
        finally:
            _SOLVERS.reset(token)


def _indices(groups: list[Collection[str]]) -> dict[str, int]:
    """Each label gets an index of its own, with the colour and marker that those it meets use least.

    The first labels get the clearest colours.
    """
    colours = len(matplotlib.rcParams["axes.prop_cycle"])
    indices: dict[str, int] = {}
    for label in dict.fromkeys(label for group in groups for label in group):
        met = {indices[other] for group in groups if label in group for other in group if other in indices}
        clashes = {
            index: (sum((index - i) % colours == 0 for i in met), sum((index - i) % len(MARKERS) == 0 for i in met))
            for index in range(len(indices) + colours * len(MARKERS))
            if index not in indices.values()
        }
        indices[label] = min(clashes, key=clashes.__getitem__)
    return indices


def read_style(path: Path) -> dict[str, Any]:
    """The settings of a ``.mplstyle`` file, however it was saved."""
    with TemporaryDirectory() as folder:
        clean = Path(folder, path.name)
        clean.write_text(decode(path.read_bytes(), str(path)), encoding="utf-8")
        try:
            found = matplotlib.rc_params_from_file(clean, fail_on_error=True, use_default_template=False)
        except ValueError as error:
            raise ValueError(f"{path} is not a matplotlib style: {error}") from None
    settings = {str(key): value for key, value in found.items()}
    if not settings:
        raise ValueError(f'{path} sets nothing; a matplotlib style has lines such as "font.size: 10"')
    if settings.pop("text.usetex", False):
        logging.getLogger("ekm").warning("text.usetex is ignored, since TeX would run the names in a figure as code")
    return settings


@contextmanager
def figure(width: float = WIDTH, height: float = HEIGHT) -> Iterator[Figure]:
    """A figure in our look that needs no display. Draw and ``encode`` it inside the block."""
    with applied():
        yield Figure(figsize=(width, height), layout="constrained")


def series(index: int, **changes: Any) -> dict[str, Any]:
    """Keywords of ``Axes.plot`` for the ``index``-th line."""
    return {
        "color": f"C{index}",
        "marker": MARKERS[index % len(MARKERS)],
        "linestyle": DASHES[index % len(DASHES)],
        **changes,
    }


def solver(name: str, **changes: Any) -> dict[str, Any]:
    """The same for the solver of this label, which looks alike in every figure of a report."""
    indices = _SOLVERS.get()
    if name not in indices:
        indices[name] = max(indices.values(), default=-1) + 1
    return series(indices[name], **changes)


def stroke(factor: float) -> float:
    """A line width, relative to the style's."""
    return factor * float(matplotlib.rcParams["lines.linewidth"])


def mark(factor: float) -> float:
    """A marker size, relative to the style's."""
    return factor * float(matplotlib.rcParams["lines.markersize"])


def font_inches() -> float:
    return float(matplotlib.rcParams["font.size"]) / 72


def width_in_fonts() -> float:
    """The width of a figure, in font sizes. It decides how much text fits."""
    return float(matplotlib.rcParams["figure.figsize"][0]) / font_inches()


def log_axes(axes: Axes, which: str, powers: bool = False) -> None:
    """Make the axes in ``which`` ("x", "y" or "xy") logarithmic. Call it after plotting.

    The ticks are plain numbers, or with ``powers``, those of ten, which take less room.
    """
    for name in which:
        axes.set(**{f"{name}scale": "log"})
        axis = getattr(axes, f"{name}axis")
        low, high = axis.get_view_interval()
        steps = range(1, 10) if high < 5 * low else (1, 2, 5) if high < 700 * low else (1,)
        axis.set_major_locator(LogLocator(subs=tuple(steps), numticks=12))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.0f}" if value >= 1000 else f"{value:g}"))
        if powers and high > 100 * low:
            axis.set_major_locator(LogLocator(numticks=12))
            axis.set_major_formatter(
                FuncFormatter(lambda value, _: rf"$\mathdefault{{10^{{{math.log10(value):.0f}}}}}$")
            )
        axis.set_minor_formatter(NullFormatter())
        axis.set_ticks([], minor=True)


def encode(drawing: Figure, suffix: str) -> bytes:
    """The figure as "png", "pdf" or "svg": the same bytes each time, with no date in them."""
    buffer = io.BytesIO()
    if suffix != "png":
        with matplotlib.rc_context({"svg.hashsalt": "ekm"}):
            drawing.savefig(buffer, format=suffix, metadata={"CreationDate" if suffix == "pdf" else "Date": None})
        return buffer.getvalue()
    drawing.savefig(buffer, format="png", transparent=False, pil_kwargs={"compress_level": 0})
    # A palette looks the same for line art at a third of the size.
    drawn = Image.open(buffer)
    image = drawn.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    image.save(packed := io.BytesIO(), format="png", dpi=drawn.info["dpi"])
    return packed.getvalue()
