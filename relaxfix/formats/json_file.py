"""JSON objects with a format version, and errors that name the place."""

import json
from typing import Any

from relaxfix.errors import InputError


def parse(text: str, place: str, newest: int) -> dict[str, Any]:
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}, {where}: not valid JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{place}: is nested too deeply, or has an endless number") from None
    if not isinstance(content, dict):
        raise InputError(f"{place}: expected a JSON object")
    version = content.get("format_version", 1)
    if version not in range(1, newest + 1):
        raise InputError(
            f"{place}: format_version is {version!r}, and this relaxfix reads up to {newest}; "
            "a newer relaxfix may read it"
        )
    return content


def dump(content: dict[str, Any]) -> str:
    """A key per line and a table row per line, for people and for diffs."""

    def text(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], list | dict):
            return "[\n" + ",\n".join(f"    {_line(row)}" for row in value) + "\n  ]"
        return _line(value)

    return "{\n" + ",\n".join(f"  {_line(k)}: {text(v)}" for k, v in content.items()) + "\n}\n"


def _line(value: Any) -> str:
    return json.dumps(value, allow_nan=False)
