"""YAML, loaded safely, with errors that name the line."""

from pathlib import Path
from typing import Any

import yaml

from relaxfix.errors import InputError
from relaxfix.formats.text import decode, read_bytes

MOST_BYTES = 1 << 20
MOST_NODES = 100_000  # after aliases are expanded


class TextLoader(yaml.SafeLoader):
    """Keeps values as they were typed, where YAML would make 2027.1 of 2027.10, and 10 of 012."""


for _kind in ("bool", "int", "float", "timestamp"):
    TextLoader.add_constructor(f"tag:yaml.org,2002:{_kind}", lambda _, node: node.value)


def read_yaml(path: Path, loader: type[yaml.SafeLoader] = yaml.SafeLoader) -> dict[str, Any]:
    content = parse_yaml(decode(read_bytes(path, MOST_BYTES), str(path)), str(path), loader)
    if not isinstance(content, dict):
        raise InputError(f"{path}: expected keys and values, such as 'stages: ...'")
    return content


def parse_yaml(text: str, place: str, loader: type[yaml.SafeLoader] = yaml.SafeLoader) -> Any:
    try:
        _check_tree(yaml.compose(text, yaml.SafeLoader), place)
        return yaml.load(text, loader)
    except InputError:
        raise
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{place}{line}: not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, ValueError, TypeError, RecursionError) as error:
        raise InputError(f"{place}: not valid YAML: {error}") from None


def _check_tree(root: yaml.Node | None, place: str) -> None:
    """As it is written, since a merge (<<) repeats keys by right, and can multiply the values."""
    waiting, count = [root], 1
    while waiting:
        node, below = waiting.pop(), []
        if isinstance(node, yaml.MappingNode):
            _refuse_repeated_keys(node)
            below = [value for _, value in node.value]
        elif isinstance(node, yaml.SequenceNode):
            below = node.value
        if (count := count + len(below)) > MOST_NODES:
            raise InputError(f"{place}: has more than {MOST_NODES:,} values, or refers to itself")
        waiting += below


def _refuse_repeated_keys(mapping: yaml.MappingNode) -> None:
    """YAML would silently keep the last."""
    seen = set()
    for key, _ in mapping.value:
        if not isinstance(key, yaml.ScalarNode):
            problem = "a key must be a name, not a list or a mapping"
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
        if key.value in seen:
            problem = f"the key {key.value!r} is given twice"
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
        seen.add(key.value)
