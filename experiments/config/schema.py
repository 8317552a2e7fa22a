"""What an experiment is. Loading a saved config needs no data, solver or plotting library."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    TypeAdapter,
    ValidationError,
    model_validator,
)

from ekm.solvers import SOLVERS, Solver

from ..datasets.synthetic import GENERATORS
from ..tables.reading import with_target_in_reading
from ..text import suggest
from ..validation import describe
from .grid import settings

FORMAT = 3


def listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Name = Annotated[str, Field(min_length=1)]
Count = Annotated[int, Field(strict=True, ge=1, lt=2**63)]
Seed = Annotated[int, Field(strict=True, ge=0, lt=2**31)]
Limit = Annotated[float, Field(strict=True, gt=0)]
Counts = Annotated[list[Count], BeforeValidator(listed), Field(min_length=1)]
# Always a list: `seeds = 10` could mean ten seeds or the seed 10.
Seeds = Annotated[list[Seed], Field(min_length=1)]
Axis = Annotated[list[Any], BeforeValidator(listed), Field(min_length=1)]
_SEEDS = TypeAdapter(Seeds)


def _seeds_or_all(value: Any) -> Any:
    if isinstance(value, str) and value != "all":
        raise ValueError(f'give a list of seeds or "all", not "{value}"')
    return value if value == "all" else _SEEDS.validate_python(value)


class _Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, value: Any) -> Any:
        if isinstance(value, dict):
            for key in value:
                if key not in cls.model_fields:
                    raise ValueError(f'unknown key "{key}"; {suggest(key, cls.model_fields)}')
        return value


class SolverEntry(_Table):
    """A solver with its settings. In TOML, a bare name stands for ``{name = ...}``."""

    name: Name  # a built-in solver, or module:function
    label: Name  # what records and reports call it; the name unless given
    options: dict[str, Any] = {}
    # "all" stands for the experiment's, which is the default unless a built-in solver is not randomised.
    seeds: Annotated[list[int] | Literal["all"], PlainValidator(_seeds_or_all)] | None = None
    time_limit: Limit | None = None  # else the experiment's
    grid: dict[str, Axis] = Field(default={}, exclude=True)  # shorthand, which an Experiment turns into several entries
    swept_from: Name | None = None  # in those entries: the label of the one with the grid
    swept: list[str] | None = None  # and the options that it varies

    @model_validator(mode="before")
    @classmethod
    def _shorthand(cls, value: Any) -> Any:
        value = {"name": value} if isinstance(value, str) else value
        return {"label": value["name"], **value} if isinstance(value, dict) and "name" in value else value

    @property
    def built_in(self) -> Solver | None:
        """What the solver says about itself. A user's own says nothing."""
        return SOLVERS.get(self.name)

    @property
    def takes_seeds(self) -> bool:
        """Whether it runs on the experiment's seeds. A user's own solver may be randomised, so it does by default."""
        return self.seeds == "all" or (self.seeds is None and (self.built_in is None or self.built_in.randomised))


def _one_entry_a_setting(entries: list[SolverEntry]) -> list[SolverEntry]:
    found = []
    for entry in entries:
        if not entry.grid:
            found.append(entry)
            continue
        origin = {"grid": {}, "swept_from": entry.label, "swept": list(entry.grid)}
        for label, options in settings(entry.label, entry.options, entry.grid):
            found.append(entry.model_copy(update=origin | {"label": label, "options": options}))
    return found


class DatasetEntry(_Table):
    """A catalogue set or a file. In a saved config, ``name`` is the ``dataset`` of its records."""

    name: Name
    path: Name | None = None
    k: Counts | None = None  # else the experiment's
    reading: dict[str, Any] = {}
    target: Any = Field(default=None, exclude=True)  # shorthand for the reading option

    @model_validator(mode="before")
    @classmethod
    def _shorthand(cls, value: Any) -> Any:
        value = with_target_in_reading(value)
        if isinstance(value, dict) and isinstance(value.get("path"), str):
            return {"name": Path(value["path"]).stem, **value}
        return {"name": value} if isinstance(value, str) else value


def _generator(name: str) -> str:
    if name not in GENERATORS:
        raise ValueError(f'unknown value "{name}"; {suggest(name, GENERATORS)}')
    return name


class Series(_Table):
    """Seeded synthetic data at several sizes."""

    generator: Annotated[str, AfterValidator(_generator)]
    n: Counts
    d: Count = 2
    clusters: Count = 3
    seed: Seed = 0
    seeds: Seeds | None = Field(default=None, exclude=True)  # shorthand, which an Experiment turns into several series

    @property
    def name(self) -> str:
        return f"{self.generator}-d{self.d}-c{self.clusters}-s{self.seed}"

    def dataset(self, n: int) -> str:
        """The ``dataset`` of the records at size ``n``."""
        return f"{self.name}-n{n}"


