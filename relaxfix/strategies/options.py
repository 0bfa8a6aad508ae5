"""A plug-in's options, read from its signature, and values checked against their types."""

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import MISSING, dataclass, is_dataclass
from typing import Any, get_args, get_type_hints

from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError

from relaxfix.errors import InputError, nearest, unknown


@dataclass(frozen=True)
class Option:
    hint: Any
    default: Any  # MISSING if there is none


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


def options_of(target: Any) -> dict[str, Option]:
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
