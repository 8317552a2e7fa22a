"""How well ``ekm run`` predicted its exhaustive searches. That is our claim, not the paper's."""

from functools import partial

from matplotlib.figure import Figure

from ...analysis.cases import finished, group
from ...analysis.results import Results
from ...analysis.titles import solver_title
from ...page import style
from ...page.document import Heading, Section
from ...page.picture import label, legend_below, picture
from ...running.record import Outcome, Record
from .setup import with_origins

_SHORTEST = 0.1  # seconds; below this the ratio is all overhead, and would squash the rest of the plot
_BAND = 2.0
_BUSY = 0.8


def section(results: Results) -> Section | None:
    timed = _predictions(results)
    if not timed:
        return None
    close = sum(1 / _BAND <= ratio <= _BAND for _, ratio in timed)
    caption = (
        f"Searches over {_SHORTEST:g} s, against the estimates that ekm made from a short trial before they began: "
        f"{close} of {len(timed)} are within the band, a factor of {_BAND:g}. This tests our estimate, and no verdict "
        "on the paper rests on it."
    )
    if waited := sum(ratio > _BAND and _waited(record) for record, ratio in timed):
        caption += f" Of those above it, {waited} had under {_BUSY:.0%} of a core, since the machine was busy."
    drawn = picture("prediction", caption, partial(_draw, timed), height=2.4)
    return with_origins(Section([Heading("Our estimates of time"), drawn]), (record for record, _ in timed))


def _waited(record: Record) -> bool:
    return bool(record.cpu_seconds and record.seconds and record.cpu_seconds < _BUSY * record.seconds)


def _predictions(results: Results) -> list[tuple[Record, float]]:
    """Each with its measured time over the predicted. Leaving out time-outs would hide the worst predictions."""
    ran = (r for r in results.records if finished(r) or r.status is Outcome.TIMEOUT)
    return [
        (r, r.seconds / r.predicted_seconds) for r in ran if r.predicted_seconds and r.seconds and r.seconds > _SHORTEST
    ]


def _draw(timed: list[tuple[Record, float]], figure: Figure) -> None:
    axes = figure.subplots()
    band = axes.axhspan(1 / _BAND, _BAND, color="#000000", alpha=0.07, lw=0)
    for name, own in group(timed, lambda pair: pair[0].label).items():
        seconds, ratios = [r.seconds or 0 for r, _ in own], [ratio for _, ratio in own]
        axes.plot(seconds, ratios, **style.solver(name, linestyle="none"), label=label(solver_title(own[0][0])))
    axes.set(xlabel="Measured time (s)", ylabel="Measured / predicted")
    style.log_axes(axes, "xy")
    band.set_label(f"Within a factor of {_BAND:g}")
    legend_below(figure, axes)
