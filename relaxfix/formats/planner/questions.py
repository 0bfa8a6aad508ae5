"""What the reader cannot tell, collected as the lines of a mapping that would settle it."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from relaxfix.errors import InputError
from relaxfix.formats.cells.tables import Faults
from relaxfix.formats.planner.mapping import Mapping
from relaxfix.formats.planner.settings import EXPECTED
from relaxfix.formats.text import printable

NOT_YET = "which relaxfix cannot plan yet"
SET_ASIDE = "ignore, to plan without it"
_ADVICE = (
    "Answer in a YAML file, and give it with --mapping. `relaxfix info --write-mapping FILE` "
    "writes these lines. A sheet or a column may also be set to `ignore`, and is then not in the "
    "plan."
)


class UnansweredError(InputError):
    """The reading has questions. `mapping` is the user's, as YAML, with a line for each."""

    mapping = ""


class _Line(NamedTuple):
    answer: str
    hint: str
    cause: str


class Questions(Faults):
    """Faults and questions. An answer is offered only where no other is likely."""

    def __init__(self, mapping: Mapping) -> None:
        super().__init__()
        self._given = mapping.content
        self._lines: dict[tuple[str, ...], _Line] = {}

    def ask(
        self, place: str, cause: str, entry: tuple[str, ...], answer: str = "", hint: str = ""
    ) -> None:
        """Ask once for each entry, which is a path into the mapping."""
        if entry not in self._lines or not self._lines[entry].cause:
            self._lines[entry] = _Line(answer, hint, f"{place}: {cause}")
            self._most += 1  # only faults may cut the list short
            self.add(place, cause)

    def ask_setting(self, place: str, cause: str, setting: str) -> None:
        self.ask(place, cause, ("settings", setting), hint=EXPECTED[setting])

    def suggest(self, entry: tuple[str, ...], hint: str) -> None:
        """Add a line that may settle a fault or another question."""
        self._lines.setdefault(entry, _Line("", hint, ""))

    def _error(self, lines: list[str]) -> InputError:
        if not self._lines:
            return super()._error(lines)
        asked = ("  " + line for line in _yaml(self._tree({}), with_causes=False))
        error = UnansweredError("\n".join([*lines, _ADVICE, *asked]))
        error.mapping = "\n".join([*_yaml(self._tree(self._given), with_causes=True), ""])
        return error

    def _tree(self, given: Any) -> dict[str, Any]:
        tree = dict(given)
        for (*path, name), line in self._lines.items():
            node = tree
            for step in path:
                node[step] = dict(node[step]) if isinstance(node.get(step), dict) else {}
                node = node[step]
            node[name] = line
        return tree


def _yaml(tree: dict[str, Any], with_causes: bool, indent: str = "") -> Iterator[str]:
    for name, node in tree.items():
        start = f"{indent}{_scalar(name)}:"
        if isinstance(node, dict):
            yield start
            yield from _yaml(node, with_causes, indent + "  ")
        elif not isinstance(node, _Line):
            yield start if node is None else f"{start} {_scalar(node)}"
        else:
            if with_causes and node.cause:
                yield f"{indent}# {_one_line(node.cause)}"
            answer = f" {_scalar(node.answer)}" * bool(node.answer)
            yield start + answer + f"  # {_one_line(node.hint)}" * bool(node.hint)


def _scalar(value: Any) -> str:
    is_plain = isinstance(value, str) and re.fullmatch(r"(?!null$)[a-z][a-z ()/%]*[a-z)]", value)
    return value if is_plain else printable(json.dumps(value, ensure_ascii=False, default=str))


def _one_line(text: str) -> str:
    return printable(" ".join(text.split()))
