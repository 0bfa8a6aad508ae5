"""The commands on a stored plan: `check` and `plot`."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from relaxfix.atomic import file_path, refuse_overwriting
from relaxfix.cli import options
from relaxfix.cli.terminal import say, tell
from relaxfix.errors import InputError
from relaxfix.formats.text import counted

if TYPE_CHECKING:
    from relaxfix.formats.plan_json import PlanFile
    from relaxfix.lotsizing.instance import Instance

MOST_SHOWN = 50


def check(
    path: options.InstancePath,
    plan: options.PlanPath,
    no_carryover: options.NoCarryover = False,
    member: options.Member = None,
    mapping: options.MappingPath = None,
) -> None:
    """Check a plan against every rule, without a solver, and recompute its cost."""
    from relaxfix.cli import summary
    from relaxfix.lotsizing import checker
    from relaxfix.lotsizing.lateness import late_orders
    from relaxfix.reports.plan_report import money

    instance, stored = _valid(path, member, mapping, no_carryover, plan)
    evaluation = checker.check(instance, stored.plan)
    cost = evaluation.objective
    stated = cost if stored.objective is None else stored.objective
    cents = min(0.006, 0.01 * abs(cost))  # a person may have rounded it
    if not math.isclose(stated, cost, rel_tol=1e-6, abs_tol=cents):
        say(f"{plan}: states an objective of {money(stated)}, but costs {money(cost)}")
        raise Exit(1)
    say(f"{plan}: is feasible, and costs {money(cost)}\n")
    summary.show_costs(evaluation)
    summary.show_late(late_orders(instance, stored.plan), most=MOST_SHOWN)
    summary.warn_of_overtime(instance, evaluation)


def plot(
    path: options.InstancePath,
    plan: options.PlanPath,
    out: Annotated[
        str, Option(metavar="FILE", help="A .png, .svg, .pdf or .html file.")
    ] = "plan.html",
    member: options.Member = None,
    mapping: options.MappingPath = None,
) -> None:
    """Show a stored plan: as a page with its orders, or as a picture of its load and stock."""
    from relaxfix.reports.plan_files import PICTURES, write_report

    target = file_path(out)
    if (ending := target.suffix.lower()) not in (*PICTURES, ".html"):
        raise InputError(f"{target}: the name must end in .png, .svg, .pdf or .html")
    refuse_overwriting([plan], [target])
    instance, stored = _valid(path, member, mapping, False, plan, [target])
    if ending == ".html":
        from relaxfix.lotsizing.lateness import late_orders
        from relaxfix.reports.plan_report import PlanReport

        late = late_orders(instance, stored.plan)
        write_report(target, PlanReport(instance, stored.plan, late=late))
    else:
        from relaxfix.reports.plan_figure import plan_figure, write_figure

        write_figure(target, plan_figure(instance, stored.plan, stored.history))
    tell(f"Wrote {out}")


def _valid(
    path: Path,
    member: str | None,
    mapping: Path | None,
    no_carryover: bool,
    plan: Path,
    targets: Sequence[Path] = (),
) -> tuple["Instance", "PlanFile"]:
    """Exits with 1, and the list of what is wrong, unless the plan keeps every rule."""
    from relaxfix.formats import plan_json
    from relaxfix.lotsizing import checker

    stored = plan_json.read(plan)
    no_carryover = no_carryover or not stored.carryover_allowed
    instance = options.read_instance(path, member, mapping, no_carryover, targets)
    faults = [str(violation) for violation in checker.check(instance, stored.plan).violations]
    for key in ("items", "periods"):
        names, ours = getattr(stored.plan, key), getattr(instance, key)
        if faults and names != ours and sorted(names) == sorted(ours):
            faults.insert(0, f"the plan lists the {key} in another order than the instance")
    if not faults:
        return instance, stored
    say(f"{plan}: is not feasible; {counted(len(faults), 'broken rule')}:")
    for fault in faults[:MOST_SHOWN]:
        say(f"  {fault}")
    if len(faults) > MOST_SHOWN:
        say(f"  ... and {len(faults) - MOST_SHOWN} more")
    raise Exit(1)
