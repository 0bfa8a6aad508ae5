"""Finds a plug-in, validates its options and builds it. The built-in ones come the same way."""

import functools
import inspect
import types
from collections.abc import Mapping, Sequence
from dataclasses import MISSING, asdict, fields, is_dataclass
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, Union, get_args, get_origin

from relaxfix.errors import InputError, naming, plugin_name, unknown
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.formulations.protocol import Formulation
from relaxfix.search.protocols import Neighbourhood, Stage, Windows
from relaxfix.strategies import local_modules
from relaxfix.strategies.catalogue import BUILT_IN, available, built_in_name
from relaxfix.strategies.migration import migrated
from relaxfix.strategies.options import Option, known_keys, options_of, validated

KINDS: dict[Any, str] = {
    Stage: "stage",
    Windows: "windows",
    Neighbourhood: "neighbourhood",
    Formulation: "formulation",
}
# What each kind is called with, by method.
CALLS: dict[str, dict[str, tuple[str, ...]]] = {
    "stage": {"__call__": ("search", "budget")},
    "windows": {"__call__": ("view",)},
    "neighbourhood": {"__call__": ("view", "rng", "size")},
    "formulation": {
        "build": ("instance",),
        "values": ("instance", "plan"),
        "plan": ("instance", "table"),
    },
}


def as_in_yaml(value: Any) -> Any:
    """A copy in which built-in objects are names and options. Other objects stay themselves."""
    if isinstance(value, Mapping):
        copy = {key: as_in_yaml(part) for key, part in value.items()}
        return {**copy.pop("use"), **copy} if isinstance(copy.get("use"), dict) else copy
    if type(value) in (list, tuple):
        return type(value)(map(as_in_yaml, value))
    if isinstance(value, functools.partial) or (name := built_in_name(value)) is None:
        return value
    if is_dataclass(value) and not inspect.isclass(value):
        return {"use": name, **{f.name: as_in_yaml(getattr(value, f.name)) for f in fields(value)}}
    return name


class Loader:
    """Builds plug-ins from YAML values or objects. Their modules may lie in `folder`."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.files: dict[str, local_modules.SourceFile] = {}  # of the outside plug-ins, by module

    def build(
        self, kind: str, spec: Any, key: str, reserved: Sequence[str] = ()
    ) -> tuple[Any, dict[str, Any]]:
        """The plug-in, and its spec with the plain defaults filled in."""
        given = spec if isinstance(spec, Mapping) else {"use": spec}
        use = given.get("use")
        if use is None or isinstance(use, int | float | list | tuple):
            raise InputError(f"{key}: expected a name, or a mapping with the key 'use'")
        target = self._find(kind, use, key) if isinstance(use, str) else use
        self._note_files(plugin_name(target).partition(":")[0])
        options = options_of(target)
        if inspect.isclass(target) and issubclass(target, AnnealParams):
            given = migrated(given, options, key)
        known_keys(given, ["use", *reserved, *options], key)
        arguments, resolved = {}, {"use": use}
        for name, option in options.items():
            if name in given:
                arguments[name], resolved[name] = self._value(option, given[name], f"{key}.{name}")
            elif option.default is MISSING:
                raise InputError(f"{key}.{name}: this option of {plugin_name(target)} is required")
            elif isinstance(option.default, bool | int | float | str):
                resolved[name] = option.default
        if not inspect.isclass(target):
            plugin = functools.partial(target, **arguments) if arguments else target
        else:
            try:
                with naming(kind, target):
                    plugin = target(**arguments)
            except ValueError as error:
                raise InputError(f"{key}: {error}") from None
        if fault := _misfit(kind, plugin):
            raise InputError(
                f"{key}: {use if isinstance(use, str) else plugin_name(use)} is no {kind}: {fault}"
            )
        return plugin, resolved

    def _value(self, option: Option, value: Any, key: str) -> tuple[Any, Any]:
        """An option whose type is one of the protocols, or a list of one, is a plug-in too."""
        bare, optional = _bare(option.hint)
        kind = next((KINDS[t] for t in (bare, *get_args(bare)) if _is_protocol(t)), None)
        if kind is None:
            if type(option.default) is bare and is_dataclass(bare):  # a group of values
                value = asdict(value) if type(value) is bare else value
                if isinstance(value, Mapping):
                    known_keys(value, [field.name for field in fields(bare)], key)
                    value = {**asdict(option.default), **value}
            return validated(option.hint, value, key), value
        if value is None and optional:
            return None, None
        if get_origin(bare) not in (Sequence, list, tuple):
            return self.build(kind, value, key)
        if not isinstance(value, list | tuple) or not value:
            raise InputError(f"{key}: expected a list of at least one {kind}")
        built = [self.build(kind, spec, f"{key}.{n}") for n, spec in enumerate(value)]
        return tuple(plugin for plugin, _ in built), [spec for _, spec in built]

    def _find(self, kind: str, name: str, key: str) -> Any:
        address = name if ":" in name else BUILT_IN[kind].get(name) or available(kind).get(name)
        if address is None:
            raise InputError(f"{key}: {unknown(kind, name, available(kind))}")
        module_name, _, attribute = address.partition(":")
        try:
            if _is_ours(module_name):
                module = import_module(module_name)
            else:
                module = local_modules.import_from(self._folder, module_name)
            self._note_files(module_name)
            return functools.reduce(getattr, attribute.split("."), module)
        except Exception as error:
            raise InputError(f"{key}: cannot load {address}: {error!r}") from None

    def _note_files(self, module: str) -> None:
        if not _is_ours(module) and module not in self.files:
            self.files |= {file.module: file for file in local_modules.files_of(module)}


def _is_ours(module: str) -> bool:
    return module.partition(".")[0] == "relaxfix"


def _misfit(kind: str, plugin: Any) -> str | None:
    """Why the plug-in cannot be called as its kind is; None if it can."""
    for method, arguments in CALLS[kind].items():
        function: Any = plugin if method == "__call__" else getattr(plugin, method, None)
        if not callable(function):
            return f"it has no {method}()"
        try:
            inspect.signature(function).bind(*arguments)
        except TypeError:
            subject = "it" if method == "__call__" else f"its {method}"
            return (
                f"{subject} must take ({', '.join(arguments)}), not {inspect.signature(function)}"
            )
        except ValueError:  # compiled code may have no signature
            continue
    return None


def _bare(hint: Any) -> tuple[Any, bool]:
    """A type without its constraints and its `| None`, and whether it had the latter."""
    parts = get_args(hint)
    if get_origin(hint) is Annotated:
        return _bare(parts[0])
    if get_origin(hint) in (Union, types.UnionType) and types.NoneType in parts and len(parts) == 2:
        return _bare(parts[parts[0] is types.NoneType])[0], True
    return hint, False


def _is_protocol(hint: Any) -> bool:
    return inspect.isclass(hint) and hint in KINDS
