"""A study's folder.

study.json      which runs the study consists of, its instances and its references
runs/KEY.json   a run's result, history, resolved config, versions and hardware
plans/KEY.json  its plan
results.csv     a row per finished run, made from the above
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from relaxfix.atomic import cannot_write, write_file
from relaxfix.errors import FileInUseError, InputError
from relaxfix.experiments.cases import Case
from relaxfix.experiments.execution import Record
from relaxfix.experiments.tasks import Task, described
from relaxfix.formats import json_file
from relaxfix.formats.cells.writing import csv_text
from relaxfix.formats.testsets.references import Reference
from relaxfix.formats.text import decode, read_bytes
from relaxfix.lotsizing.analysis.requirements import net_demand

VERSION = 1
COLUMNS = (
    *("instance", "strategy", "seed", "status", "objective", "seconds", "lower_bound"),
    *("overtime", "time_limit", "cores", "reason", "plan", "stage", "fallback"),
)


@dataclass(frozen=True)
class Facts:
    """What a report needs to know of an instance. `capacity_use` is of the busiest resource."""

    origin: str
    items: int
    periods: int
    resources: int
    capacity_use: float

    @classmethod
    def of(cls, case: Case) -> "Facts":
        instance = case.instance
        load = instance.unit_time @ net_demand(instance.plant).sum(axis=1)
        use = float((load / instance.capacity.sum(axis=1).clip(1e-9)).max())
        return cls(case.origin, instance.n_items, instance.n_periods, instance.n_resources, use)


@dataclass(frozen=True)
class Run:
    instance: str
    strategy: str
    seed: int
    record: Record


@dataclass
class Outline:
    """The content of study.json. `runs` gives each key's instance, strategy and seed."""

    time_limit: float
    cores: int
    instances: dict[str, Facts]
    runs: dict[str, tuple[str, str, int]]
    references: dict[str, Reference] | None


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.records: dict[str, Record] = {}
        self._lines: dict[str, str] = {}

    @contextmanager
    def locked(self) -> Iterator[None]:
        """The system frees the lock when its process ends, however that happens."""
        lock = FileLock(self.folder / ".lock", timeout=0)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            lock.acquire()
        except Timeout:
            raise InputError(f"{self.folder}: another process is working on this study") from None
        except OSError as error:
            raise cannot_write(self.folder, error) from None
        try:
            yield
        finally:
            lock.release()

    def begin(self, outline: Outline) -> int:
        """Make this the folder's study. Returns how many stored runs are no part of it."""
        if not (self.folder / "study.json").exists() and not (self.folder / "runs").exists():
            for name in ("results.csv", "report.html"):
                if (self.folder / name).exists():
                    raise InputError(f"{self.folder}: has a {name} that is not from a study")
        self.write_outline(outline)
        self.load(outline)
        self._refresh_results()
        return sum(path.stem not in outline.runs for path in self.folder.glob("runs/*.json"))

    def write_outline(self, outline: Outline) -> None:
        content = {"format_version": VERSION, **asdict(outline)}
        write_file(self.folder / "study.json", json_file.dump(content))

    def read_outline(self) -> Outline:
        path = self.folder / "study.json"
        content = json_file.parse(decode(read_bytes(path), str(path)), str(path), VERSION)
        try:
            return json_file.validated(Outline, content, str(path))
        except InputError as error:
            raise InputError(f"{error}. It is damaged; run the study's command again") from None

    def load(self, outline: Outline) -> None:
        """A run whose files are missing or damaged counts as not done."""
        self._outline = outline
        for key in outline.runs:
            try:
                record = Record(
                    **(stored := json.loads(self._path("runs", key).read_bytes()))["result"]
                )
                if "fallback" not in stored["result"]:
                    record.fallback = _was_fallback(record, stored["config"]["stages"][-1]["use"])
            except (OSError, ValueError, KeyError, TypeError):
                continue
            if record.objective is None or self._path("plans", key).exists():
                self._remember(key, record)

    def save(self, task: Task, record: Record) -> None:
        """The file in runs/ is written last but for the table, and marks the run as done."""
        if record.plan is not None:
            write_file(self._path("plans", task.key), record.plan)
        result = {key: value for key, value in vars(record).items() if key != "plan"}
        content = {"format_version": VERSION, "instance": task.instance_name}
        content |= {
            "strategy": task.strategy_name,
            "seed": task.seed,
            "time_limit": task.time_limit,
        }
        content |= {"cores": task.cores, "config": task.config, "result": result}
        write_file(self._path("runs", task.key), json.dumps(content, default=described))
        self._remember(task.key, Record(**result))
        self._refresh_results()

    def runs(self) -> list[Run]:
        planned = self._outline.runs
        return [Run(*planned[key], self.records[key]) for key in planned if key in self.records]

    def rows(self) -> list[dict[str, Any]]:
        return [self._row(key) for key in self._outline.runs if key in self.records]

    def results(self) -> str:
        """The text of results.csv."""
        lines = (self._lines[key] for key in self._outline.runs if key in self._lines)
        return csv_text([COLUMNS]) + "".join(lines)

    def _refresh_results(self) -> None:
        with suppress(FileInUseError):  # someone is looking at it. The study's end tries again.
            write_file(self.folder / "results.csv", self.results())

    def _remember(self, key: str, record: Record) -> None:
        self.records[key] = record
        self._lines[key] = csv_text([list(self._row(key).values())])

    def _row(self, key: str) -> dict[str, Any]:
        outline, record = self._outline, self.records[key]
        values: Mapping[str, Any] = {
            **vars(record),
            **dict(zip(COLUMNS, outline.runs[key])),
            "stage": record.stage,
            "fallback": int(record.fallback),
            "seconds": round(record.seconds, 3),
            "reason": " ".join(record.reason.split()),
            "time_limit": outline.time_limit,
            "cores": outline.cores,
            "plan": None if record.objective is None else f"plans/{key}.json",
        }
        return {column: values[column] for column in COLUMNS}

    def _path(self, kind: str, key: str) -> Path:
        return self.folder / kind / f"{key}.json"


def _was_fallback(record: Record, last_stage: str) -> bool:
    """For a run that was stored without that key, as far as its history tells."""
    stopgap = record.stage.rpartition(": ")[2] in ("fallback", "lot-for-lot", "all-setups")
    return stopgap and record.stage != last_stage and record.status != "optimal"


def outline_of(
    cases: Sequence[Case], tasks: Sequence[Task], references: dict[str, Reference] | None
) -> Outline:
    return Outline(
        tasks[0].time_limit,
        tasks[0].cores,
        {case.name: Facts.of(case) for case in cases},
        {task.key: (task.instance_name, task.strategy_name, task.seed) for task in tasks},
        references,
    )
