"""The two errors that a user is meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file, an option or a model is wrong. The message names the place and the cause."""


class NoPlanError(RuntimeError):
    """The run ended without a plan. `proven` tells "none exists" from "none found in time"."""

    def __init__(self, message: str, proven: bool = False, interrupted: bool = False) -> None:
        super().__init__(message)
        self.proven = proven
        self.interrupted = interrupted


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
