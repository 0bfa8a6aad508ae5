"""The plan file."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from relaxfix.errors import InputError
from relaxfix.formats import json_file
from relaxfix.formats.text import decode, read_bytes
from relaxfix.lotsizing.checker import check
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.plan import TABLES, Plan

VERSION = 1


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
    if missing := [key for key in TABLES if key not in content]:
        raise InputError(f"{place}: is no plan file; it lacks {', '.join(missing)}")
    names = {k: content[k] for k in ("items", "periods") if isinstance(content.get(k), list)}
    try:
        named: dict[str, Any] = {key: tuple(map(str, given)) for key, given in names.items()}
        plan = Plan(*(content[key] for key in TABLES), **named)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    try:
        stated = None if content.get("objective") is None else float(content["objective"])
        steps = content.get("history", [])
        history = [(float(s["seconds"]), float(s["objective"]), str(s["stage"])) for s in steps]
        orders = content.get("late") or []
        late = {(str(o["item"]), str(o["period"])): float(o["quantity"]) for o in orders}
    except (TypeError, ValueError, KeyError, OverflowError):
        cause = "objective, history or late is not as relaxfix writes it"
        raise InputError(f"{place}: {cause}") from None
    return PlanFile(plan, stated, content.get("carryover_allowed") is not False, history, late)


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
