"""The reference's entries for Python names, made from their signatures and docstrings."""

import functools
import re
import textwrap
from pathlib import Path

import griffe


def entry(path, *members):
    """A function or a class. A class shows these members, or else its own."""
    found = _package()[path]
    title = f"relaxfix.{path}" if "." not in path else found.name
    own = [name for name, each in found.members.items() if _is_shown(name, each)]
    return _section(title, found, members or (own if found.is_class else []))


def built_in(path):
    """A module of plug-ins, whose options are among the YAML keys."""
    module = _package()[path]
    rows = (f"| `{path}.{name}` | {_summary(module[name])} |\n" for name in module.exports)
    return f"### `relaxfix.{path}`\n\n| Name | What it does |\n|---|---|\n{''.join(rows)}\n"


@functools.cache
def _package():
    return griffe.load("relaxfix", search_paths=[Path(__file__).parents[2]])


def _section(title, found, members):
    parts = [f"### `{title}`"]
    if found.is_function or ("__init__" in found.all_members and found.parameters):
        parts.append(f"`{_head(found)}`")
    elif "NamedTuple" in map(str, found.bases):
        parts.append(f"`{found.name}({', '.join(map(_head, found.attributes.values()))})`")
    parts += _described(found)
    for member in (found.all_members[name] for name in members):
        first, *rest = _described(member) or [""]
        head = f"- `{_head(member)}`" + f": {_on_one_line(first)}" * bool(first)
        parts.append("\n\n".join([head, *(textwrap.indent(part, "    ") for part in rest)]))
    return "\n\n".join(parts) + "\n\n"


def _is_shown(name, member):
    return bool(member.docstring) and (name == "__call__" or not name.startswith("_"))


def _head(found):
    if found.is_attribute:
        return found.name + f": {found.annotation}" * bool(found.annotation)
    return found.signature(return_type=found.is_function)


def _described(found):
    """The docstring's paragraphs, with its lists of arguments and the like as tables."""
    parts = []
    for paragraph in found.docstring.value.split("\n\n") if found.docstring else ():
        title, _, body = paragraph.partition(":\n")
        if title in ("Args", "Attributes", "Raises"):
            pairs = re.findall(r"^ {4}([\w, *]+): (.*(?:\n {8}.*)*)", body, re.MULTILINE)
            rows = (f"| `{names}` | {_on_one_line(text)} |" for names, text in pairs)
            paragraph = "\n".join([f"| {title} | |", "|---|---|", *rows])
        parts.append(paragraph)
    return parts


def _summary(found):
    return _on_one_line(_described(found)[0])


def _on_one_line(text):
    return " ".join(text.split())
