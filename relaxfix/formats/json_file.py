"""JSON objects with a format version, and errors that name the place."""

import json
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError

from relaxfix.errors import InputError


class Record(BaseModel):
    """An object in a JSON file. A name may be given as a number."""

    model_config = ConfigDict(coerce_numbers_to_str=True, defer_build=True)


Kind = TypeVar("Kind")


def validated(kind: type[Kind], content: dict[str, Any], place: str) -> Kind:
    """The content as a `Record` or a dataclass, or an error that names the key and the entry."""
    try:
        return TypeAdapter(kind).validate_python(content)
    except ValidationError as error:
        faults = error.errors(include_input=False)
    *path, _ = first = faults[0]["loc"]
    if faults[0]["type"] == "missing":
        keys = (f["loc"][-1] for f in faults if f["type"] == "missing" and [*f["loc"][:-1]] == path)
        cause = f"these keys are missing: {', '.join(map(str, keys))}"
    else:
        path = [*first]
        cause = "expected an object" if faults[0]["type"] == "model_type" else faults[0]["msg"]
    where = " ".join(f"entry {step + 1}" if isinstance(step, int) else step for step in path)
    raise InputError(": ".join(filter(None, (place, where, cause))))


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
