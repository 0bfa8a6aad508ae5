"""Finds a plug-in by name, validates its options and builds it. The built-ins come the same way."""

import functools
import hashlib
import inspect
import sys
import types
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import MISSING, dataclass, is_dataclass
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, get_args, get_origin, get_type_hints

from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError

from relaxfix.errors import InputError, nearest, unknown
from relaxfix.formulations.protocol import Formulation
from relaxfix.heuristics.protocols import Neighbourhood, Stage, Windows

KINDS: dict[Any, str] = {
    Stage: "stage",
    Windows: "windows",
    Neighbourhood: "neighbourhood",
    Formulation: "formulation",
}
_H, _F = "relaxfix.heuristics", "relaxfix.formulations"
BUILT_IN = {
    "stage": {
        "lot-for-lot": f"{_H}.starts:lot_for_lot",
        "all-setups": f"{_H}.starts:all_setups",
        "mip": f"{_H}.whole:mip",
        "bound": f"{_H}.whole:Bound",
        "relax-fix": f"{_H}.relax_fix:RelaxFix",
        "stadtler": f"{_H}.stadtler:Stadtler",
        "fix-optimize": f"{_H}.fix_optimize:FixOptimize",
        "helber-sahling": f"{_H}.helber_sahling:HelberSahling",
        "anneal": f"{_H}.anneal:Anneal",
        "hybrid": f"{_H}.hybrid:Hybrid",
    },
    "windows": {
        "forward": f"{_H}.windows:Forward",
        "backward": f"{_H}.windows:Backward",
        "items": f"{_H}.windows:Items",
        "resources": f"{_H}.windows:Resources",
        "levels": f"{_H}.windows:Levels",
    },
    "neighbourhood": {
        "time-window": f"{_H}.neighbourhoods:time_window",
        "item": f"{_H}.neighbourhoods:item",
        "resource": f"{_H}.neighbourhoods:resource",
        "bom": f"{_H}.neighbourhoods:bom",
        "overtime": f"{_H}.neighbourhoods:overtime",
        "lp-guided": f"{_H}.neighbourhoods:lp_guided",
        "capacity-duals": f"{_H}.neighbourhoods:capacity_duals",
    },
    "formulation": {
        "basic": f"{_F}.basic:Basic",
        "extended": f"{_F}.extended:Extended",
        "plant-location": f"{_F}.plant_location:PlantLocation",
    },
}


@dataclass(frozen=True)
class Option:
    hint: Any
    default: Any  # MISSING if there is none


def available(kind: str) -> dict[str, str]:
    """Names and their `module:attribute`: built in, or in the entry-point group of that kind."""
    from importlib.metadata import entry_points

    installed = {point.name: point.value for point in entry_points(group=f"relaxfix.{kind}")}
    return BUILT_IN[kind] | {n: value for n, value in installed.items() if n not in BUILT_IN[kind]}


def validated(hint: Any, value: Any, key: str) -> Any:
    """`value` as the type `hint`, or an error that names `key`."""
    own_config = inspect.isclass(hint) and (issubclass(hint, BaseModel) or is_dataclass(hint))
    config = None if own_config else ConfigDict(allow_inf_nan=False, arbitrary_types_allowed=True)
    try:
        checked = TypeAdapter(hint, config=config).validate_python(value)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, (key, *fault["loc"])))
        hint_text = nearest(value, [word for word in get_args(hint) if isinstance(word, str)])
        raise InputError(f"{place}: {fault['msg']}, not {fault['input']!r}{hint_text}") from None
    if isinstance(value, bool) and not isinstance(checked, bool):
        raise InputError(f"{key}: expected a number, not {value!r}")
    return checked


def known_keys(given: Mapping[Any, Any], known: Sequence[str], key: str = "") -> None:
    for name in given:
        if name not in known:
            raise InputError(f"{key + '.' if key else ''}{name}: {unknown('key', name, known)}")


