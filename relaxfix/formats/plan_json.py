"""The plan file."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from relaxfix.errors import InputError
from relaxfix.formats import json_file
from relaxfix.formats.text import decode, read_bytes
from relaxfix.plant.checker import check
from relaxfix.plant.instance import Instance
from relaxfix.plant.plan import Plan

VERSION = 1


class Step(json_file.Record):
    seconds: float
    objective: float
    stage: str


class LateOrder(json_file.Record):
    item: str
    period: str
    quantity: float


class Stored(json_file.Record):
    """The keys that are read again. `Plan` checks the tables."""

    production: Any
    setup: Any
    carryover: Any
    items: tuple[str, ...] = ()
    periods: tuple[str, ...] = ()
    objective: float | None = None
    carryover_allowed: bool | None = None
    history: tuple[Step, ...] = ()
    late: tuple[LateOrder, ...] | None = None


@dataclass(frozen=True)
class PlanFile:
    """What a plan file states. Only its three tables are required."""

    plan: Plan
    objective: float | None
    carryover_allowed: bool
    history: list[tuple[float, float, str]]
    late: dict[tuple[str, str], float]  # the quantity, by item and period


def read_plan(path: str | Path) -> Plan:
    """The plan in a JSON plan file. `relaxfix.check` says whether it fits an instance."""
    return read(Path(path)).plan


def read(path: Path) -> PlanFile:
    place = str(path)
    if path.suffix.lower() in (".xlsx", ".csv"):
        raise InputError(
            f"{place}: is for people to read; expected a plan saved with --out PLAN.json"
        )
    content = json_file.parse(decode(read_bytes(path), place), place, VERSION)
    if "production" not in content:
        raise InputError(f"{place}: is no plan file; it lacks production")
    stored = json_file.validated(Stored, content, place)
    try:
        plan = Plan(stored.production, stored.setup, stored.carryover, stored.items, stored.periods)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    history = [(step.seconds, step.objective, step.stage) for step in stored.history]
    late = {(order.item, order.period): order.quantity for order in stored.late or ()}
    return PlanFile(plan, stored.objective, stored.carryover_allowed is not False, history, late)


def dump(
    instance: Instance,
    plan: Plan,
    run: Mapping[str, Any],
    history: Iterable[tuple[float, float, str]],
) -> str:
    """`run` has the keys that say how the plan was made."""
    evaluation = check(instance, plan)
    return json_file.dump(
        {
            "format_version": VERSION,
            "instance": instance.name,
            "objective": evaluation.objective,
            **{f"{k.replace(' ', '_')}_cost": float(v.sum()) for k, v in evaluation.costs.items()},
            **run,
            "carryover_allowed": instance.carryover,
            "items": list(instance.items),
            "periods": list(instance.periods),
            "production": plan.production.tolist(),
            "setup": plan.setup.astype(int).tolist(),
            "carryover": plan.carryover.astype(int).tolist(),
            "history": [
                {"seconds": round(seconds, 4), "objective": objective, "stage": stage}
                for seconds, objective, stage in history
            ],
        }
    )
