"""Giving a heuristic less of the work while it finds nothing."""

from collections.abc import Iterable, Iterator

from ..context import Context


def with_back_off(context: Context, passes: Iterable[Iterator[None]], delay: float) -> Iterator[None]:
    """Take the turns of each pass. One that gains nothing is charged ``delay`` times all work so far."""
    start = context.monitor.work
    for turns in passes:
        objective = context.incumbent.objective
        yield from turns
        if context.incumbent.objective == objective:
            context.monitor.poll(delay * (context.monitor.work - start))
            yield