def _one_series_a_seed(entries: list[Series]) -> list[Series]:
    """Entries that name the same series pool their sizes, in the place of the first."""
    found: dict[str, Series] = {}
    for entry in entries:
        if entry.seeds and "seed" in entry.model_fields_set:
            raise ValueError('give "seed" or "seeds", not both')
        for seed in entry.seeds or [entry.seed]:
            series = entry.model_copy(update={"seed": seed, "seeds": None})
            if series.name in found:
                series = series.model_copy(update={"n": sorted({*found[series.name].n, *series.n})})
            found[series.name] = series
    return list(found.values())


class Subsamples(_Table):
    """Random subsets of each data set's rows: one for each size and seed."""

    n: Counts
    seeds: Seeds = [0]

    def of(self, dataset: str, rows: int | None = None) -> dict[str, tuple[int, int]]:
        """By the ``dataset`` of its records, each one's size and seed. None has more than ``rows``."""
        sizes = [n for n in sorted(self.n) if rows is None or n <= rows]
        return {f"{dataset}-s{seed}-n{n}": (n, seed) for seed in self.seeds for n in sizes}


class Fit(_Table):
    """The rule for fitting slopes."""

    min_seconds: Limit = 0.05  # the large-N fit takes the runs that last at least this long
    confidence: float = Field(default=0.95, gt=0, lt=1)
    tolerance: Limit = 0.25  # how far a slope may lie from the work count's
    paper_range: dict[int, tuple[Count, Count]] = {}  # K -> the paper's least and greatest N


class Experiment(_Table):
    name: Name
    variant_of: Name | None = None  # the experiment from which a flag made this one
    named_after: Name | None = None  # the one that it extends, if its name is that one's with a label
    kind: Name = "table"  # how it is timed and reported; the layers above know the kinds
    focus: Name | None = None  # the label of the solver that a study tests against each of the others
    datasets: Annotated[list[DatasetEntry], BeforeValidator(listed)] = []
    reading: dict[str, Any] = {}  # for all of them; a set's own keys win
    subsamples: Subsamples | None = None  # solved in place of the whole sets
    synthetic: Annotated[list[Series], BeforeValidator(listed), AfterValidator(_one_series_a_seed)] = []
    solvers: Annotated[
        list[SolverEntry], BeforeValidator(listed), Field(min_length=1), AfterValidator(_one_entry_a_setting)
    ]
    k: Annotated[list[Count], BeforeValidator(listed)] = []  # empty: each file's own K
    seeds: Seeds = [0]
    independent_seeds: bool = False  # each set draws seeds of its own from those
    time_limit: Limit = 60.0  # seconds a job
    memory_limit_gib: Limit | None = None  # resident; else most of the machine's memory
    repeat_seconds: float = Field(default=0.1, strict=True, ge=0, allow_inf_nan=False)
    max_repeats: Count = 25
    threads: Count | None = None
    device: Name = "auto"
    skip_after_timeout: Literal["nothing", "seeds", "sizes"] = "nothing"
    fit: Fit = Fit()

    def seeds_of(self, solver: SolverEntry) -> list[int]:
        own = solver.seeds if isinstance(solver.seeds, list) else [0]
        return list(dict.fromkeys(self.seeds if solver.takes_seeds else own))

    def reading_of(self, entry: DatasetEntry) -> dict[str, Any]:
        return self.reading | entry.reading

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.datasets and not self.synthetic:
            raise ValueError('no data; give "datasets" or "synthetic"')
        if self.synthetic and not self.k:
            raise ValueError('synthetic data needs "k"')
        if self.synthetic and (self.reading or self.subsamples):
            raise ValueError('synthetic data takes no "reading" or "subsamples"; give it an experiment of its own')
        _distinct([solver.label for solver in self.solvers], "solvers", 'give each its own "label"')
        return self


class Element(_Table):
    """One thing that a config asks for: an experiment, its focus, a set, a set's K, a solver, or a solver's seed."""

    experiment: Name
    focus: Name | None = None
    dataset: Name | None = None
    k: Count | None = None
    solver: Name | None = None  # its label
    seed: Seed | None = None
    independent_seed: Seed | None = None  # one from which each set draws its own


class Config(_Table):
    format: int = FORMAT
    experiments: list[Experiment] = Field(min_length=1)
    # Only a saved config has these.
    originals: dict[str, str] = {}  # ``variant_of`` for each variant that has ever run, even if it was removed
    declared: dict[str, list[Element]] = {}  # by each config that was run into the folder, before any flag
    removed: list[Element] = []  # from those configs since

    @model_validator(mode="after")
    def _named_apart(self) -> Self:
        _distinct([experiment.name for experiment in self.experiments], "experiments", "rename one")
        return self


def _distinct(names: list[str], what: str, remedy: str) -> None:
    for name in names:
        if names.count(name) > 1:
            raise ValueError(f'two {what} are called "{name}"; {remedy}')


def check_format(found: object, source: object) -> None:
    if found not in range(1, FORMAT + 1):
        raise ValueError(f"{source} has format {found!r}, and this release reads format {FORMAT}; upgrade ekm-kmedoids")


def parse(table: dict[str, Any], source: object) -> Config:
    check_format(table.get("format", FORMAT), source)
    try:
        return Config.model_validate(table | {"format": FORMAT})
    except ValidationError as error:
        raise ValueError(f"{source}: {describe(error)}") from None
