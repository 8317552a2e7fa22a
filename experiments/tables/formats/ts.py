"""The .ts time series of aeon and sktime, with one channel: each series is a point, and each time a column."""

import re

from ..grid.cells import collect
from ..reading import Reading
from ..table import Table


def recognises(text: str, name: str) -> bool:
    return bool(re.match(r"(?i)(?:\s|[%#].*)*+@(problemname|timestamps|missing|univariate|classlabel)\s", text))


def read(text: str, name: str, reading: Reading) -> Table:
    tags = {tag.lower() for tag in re.findall(r"(?mi)^[ \t]*@(\w+)[ \t]+true\b", text)}
    if "timestamps" in tags:
        raise ValueError(f"{name} has time stamps; save its series at common times, without them")
    labelled = bool(tags & {"classlabel", "targetlabel"})
    series, labels = [], []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line[0] in "#%@":
            continue
        channels = line.split(":")
        if labelled:
            labels.append(channels.pop())
        if not channels:
            raise ValueError(f"{name}, line {number} has no label after a colon; the file may be cut short")
        if len(channels) > 1:
            raise ValueError(f"{name}, line {number} has {len(channels)} channels; save the one to cluster on its own")
        series.append((number, channels[0]))
    columns, lines, lengths = collect(((number, values.split(",")) for number, values in series), name)
    if (odd := lengths != lengths[0]).any():
        raise ValueError(
            f"{name}, line {lines[odd][0]} has {lengths[odd][0]} values, and line {lines[0]} has {lengths[0]}; "
            "bring the series to one length, or give their distances with --metric precomputed"
        )
    table = Table(name, [""] * len(columns), columns, "time series", lines)
    return table.with_target(labels) if labelled else table
