"""The errors that a user is meant to see, and the wording of their messages."""

import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any

_IN_A_PLUGIN = "raised in the "


class InputError(ValueError):
    """A file, an option or a model is wrong. The message names the place and the cause."""


class FileInUseError(InputError):
    """Another program holds a file open, which on Windows keeps it from being replaced."""


class NoPlanError(RuntimeError):
    """The run ended without a plan. `proven` tells "none exists" from "none found in time"."""

    def __init__(self, message: str, proven: bool = False, interrupted: bool = False) -> None:
        super().__init__(message)
        self.proven = proven
        self.interrupted = interrupted


class SolverError(RuntimeError):
    """A solver has failed on one subproblem. The run goes on, and the user gets a warning."""


def nearest(name: object, known: Iterable[str]) -> str:
    """A hint to append to a message about an unknown name; empty if nothing is close."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    close = get_close_matches(str(name).casefold()[:200], by_folded, n=1)
    return f"; did you mean {by_folded[close[0]]!r}?" if close else ""


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """The message for a name that is not one of a few."""
    known = list(known)
    hint = nearest(name, known) or f"; choose from: {', '.join(known) or '(there are none)'}"
    return f"unknown {kind} {name!r}{hint}"


def plugin_name(plugin: object) -> str:
    """A function, a class or an object of one, as `module:attribute`."""
    plugin = getattr(plugin, "func", plugin)  # a partial
    named: Any = plugin if hasattr(plugin, "__qualname__") else type(plugin)
    return f"{named.__module__}:{named.__qualname__}"


@contextmanager
def naming(kind: str, plugin: object) -> Iterator[None]:
    """An error from an outside plug-in gets its name. Its type stays, for whoever catches it."""
    try:
        yield
    except Exception as error:
        name = plugin_name(plugin)
        if name.startswith("relaxfix.") or isinstance(error, NoPlanError) or plugin_fault(error):
            raise
        if isinstance(error, InputError):
            error.args = (f"the {kind} {name}: {error}",)
        file = getattr(sys.modules.get(name.partition(":")[0]), "__file__", None)
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
        error.add_note(
            f"{_IN_A_PLUGIN}{kind} {name}" + (f" ({file}, line {lines[-1]})" if lines else "")
        )
        raise


def plugin_fault(error: BaseException) -> str | None:
    """One line on an error that came from an outside plug-in; None for any other."""
    notes = [note for note in getattr(error, "__notes__", ()) if note.startswith(_IN_A_PLUGIN)]
    return f"{type(error).__name__}: {error}; {notes[0]}" if notes else None
