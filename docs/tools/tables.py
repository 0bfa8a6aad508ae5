"""The reference's tables of YAML keys and of flags, made from the code that reads them."""

import dataclasses
import inspect
import math
import pkgutil
import re

import typer

from relaxfix.cli.app import app
from relaxfix.experiments.study import Study
from relaxfix.lotsizing.annealing.params import Schedule
from relaxfix.plant.rules.catalogue import FIELDS
from relaxfix.strategies.catalogue import BUILT_IN, built_in_name
from relaxfix.strategies.options import options_of


def stages():
    return _plugins("stage") + _keys(Schedule, "A schedule")


def windows():
    return _plugins("windows")


def neighbourhoods():
    return _plugins("neighbourhood")


def formulations():
    return _plugins("formulation")


def study():
    return _keys(Study, "The keys")


def rules():
    def default(none):
        return (
            "none" if none == () or not math.isfinite(none) else _as_yaml(none).removesuffix(".0")
        )

    return _table("Key", [(f"`{k}`", default(f.none), f.meaning) for k, f in FIELDS.items()])


def commands():
    parts = []
    for name, command in typer.main.get_command(app).commands.items():
        rows = []
        for param in command.params:
            is_flag = param.opts[0].startswith("-")
            shown = getattr(param, "show_default", None)
            default = "" if param.default in (None, False) else str(param.default)
            names = ", ".join(param.opts) if is_flag else param.name.upper()
            rows.append([f"`{names}`", shown if isinstance(shown, str) else default, param.help])
        parts.append(f"## relaxfix {name}\n\n{command.help}\n\n{_table('Argument', rows)}")
    return "".join(parts)


def _plugins(kind):
    targets = {name: pkgutil.resolve_name(address) for name, address in BUILT_IN[kind].items()}
    return "".join(_keys(target, f"`{name}`", targets) for name, target in targets.items())


def _keys(target, title, others=()):
    """Without those that a plug-in shares with one of the others, which are named instead."""
    options, meanings, shared = options_of(target), _meanings(target), []
    for name in others:
        theirs = options_of(others[name]).keys()
        if theirs and theirs < options.keys() and len(theirs) > 2:
            shared.append(f"`{name}`")
            options = {key: option for key, option in options.items() if key not in theirs}
    summary = inspect.getdoc(target).split("\n\n")[0].replace("\n", " ")
    summary += f" It also has the keys of {' and '.join(shared)}." * bool(shared)
    rows = [[f"`{key}`", _default(target, key), meanings.get(key)] for key in options]
    return f"### {title}\n\n{summary}\n\n{_table('Key', rows)}"


def _meanings(target):
    """From the docstrings' entries `key, key: meaning`, also those of base classes."""
    found = {}
    for each in reversed(getattr(target, "__mro__", [target])):
        entries = inspect.cleandoc(each.__doc__ or "").partition("Attributes:\n")[2]
        for keys, text in re.findall(r"^ {4}([\w, ]+): (.*(?:\n {8}.*)*)", entries, re.MULTILINE):
            found |= dict.fromkeys(keys.split(", "), " ".join(text.split()))
    return found


def _default(target, key):
    field = next(field for field in dataclasses.fields(target) if field.name == key)
    if field.default_factory is not dataclasses.MISSING:
        return f"`{_as_yaml(field.default_factory())}`"
    return "required" if field.default is dataclasses.MISSING else f"`{_as_yaml(field.default)}`"


def _as_yaml(value):
    if isinstance(value, tuple):
        return f"[{', '.join(map(_as_yaml, value))}]"
    if dataclasses.is_dataclass(value):
        entries = [f"{k}: {_as_yaml(v)}" for k, v in vars(value).items() if v is not False]
        return built_in_name(value) or f"{{{', '.join(entries)}}}"
    return "null" if value is None else str(value).lower()


def _table(first, rows):
    if lacking := [key for key, _, meaning in rows if not meaning]:
        raise ValueError(f"{', '.join(lacking)}: no description in the docstring or the help")
    lines = [f"| {key} | {default} | {meaning} |\n" for key, default, meaning in rows]
    return f"| {first} | Default | Meaning |\n|---|---|---|\n{''.join(lines)}\n" if rows else ""
