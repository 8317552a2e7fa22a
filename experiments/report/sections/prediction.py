"""The exhaustive search's time: as predicted, as measured, and as the paper gives it."""

from functools import partial

from matplotlib.figure import Figure

from ...analysis.cases import group
from ...analysis.claims import FACTOR, LONG_SECONDS, predictions
from ...analysis.results import Results
from ...page import style, words
from ...page.document import Block, Heading, Section, Table, row
from ...page.picture import picture
from ...records.record import Record

_SHORTEST = 0.1  # seconds; below this the ratio is all overhead, and would squash the rest of the plot


def section(results: Results) -> Section | None:
    blocks: list[Block] = []
    if timed := [(record, ratio) for record, ratio in predictions(results) if (record.seconds or 0) > _SHORTEST]:
        caption = (
            f"Exhaustive searches over {_SHORTEST:g} s, against the predictions made before they began. "
            "The band is a factor of "
            f"{FACTOR:g} either way; the claim is judged right of the dashed line, at {LONG_SECONDS:g} s."
        )
        blocks.append(picture("prediction", caption, partial(_draw, timed), height=2.6))
    rows = []
    for case in (case for part in results.of("table") for case in part.cases if case.printed):
        for runs in case.of("ekm"):
            ours = map(words.seconds, (runs.typical.predicted_seconds, runs.seconds))
            rows.append(row(case.name, case.sample.n, *ours, f"{case.printed['ekm'].seconds} s"))
    if rows:
        caption = "The exhaustive search on the paper's sets. The paper's times are from its own machine, with a GPU."
        blocks.append(Table(caption, ["Data set", "N", "Predicted", "Measured", "Paper"], rows))
    return Section([Heading("Predicted time"), *blocks]) if blocks else None


def _draw(timed: list[tuple[Record, float]], figure: Figure) -> None:
    axes = figure.subplots()
    axes.axhspan(1 / FACTOR, FACTOR, color="#000000", alpha=0.09, lw=0)
    axes.axvline(LONG_SECONDS, color="#555555", linestyle="--", lw=0.8)
    for index, (k, own) in enumerate(sorted(group(timed, lambda pair: pair[0].k or 0).items())):
        seconds, ratios = [r.seconds or 0 for r, _ in own], [ratio for _, ratio in own]
        axes.plot(seconds, ratios, **style.series(index, linestyle="none"), label=f"K = {k}")
    axes.set(xlabel="Measured time (s)", ylabel="Measured / predicted")
    axes.update_datalim([(LONG_SECONDS, 0.4), (LONG_SECONDS, 2.5)])
    style.log_axes(axes, "xy")
    figure.legend(loc="outside right center", handlelength=1)