class Loader:
    """Builds plug-ins from YAML values. A module may also lie in `folder`, beside the YAML."""

    def __init__(self, folder: Path | None = None) -> None:
        self._folder = folder
        self.sources: dict[str, str] = {}  # a digest of each outside module that was used

    def build(
        self, kind: str, spec: Any, key: str, reserved: Sequence[str] = ()
    ) -> tuple[Any, dict[str, Any]]:
        """The plug-in, and its spec with the plain defaults filled in."""
        given = {"use": spec} if isinstance(spec, str) else spec
        if not isinstance(given, Mapping) or not isinstance(given.get("use"), str):
            raise InputError(f"{key}: expected a name, or a mapping with the key 'use'")
        target = self._find(kind, given["use"], key)
        options = _options(target)
        known_keys(given, ["use", *reserved, *options], key)
        arguments, resolved = {}, {"use": given["use"]}
        for name, option in options.items():
            if name in given:
                place = f"{key}.{name}"
                arguments[name], resolved[name] = self._value(option.hint, given[name], place)
            elif option.default is MISSING:
                raise InputError(f"{key}.{name}: this option is required")
            elif isinstance(option.default, bool | int | float | str):
                resolved[name] = option.default
        if not inspect.isclass(target):
            plugin = functools.partial(target, **arguments) if arguments else target
        else:
            try:
                plugin = target(**arguments)
            except ValueError as error:
                raise InputError(f"{key}: {error}") from None
        for method in ("build", "values", "plan") if kind == "formulation" else ("__call__",):
            if not callable(getattr(plugin, method, None)):
                raise InputError(f"{key}: {given['use']} is no {kind}: it has no {method}()")
        return plugin, resolved

    def _value(self, hint: Any, value: Any, key: str) -> tuple[Any, Any]:
        """An option whose type is one of the protocols, or a list of one, is a plug-in too."""
        bare = get_args(hint)[0] if get_origin(hint) is Annotated else hint
        kind = next((KINDS[t] for t in (bare, *get_args(bare)) if _is_protocol(t)), None)
        if kind is None:
            return validated(hint, value, key), value
        if get_origin(bare) not in (Sequence, list, tuple):
            optional = value is None and types.NoneType in get_args(bare)
            return (None, None) if optional else self.build(kind, value, key)
        if not isinstance(value, list) or not value:
            raise InputError(f"{key}: expected a list of at least one {kind}")
        built = [self.build(kind, spec, f"{key}.{n}") for n, spec in enumerate(value)]
        return tuple(plugin for plugin, _ in built), [spec for _, spec in built]

    def _find(self, kind: str, name: str, key: str) -> Any:
        address = name if ":" in name else BUILT_IN[kind].get(name) or available(kind).get(name)
        if address is None:
            raise InputError(f"{key}: {unknown(kind, name, available(kind))}")
        module_name, _, attribute = address.partition(":")
        outside = not module_name.startswith("relaxfix.")
        if outside and self._folder is not None and str(self._folder) not in sys.path:
            sys.path.append(str(self._folder))
        try:
            module = import_module(module_name)
            target = functools.reduce(getattr, attribute.split("."), module)
        except Exception as error:
            raise InputError(f"{key}: cannot load {address}: {error!r}") from None
        if outside and (file := getattr(module, "__file__", None)):
            with suppress(OSError):
                self.sources[module_name] = hashlib.sha256(Path(file).read_bytes()).hexdigest()
        return target


def _is_protocol(hint: Any) -> bool:
    return inspect.isclass(hint) and hint in KINDS


def _options(target: Any) -> dict[str, Option]:
    """A class's constructor arguments, or a function's keyword-only ones."""
    is_class = inspect.isclass(target)
    if not (is_class or inspect.isfunction(target)):
        return {}
    by_fields = is_dataclass(target) or (is_class and issubclass(target, BaseModel))
    try:
        annotated = target if by_fields or not is_class else target.__init__
        hints = get_type_hints(annotated, include_extras=True)
    except NameError:  # annotations that only a type checker can resolve
        hints = {}
    options = {}
    for name, parameter in inspect.signature(target).parameters.items():
        named = parameter.kind in (parameter.KEYWORD_ONLY, parameter.POSITIONAL_OR_KEYWORD)
        if parameter.kind == parameter.KEYWORD_ONLY or (is_class and named):
            default = MISSING if parameter.default is parameter.empty else parameter.default
            options[name] = Option(hints.get(name, Any), default)
    return options
