"""What a solver says about itself. Reading a description imports neither numba, torch nor an outside solver."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import ClassVar

from .options import Options
from .solution import Answer


@dataclass(frozen=True)
class Settings:
    """The options that only one solver has. A subclass lists them, and checks them in ``__post_init__``."""

    NOT_IN_CONFIGS: ClassVar[tuple[str, ...]] = ()  # they belong to one call, or cannot be written down


@dataclass(frozen=True)
class Solver:
    function: Callable[..., Answer]  # of (problem, options, settings), by these names; it imports its own libraries
    settings: type[Settings] = Settings
    title: str = ""  # its usual name, for legends and tables
    needs: tuple[str, ...] = ()  # the distributions that it rests on, besides NumPy and SciPy
    gpu_needs: tuple[str, ...] = ()  # those that a GPU adds; none for a solver that cannot use one
    usual_backend: str | None = None  # where another library stands in for that one if it cannot be used
    exact: bool = False  # it proves the optimum, given time
    randomised: bool = False  # its answer depends on the seed
    exhaustive: bool = False  # it evaluates every combination
    resumable: bool = False  # it reports a state, and takes it back as ``resume``
    size_limits: bool = False
    fixed_medoids: bool = False  # it reads ``Problem.fixed``; other exact solvers get them folded into the costs
    warm_metric: str = "sqeuclidean"  # one that it takes, for the trivial problem on which it warms up
    warm: Callable[[Options], None] | None = None  # compiles what a trivial problem does not reach
    # Seconds for (n, m, d, k, device, threads): n points of d coordinates, or 0 if precomputed, and m candidates.
    predict: Callable[[int, int, int, int, str, int | None], float] | None = None
    # For a K, about a tenth of a millisecond of its own work, always the same. Its time shows the processor's speed.
    control: Callable[[int], Callable[[], object]] | None = None

    @property
    def gpu(self) -> bool:
        return bool(self.gpu_needs)

    @property
    def extras(self) -> tuple[str, ...]:
        return tuple(field.name for field in fields(self.settings))

    @property
    def configurable(self) -> tuple[str, ...]:
        return tuple(name for name in self.extras if name not in self.settings.NOT_IN_CONFIGS)

    def packages(self, device: str = "cpu", backend: str = "") -> tuple[str, ...]:
        """The distributions behind an answer, from the ``device`` and ``backend`` of its ``Solution``."""
        added = [name for name in self.gpu_needs if device not in ("auto", "cpu") or backend.startswith(name)]
        return tuple(dict.fromkeys([*self.needs, *added]))
