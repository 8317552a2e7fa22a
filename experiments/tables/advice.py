"""All of a file's doubts in one message.

Settling one doubt can raise the next: a table that turns out to hold costs may have a column of labels. So the file
is read again under each of the two answers, until it goes through. The advice has then been tried.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from operator import attrgetter

from .doubts import REPEATABLE, Advice, Doubt, DoubtError, Fault, Flag
from .reading import Reading

_MOST_READINGS = 20  # for each answer; only a file with a bad cell in as many columns needs more

Side = Callable[[Doubt], Sequence[Flag]]
_SO: Side = attrgetter("if_so")
_NOT: Side = attrgetter("if_not")


def with_later_doubts(
    error: DoubtError | Fault, source: str, reading: Reading, read: Callable[[Reading], object]
) -> ValueError:
    """The error that ``read(reading)`` raised, with those that would follow it."""

    @cache
    def doubts_under(flags: tuple[Flag, ...]) -> Sequence[Doubt]:
        try:
            read(_with_flags(reading, flags))
        except (DoubtError, Fault) as later:
            return later.doubts
        except ValueError as later:
            return [Doubt(str(later).partition("\n")[0], (), ())]
        return []

    so, no = (_follow(error.doubts, side, doubts_under) for side in (_SO, _NOT))
    if isinstance(error, Fault) and not any(doubt.if_so or doubt.if_not for doubt in so[1:]):
        return error
    doubts = [doubt for doubt in so if doubt in no]
    doubts += [replace(doubt, finding=f"if so: {doubt.finding}") for doubt in so if doubt not in no]
    doubts += [replace(doubt, finding=f"if not: {doubt.finding}") for doubt in no if doubt not in so]
    answers = Advice.of(map(_SO, so)), Advice.of(map(_NOT, no))
    return DoubtError(source, doubts, answers, _replaced(reading, [*answers[0].flags, *answers[1].flags]))


def _follow(
    first: Sequence[Doubt], side: Side, doubts_under: Callable[[tuple[Flag, ...]], Sequence[Doubt]]
) -> list[Doubt]:
    """The doubts that are met by answering all in one way. Where that needs a correction, the other way stands in."""
    met = list(first)
    for _ in range(_MOST_READINGS):
        flags = Advice.of(side(doubt) or doubt.if_so or doubt.if_not for doubt in met).flags
        if not flags or not (new := [doubt for doubt in doubts_under(tuple(flags)) if doubt not in met]):
            break
        met += new
    return met


def _with_flags(reading: Reading, flags: Sequence[Flag]) -> Reading:
    options = reading.stored()
    for option, value in flags:
        options[option] = [*options.get(option, []), value] if option in REPEATABLE else value
    return Reading.parse(options, "bad option")


def _replaced(reading: Reading, flags: list[Flag]) -> list[Flag]:
    given = {option: value for option, value in reading.stored().items() if option not in REPEATABLE}
    changed = {flag.option for flag in flags if given.get(flag.option, flag.value) != flag.value}
    return [Flag(option, given[option]) for option in sorted(changed)]
