"""What a kind of experiment says about itself."""

from collections.abc import Callable
from dataclasses import dataclass

from ..analysis.results import Part
from ..page.document import Section


@dataclass(frozen=True)
class Kind:
    section: Callable[[list[Part]], Section | None]  # of all the experiments of this kind in one folder
    files: tuple[str, ...] = ()  # all that the section may write, so that a user's own files are never touched
    figures: tuple[str, ...] = ()  # the same for pictures, by name
    in_paper: bool = False  # whether the paper has such an experiment
