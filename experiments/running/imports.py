"""The user's own modules that a module imports, directly or through others. They are found without being run."""

import ast
import hashlib
import pkgutil
import sys
import sysconfig
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import cache_from_source, resolve_name
from pathlib import Path
from typing import NamedTuple

_INSTALLED = {"site-packages", "dist-packages"}
_IMPORTERS = {"importlib", "pkgutil", "pydoc"}  # these import a module whose name they are given
_STANDARD = (Path(sysconfig.get_path("stdlib")).resolve(), Path(sys.base_prefix, "DLLs").resolve())


class Imports(NamedTuple):
    own: dict[str, str]  # the hash of each module, by its name
    visited: set[str]  # also the root, and packages without code
    others: set[str]  # the top-level names of the libraries that those import
    by_name: bool  # whether they may also import under a computed name


def imports_of(root: str, path: Sequence[str]) -> Imports:
    """Every import statement counts, also one in a function that may never be called. ``root`` is left out."""
    own, visited, others = {}, set(), set()
    seen: set[str] = set()
    waiting = [*_with_parents(root)]
    while waiting:
        if (name := waiting.pop()) in seen:
            continue
        seen.add(name)
        spec = _find(name, path)
        if spec is None or not spec.has_location or spec.origin is None:
            continue
        if not is_own(name, spec.origin, root):
            others.add(name.partition(".")[0])
            continue
        visited.add(name)
        content = _content(spec)
        tree = _parsed(content)
        is_empty_package = spec.submodule_search_locations and tree and len(tree.body) == bool(ast.get_docstring(tree))
        if name != root and not is_empty_package:
            own[name] = digest(content)
        if tree:
            waiting += [parent for each in _imported(tree, spec.parent or "") for parent in _with_parents(each)]
    return Imports(own, visited, others - {"ekm", *sys.stdlib_module_names}, not seen.isdisjoint(_IMPORTERS))


def is_own(name: str, file: str, root: str) -> bool:
    """An installed package is a library, unless ``root`` is part of it. An editable one lies elsewhere."""
    package, place = name.partition(".")[0], Path(file).resolve()
    if package == "ekm":
        return False
    is_library = _INSTALLED.intersection(place.parts) or any(map(place.is_relative_to, _STANDARD))
    return package == root.partition(".")[0] or not is_library


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


def digest_of(name: str, path: Sequence[str]) -> str | None:
    spec = _find(name, path)
    return digest(_content(spec)) if spec and spec.has_location else None


def _content(spec: ModuleSpec) -> bytes:
    """Also drops bytecode that is older. Python checks only whole seconds, so would run it after a quick edit."""
    file = Path(spec.origin or "")
    with suppress(OSError):
        if (compiled := Path(cache_from_source(file))).stat().st_mtime_ns <= file.stat().st_mtime_ns:
            compiled.unlink()
    return bytes(spec.loader.get_data(spec.origin)) if hasattr(spec.loader, "get_data") else file.read_bytes()  # type: ignore[union-attr]


def _parsed(content: bytes) -> ast.Module | None:
    try:
        return ast.parse(content)
    except (SyntaxError, ValueError):  # a compiled extension, or a fault that the import will report
        return None


def _imported(tree: ast.Module, package: str) -> Iterator[str]:
    """After ``from a import b``, ``a.b`` may be a module too."""
    for node in ast.walk(tree):
        match node:
            case ast.Import():
                names = [alias.name for alias in node.names]
            case ast.ImportFrom():
                start = "." * node.level + (f"{node.module}." if node.module else "")
                names = [start + alias.name for alias in node.names]
            case ast.Call(
                ast.Name("import_module" | "__import__") | ast.Attribute(attr="import_module"),
                [ast.Constant(str(literal)), *_],
            ):
                names = [literal]
            case ast.Name("__import__"):
                names = ["importlib"]
            case _:
                continue
        for name in names:
            with suppress(ImportError):  # relative, and beyond the top
                yield resolve_name(name, package)


def _with_parents(name: str) -> list[str]:
    parts = name.split(".")
    return [".".join(parts[:count]) for count in range(1, len(parts) + 1)]


def _find(name: str, path: Sequence[str]) -> ModuleSpec | None:
    """As ``importlib.util.find_spec`` does, but without importing the packages around it."""
    if parent := name.rpartition(".")[0]:
        package = _find(parent, path)
        if package is None or package.submodule_search_locations is None:
            return None
        path = list(package.submodule_search_locations)
    specs = [spec for folder in path if (finder := pkgutil.get_importer(folder)) and (spec := finder.find_spec(name))]
    if found := next((spec for spec in specs if spec.has_location), None):
        return found
    if specs:
        namespace = ModuleSpec(name, None)
        namespace.submodule_search_locations = [
            each for spec in specs for each in spec.submodule_search_locations or ()
        ]
        return namespace
    hooks = [finder for finder in sys.meta_path if finder is not PathFinder]  # editable installs add their own
    return next(filter(None, (hook.find_spec(name, path if parent else None) for hook in hooks)), None)
