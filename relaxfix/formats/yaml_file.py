"""YAML, loaded safely, with errors that name the line."""

from pathlib import Path
from typing import Any

import yaml

from relaxfix.errors import InputError
from relaxfix.formats.text import decode, read_bytes

MOST_BYTES = 1 << 20
MOST_NODES = 100_000  # after aliases are expanded


class _Loader(yaml.SafeLoader):
    """Refuses a repeated key, of which YAML would silently keep the last."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    problem = f"the key {key.value!r} is given twice"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)


def read_yaml(path: Path) -> dict[str, Any]:
    content = parse_yaml(decode(read_bytes(path, MOST_BYTES), str(path)), str(path))
    if not isinstance(content, dict):
        raise InputError(f"{path}: expected keys and values, such as 'stages: ...'")
    return content


def parse_yaml(text: str, place: str) -> Any:
    try:
        content = yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{place}{line}: not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, ValueError, TypeError, RecursionError) as error:
        raise InputError(f"{place}: not valid YAML: {error}") from None
    waiting, count = [content], 0
    while waiting:
        node, count = waiting.pop(), count + 1
        if count > MOST_NODES:
            raise InputError(f"{place}: has more than {MOST_NODES:,} values, or refers to itself")
        if isinstance(node, dict | list):
            waiting += node.values() if isinstance(node, dict) else node
    return content
