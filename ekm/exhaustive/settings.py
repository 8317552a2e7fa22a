"""The options of ``ekm`` and ``ekm-torch``."""

from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

from ..description import Settings
from ..options import whole_number


@dataclass(frozen=True)
class Ranged(Settings):
    NOT_IN_CONFIGS = ("ranks", "resume", "executor")

    ranks: tuple[int, int] | range | None = None  # this and ``resume`` are checked against the problem, by the Ledger
    resume: dict[str, Any] | None = None
    batch_size: int | None = None

    def __post_init__(self) -> None:
        if self.batch_size is not None:
            whole_number("batch_size", self.batch_size)


@dataclass(frozen=True)
class Spread(Ranged):
    executor: Executor | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.executor is not None and not hasattr(self.executor, "submit"):
            raise ValueError(f"executor must be a concurrent.futures.Executor, not {self.executor!r}")
