"""Users' own modules: which files a plug-in consists of, and that just those are imported.

Python keeps one module per name, for good. Here two folders may each have a `method.py`, and a
file may be edited between two runs of one process.
"""

import ast
import os
import py_compile
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from importlib import import_module, invalidate_caches
from importlib.machinery import PathFinder
from importlib.util import resolve_name
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from relaxfix.mip import workers

_added: list[str] = []  # the folder that was last put on `sys.path`
_imported: dict[str, "SourceFile"] = {}  # as each module was when it was last asked for


class SourceFile(NamedTuple):
    module: str
    path: Path
    content: bytes

    @property
    def relative_path(self) -> Path:
        """From the folder that it is imported from."""
        depth = self.module.count(".") + 1 + (self.path.name == "__init__.py")
        return Path(*self.path.parts[-depth:])


def import_from(folder: Path, name: str) -> ModuleType:
    """The module, as its files are now. One in `folder` comes before any other local one."""
    invalidate_caches()
    while _added:
        with suppress(ValueError):
            sys.path.remove(_added.pop())
    beside = _reachable([name], [str(folder)])
    rivals = (rival for file in beside for rival in _locate(file.module, sys.path))
    shadowed = any(r not in beside and not _is_installed(r.path) for r in rivals)
    if shadowed or str(folder) not in sys.path:
        # Last if possible, lest a `random.py` there hide the standard library's.
        sys.path.insert(0 if shadowed else len(sys.path), str(folder))
        _added.append(str(folder))
    _forget_outdated(_reachable([name], sys.path))
    return import_module(name)


def files_of(name: str) -> list[SourceFile]:
    """An imported module's file, and those of its package and of the local modules it imports."""
    file = getattr(sys.modules.get(name), "__file__", None)
    if file is None or not file.endswith(".py") or not Path(file).is_file():
        return []
    own = SourceFile(name, Path(file).resolve(), Path(file).read_bytes())
    root = own.path.parents[len(own.relative_path.parts) - 1]
    # A script's own functions travel by value, so only what it imports matters.
    return _reachable(_imports(own) if name == "__main__" else [name], [str(root), *sys.path], name)


def _forget_outdated(files: Sequence[SourceFile]) -> None:
    now = {file.module: file for file in files}
    # What is no longer found where it was: it belongs to another plug-in's folder.
    gone = [m for m, old in _imported.items() if m not in now and old not in _locate(m, sys.path)]
    changed = any(_imported.get(file.module, file) != file or _is_other(file) for file in files)
    if gone or changed:
        tops = {module.partition(".")[0] for module in [*gone, *(now if changed else ())]}
        for module in [m for m in [*sys.modules, *_imported] if m.partition(".")[0] in tops]:
            sys.modules.pop(module, None)
            _imported.pop(module, None)
        workers.end_idle()  # they have imported the old ones
    for file in files:
        if file.module not in sys.modules and not _is_installed(file.path):
            # Cached bytecode is otherwise trusted by its size and its time in whole seconds.
            with suppress(OSError, py_compile.PyCompileError):
                checked = py_compile.PycInvalidationMode.CHECKED_HASH
                py_compile.compile(str(file.path), doraise=True, invalidation_mode=checked)
    _imported.update(now)


def _is_other(file: SourceFile) -> bool:
    """Whether its name is taken by a module from another file."""
    loaded = getattr(sys.modules.get(file.module), "__file__", None)
    return loaded is not None and Path(loaded).resolve() != file.path


def _reachable(names: Iterable[str], path: Sequence[str], plugin: str = "") -> list[SourceFile]:
    """By reading the sources, so that imports inside functions count too."""
    waiting, seen = list(names), set()
    found: dict[str, SourceFile] = {}
    while waiting:
        if (name := waiting.pop()) in seen:
            continue
        seen.add(name)
        for file in _locate(name, path):
            ours = file.module.partition(".")[0] == plugin.partition(".")[0]
            if file.module not in found and (ours or not _is_installed(file.path)):
                found[file.module] = file
                waiting += _imports(file)
    return sorted(found.values())


def _locate(name: str, path: Sequence[str]) -> Iterator[SourceFile]:
    """The files of a module and of the packages above it, without importing any."""
    parts = name.split(".")
    if parts[0] == "relaxfix" or parts[0] in sys.stdlib_module_names:
        return
    for depth, part in enumerate(parts, 1):
        if (spec := PathFinder.find_spec(part, list(path))) is None:
            return
        if spec.origin is not None and spec.origin.endswith(".py"):
            with suppress(OSError):
                file = Path(spec.origin).resolve()
                yield SourceFile(".".join(parts[:depth]), file, file.read_bytes())
        path = list(spec.submodule_search_locations or ())


def _imports(file: SourceFile) -> Iterator[str]:
    """Every name that may be a module that the file imports."""
    package = file.module if file.path.name == "__init__.py" else file.module.rpartition(".")[0]
    try:
        tree = ast.parse(file.content)
    except (SyntaxError, ValueError):  # importing it will say so
        return
    for node in ast.walk(tree):
        match node:
            case ast.Import(names=names):
                yield from (alias.name for alias in names)
            case ast.ImportFrom(module=module, names=names, level=level):
                with suppress(ImportError):
                    parent = resolve_name("." * level + (module or ""), package)
                    yield from (f"{parent}.{alias.name}" for alias in names)
            case ast.Call(
                func=ast.Name(id="import_module") | ast.Attribute(attr="import_module"),
                args=[ast.Constant(value=str(literal)), *_],
            ):
                yield literal


def _is_installed(file: Path) -> bool:
    homes = [*site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("stdlib")]
    return any(file.is_relative_to(os.path.realpath(home)) for home in homes)
