"""Reading a user's or a shipped config, with its ``include`` and ``extends``."""

from importlib.resources import files
from pathlib import Path
from typing import Any

from ..text import suggest
from .grid import labelled
from .saved import is_saved, read_config
from .schema import FORMAT, Config, check_format, listed, parse

Table = dict[str, Any]
Done = dict[Path, list[Table]]  # the experiments of each file so far, since many may name the same one

_TOP_KEYS = ("format", "include", "focus", "experiments")
_MOST_DEPTH = 100
_MOST_EXPERIMENTS = 10_000


def shipped() -> dict[str, Path]:
    folder = Path(str(files("ekm.configs")))
    return {path.stem: path for path in sorted(folder.glob("*.toml")) if path.stem != "catalogue"}


def locate(name: str, beside: Path = Path()) -> Path:
    """A shipped config by name, or else a file."""
    if found := shipped().get(name.lower()):
        return found
    path = beside / Path(name).expanduser()
    if not path.is_file():
        raise ValueError(f'"{name}" is neither a file nor a shipped config; {suggest(Path(name).stem, shipped())}')
    return path


def load(path: Path) -> Config:
    return parse({"experiments": _experiments(path, (), {})}, path)


def _experiments(path: Path, readers: tuple[Path, ...], done: Done) -> list[Table]:
    if path.resolve() in readers:
        raise ValueError(f"{path} includes or extends itself; remove the loop")
    if len(readers) > _MOST_DEPTH:
        raise ValueError(f"{readers[0]} includes or extends files more than {_MOST_DEPTH} deep")
    if path in done:
        return done[path]
    readers = (*readers, path.resolve())
    table = read_config(path)
    check_format(table.get("format", FORMAT), path)
    for key in table:
        if key not in _TOP_KEYS and not (key in Config.model_fields and is_saved(path)):
            advice = f"{suggest(key, _TOP_KEYS)} (settings go under [[experiments]])"
            raise ValueError(f'{path}: unknown key "{key}"; {advice}')

    found: list[Table] = []
    for name in listed(table.get("include", [])):
        found += _experiments(_other(name, path, "include"), readers, done)
        if len(found) > _MOST_EXPERIMENTS:
            raise ValueError(f"{path} includes more than {_MOST_EXPERIMENTS:,} experiments; is a file included twice?")
    included = len(found)
    for entry in listed(table.get("experiments", [])):
        if not isinstance(entry, dict):
            raise ValueError(f"{path}: experiments: start each one with the line [[experiments]]")
        own = {key: value for key, value in entry.items() if key != "extends"}
        if "datasets" in own:
            own["datasets"] = [_anchored(item, path.parent) for item in listed(own["datasets"])]
        found.append(_extended(_base(entry["extends"], found, path, readers, done), own) if "extends" in entry else own)
    if not found:
        raise ValueError(f"{path} has no experiments; start one with the line [[experiments]]")
    if found[included:]:
        parse({"experiments": found[included:]}, path)  # here, so that a fault is blamed on its own file
    if "focus" in table:
        found = _focused(found, table["focus"], path)
    done[path] = found
    return found


def _focused(experiments: list[Table], focus: object, path: Path) -> list[Table]:
    """A focus at the top of a file goes to the experiments that have its solver, and no focus of their own."""
    labels = [[solver.label for solver in e.solvers] for e in parse({"experiments": experiments}, path).experiments]
    having = [str(focus).casefold() in map(str.casefold, own) for own in labels]
    if not any(having):
        choices = dict.fromkeys(label for own in labels for label in own)
        raise ValueError(f'{path}: focus: no solver is labelled "{focus}"; {suggest(str(focus), choices)}')
    return [{"focus": focus} | table if has else table for table, has in zip(experiments, having, strict=True)]


def _extended(base: Table, own: Table) -> Table:
    """Under another reading, an experiment that keeps its base's name is labelled, so that their records stay apart."""
    table, reading = base | own, own.get("reading")
    if "solvers" in own and "focus" not in own:  # the base's focus is one of the base's solvers
        table.pop("focus", None)
    if table.get("name") != base.get("name"):
        table.pop("named_after", None)
    if (
        reading
        and isinstance(reading, dict)
        and reading != base.get("reading")
        and table.get("name") == base.get("name")
    ):
        table["name"] = labelled(str(base.get("name")), dict(sorted(reading.items())))
        table.setdefault("named_after", base.get("name"))
    return table


def _base(name: object, earlier: list[Table], path: Path, readers: tuple[Path, ...], done: Done) -> Table:
    """The experiment that ``extends`` names: an earlier one, ``CONFIG/EXPERIMENT``, or a config's only one."""
    known = {str(entry.get("name")): entry for entry in earlier}
    if str(name) in known:
        return known[str(name)]
    config, _, wanted = str(name).rpartition("/")
    if not config or wanted.endswith(".toml"):
        config, wanted = str(name), ""
    try:
        other = locate(config, path.parent)
    except ValueError:
        raise ValueError(f'{path}: extends: unknown "{config}"; {suggest(config, [*known, *shipped()])}') from None
    known = {entry["name"]: entry for entry in _experiments(other, readers, done)}
    if not wanted and len(known) == 1:
        return next(iter(known.values()))
    if wanted not in known:
        choices = [f"{config}/{each}" for each in known]
        raise ValueError(f'{path}: extends: "{name}" is not one experiment; {suggest(str(name), choices)}')
    return known[wanted]


def _other(name: object, path: Path, key: str) -> Path:
    try:
        return locate(str(name), path.parent)
    except ValueError as error:
        raise ValueError(f"{path}: {key}: {error}") from None


def _anchored(entry: Any, folder: Path) -> Any:
    """A config's paths start from its own folder. A name with a dot or a slash is a path if that file exists."""
    entry = {"name": entry} if isinstance(entry, str) else entry
    if not isinstance(entry, dict):
        return entry
    name = entry.get("name")
    if "path" not in entry and isinstance(name, str) and set(name) & set("./\\") and _at(folder, name).is_file():
        entry = {key: value for key, value in entry.items() if key != "name"} | {"path": name}
    return entry | {"path": str(_at(folder, entry["path"]))} if isinstance(entry.get("path"), str) else entry


def _at(folder: Path, name: str) -> Path:
    return (folder / Path(name.replace("\\", "/")).expanduser()).absolute()
