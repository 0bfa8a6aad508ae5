"""How a run is going: as a record, as a line of text, and in a notebook's cell."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from relaxfix.formats.text import printable

REFRESH_SECONDS = 0.5


@dataclass(frozen=True)
class Progress:
    """The state of a run, as `on_progress` gets it.

    Attributes:
        seconds: since the run's clock started.
        stage: the name of the stage that is running.
        objective: the best so far; None until there is a plan.
        lower_bound: the bound, if it is one from below.
        bound: None until there is one. On a model that maximises, an upper bound.
    """

    seconds: float
    stage: str
    objective: float | None
    lower_bound: float | None
    bound: float | None = None


OnProgress = Callable[[Progress], None]


class ProgressLine:
    """An `on_progress` whose text keeps counting the seconds between its calls."""

    def __init__(self) -> None:
        self._latest: tuple[float, Progress] | None = None

    def __call__(self, progress: Progress) -> None:
        self._latest = time.perf_counter(), progress

    def text(self) -> str:
        if self._latest is None:
            return "starting"
        at, now = self._latest
        best = "none yet" if now.objective is None else f"{now.objective:,.2f}"
        bound = "" if now.bound is None else f"   bound {now.bound:,.2f}"
        seconds = now.seconds + time.perf_counter() - at
        return printable(f"{seconds:6.1f} s   best {best}{bound}   {now.stage}")


@contextmanager
def watched(on_progress: OnProgress | None) -> Iterator[OnProgress | None]:
    """The caller's own `on_progress`. In a notebook, one that shows a line if there is none."""
    if on_progress is not None or not _in_a_notebook():
        yield on_progress
        return
    with shown_in_a_notebook((line := ProgressLine()).text):
        yield line


@contextmanager
def shown_in_a_notebook(text: Callable[[], str]) -> Iterator[None]:
    """Keep a line of the cell's output up to date, and empty it at the end."""
    if not _in_a_notebook():
        yield
        return
    from IPython.display import display

    # Made here, since another thread's output may go to another cell. Its updates cannot.
    handle = display({"text/plain": text()}, raw=True, display_id=True)
    done = threading.Event()

    def refresh() -> None:
        while not done.wait(REFRESH_SECONDS):
            handle.update({"text/plain": text()}, raw=True)

    (thread := threading.Thread(target=refresh, daemon=True)).start()
    try:
        yield
    finally:
        done.set()
        thread.join()
        handle.update({"text/plain": ""}, raw=True)


def _in_a_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")
