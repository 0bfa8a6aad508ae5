"""What a run found."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from relaxfix.atomic import file_path, refuse_overwriting, write_file
from relaxfix.errors import InputError, unknown
from relaxfix.formats import plan_json
from relaxfix.formats.text import counted, printable
from relaxfix.lotsizing.lateness import LateOrder
from relaxfix.lotsizing.replanning import Change
from relaxfix.plant.instance import Instance
from relaxfix.plant.plan import Plan
from relaxfix.search.record import Improvement

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from relaxfix.reports.plan_report import PlanReport

TABLES = (
    *("orders", "purchases", "late orders", "changes", "history"),
    *("lots", "setups", "stock", "backlog", "load", "capacity", "overtime", "cost"),
)


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """What a run found. It prints as a short summary.

    Attributes:
        objective: the cost, as the checker computes it.
        bound: proven for the whole problem, or None. On a model that maximises, an upper bound.
        status: "optimal" only if the bound proves it.
        proven: where `allow_late` has made orders late, there is no bound; this then says in
            words what is proven of the lateness and the cost. Otherwise it is empty.
        plan: None from `solve_model`, which loads the solution into the model instead.
        history: (seconds, objective, stage) for each improvement.
        seconds: the wall time that the run took.
        strategy: its name.
        seed: of its random choices.
        fallback: the strategy's method made no plan of its own, or none better than a stopgap
            such as lot-for-lot. `stage` says which.
        interrupted: the run was ended by Ctrl-C.
        warnings: what the run has logged about its solver and its proofs.
        instance: as it was planned: with the frozen lots firm, and under `allow_late` with the
            late orders due when they are delivered. The cost is this one's.
        ordered: where orders were moved so, the instance with their own dates; otherwise None.
        late: the orders that are not delivered in their period.
        changes: the orders that differ from the `start` plan; None if there was none.
        statistics: counts of work done, for profiling. Their keys may change.
    """

    objective: float
    bound: float | None
    status: Literal["optimal", "feasible"]
    plan: Plan | None
    history: tuple[Improvement, ...]
    seconds: float
    strategy: str
    seed: int
    interrupted: bool
    statistics: Mapping[str, float]
    fallback: bool = False
    warnings: tuple[str, ...] = ()
    instance: Instance | None = None
    ordered: Instance | None = None
    proven: str = ""
    late: tuple[LateOrder, ...] = ()
    changes: tuple[Change, ...] | None = None

    @property
    def stage(self) -> str:
        """The stage that made the plan; "start" if it is the one that was given."""
        return self.history[-1].stage

    @property
    def lower_bound(self) -> float | None:
        """The bound, if it is one from below."""
        return self.bound if self.bound is not None and self.bound <= self.objective else None

    @property
    def gap(self) -> float | None:
        """How far the optimum may be from the objective, as a share of the objective."""
        if self.bound is None:
            return None
        if self.objective == 0:
            return 0.0 if self.status == "optimal" else math.inf
        return abs((self.objective - self.bound) / self.objective)

    def table(self, name: str) -> "DataFrame":
        """A pandas table under the instance's names, as the plan's workbook has it.

        Args:
            name: "orders", "purchases", "late orders", "changes" and "history" are lists.
                "lots", "setups", "stock" and "backlog" are items × periods; "load", "capacity" and
                "overtime" are resources × periods; and "cost" is its kinds × periods.
        """
        from relaxfix.reports.plan_frames import frame, plan_frame

        if name not in TABLES:
            raise InputError(unknown("table", name, TABLES))
        if name == "history":
            return frame([list(Improvement._fields), *map(list, self.history)])
        return plan_frame(report_of(self), name)

    def plot(self) -> "Figure":
        """The load, the stock and the search as a matplotlib figure, which a notebook shows.

        From `solve_model`, it has the search alone.
        """
        from relaxfix.reports.plan_figure import plan_figure, search_figure

        if self.instance is None or self.plan is None:
            return search_figure(self.history)
        return plan_figure(report_of(self), self.history)

    def save(self, path: str | Path) -> None:
        """Write the plan whole, or not at all. It replaces any file but the instance's own.

        Args:
            path: ends in .xlsx, .html, .csv or .json, as with `solve --out`; or in .png, .svg or
                .pdf for the picture. `read_plan` reads the .json file back.
        """
        from relaxfix.reports.plan_files import ENDINGS, PICTURES, write_report

        path = file_path(path)
        if self.instance is not None:
            refuse_overwriting(self.instance.reading.files, [path])
        if (ending := path.suffix.lower()) == ".json":
            write_file(path, plan_file(self))
        elif ending in ENDINGS:
            write_report(path, report_of(self))
        elif ending in PICTURES:
            from relaxfix.reports.plan_figure import write_figure

            write_figure(path, self.plot())
        else:
            raise InputError(f"{path}: end the name in .json, {', '.join(ENDINGS + PICTURES)}")

    def __repr__(self) -> str:
        from relaxfix.reports.plan_report import money, size_of

        lines = {"objective": f"{money(self.objective)} ({self.status})"}
        if self.bound is not None:
            side = "upper" if self.lower_bound is None else "lower"
            lines[f"{side} bound"] = f"{money(self.bound)} (gap {self.gap:.2%})"
        lines["made by"] = _made_by(self)
        lines["run"] = f"{self.strategy}, seed {self.seed}, {self.seconds:.1f} s"
        lines["run"] += ", interrupted" * self.interrupted
        title = "Result"
        if self.instance is not None and self.plan is not None:
            title += f" for {self.instance.name}: {size_of(self.instance)}"
            if (checked := report_of(self).evaluation).has_overtime:
                lines["overtime"] = f"costs {money(checked.overtime_cost)}"
        if self.late:
            lines["late"] = counted(len(self.late), "order")
        if self.proven:
            lines["proven"] = self.proven
        if self.changes is not None:
            lines["changed"] = counted(len(self.changes), "order")
        rows = [*lines.items(), *(("warning", warning) for warning in self.warnings)]
        return printable("\n".join([title, *(f"  {name:<13}{text}" for name, text in rows)]))


def _made_by(result: Result) -> str:
    return result.stage + " (a fallback)" * result.fallback


def report_of(result: Result) -> "PlanReport":
    from relaxfix.reports.plan_report import PlanReport

    if result.instance is None or result.plan is None:
        raise InputError("this result has no plan: `solve_model` loads its solution into the model")
    facts = {
        "status": result.status,
        "lower bound": result.lower_bound,
        "strategy": result.strategy,
        "made by": _made_by(result),
        **({"proven": result.proven} if result.proven else {}),
    }
    return PlanReport(
        result.instance, result.plan, facts, result.late, result.changes, result.ordered
    )


def plan_file(result: Result) -> str:
    """The text of the result's JSON plan file."""
    report = report_of(result)
    keys = ("lower_bound", "status", "strategy", "stage", "fallback", "seed")
    run = {key: getattr(result, key) for key in keys} | {"seconds": round(result.seconds, 3)}
    run |= {"proven": result.proven} if result.proven else {}
    run |= {"warnings": list(result.warnings)} if result.warnings else {}
    run |= {"late": list(map(vars, result.late))} if result.late else {}
    run |= {} if result.changes is None else {"changes": list(map(vars, result.changes))}
    return plan_json.dump(report.instance, report.plan, run, result.history)
