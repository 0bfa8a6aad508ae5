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
    from relaxfix.plant.instance import Instance
    from relaxfix.reports.plan_report import PlanReport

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
    from relaxfix.reports.plan_report import money

    report, stored = _valid(path, member, mapping, no_carryover, plan)
    cost = report.evaluation.objective
    stated = cost if stored.objective is None else stored.objective
    cents = min(0.006, 0.01 * abs(cost))  # a person may have rounded it
    if not math.isclose(stated, cost, rel_tol=1e-6, abs_tol=cents):
        say(f"{plan}: states an objective of {money(stated)}, but costs {money(cost)}")
        raise Exit(1)
    verdict = "is feasible"
    if report.ordered is not None:
        verdict += f" but for the {counted(len(report.late), 'late order')} that it states"
    say(f"{plan}: {verdict}, and costs {money(cost)}\n")
    summary.show_costs(report.evaluation)
    summary.show_late(report.late, most=MOST_SHOWN)
    summary.warn_of_overtime(report.instance, report.evaluation)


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
    report, stored = _valid(path, member, mapping, False, plan, [target])
    if ending == ".html":
        write_report(target, report)
    else:
        from relaxfix.reports.plan_figure import plan_figure, write_figure

        write_figure(target, plan_figure(report, stored.history))
    tell(f"Wrote {out}")


def _valid(
    path: Path,
    member: str | None,
    mapping: Path | None,
    no_carryover: bool,
    plan: Path,
    targets: Sequence[Path] = (),
) -> tuple["PlanReport", "PlanFile"]:
    """Exits with 1, and the list of what is wrong, unless the plan keeps every rule."""
    from relaxfix.formats import plan_json
    from relaxfix.lotsizing.lateness import late_orders
    from relaxfix.plant import checker
    from relaxfix.reports.plan_report import PlanReport

    stored = plan_json.read(plan)
    no_carryover = no_carryover or not stored.carryover_allowed
    instance = options.read_instance(path, member, mapping, no_carryover, targets)
    faults = [str(violation) for violation in checker.check(instance, stored.plan).violations]
    if not faults:
        return PlanReport(instance, stored.plan, late=late_orders(instance, stored.plan)), stored
    if stored.late and (report := _as_late_as_stated(instance, stored)):
        return report, stored
    for key in ("items", "periods"):
        names, ours = getattr(stored.plan, key), getattr(instance, key)
        if names != ours and sorted(names) == sorted(ours):
            faults.insert(0, f"the plan lists the {key} in another order than the instance")
    say(f"{plan}: is not feasible; {counted(len(faults), 'broken rule')}:")
    for fault in faults[:MOST_SHOWN]:
        say(f"  {fault}")
    if len(faults) > MOST_SHOWN:
        say(f"  ... and {len(faults) - MOST_SHOWN} more")
    if stored.late:
        say("The late orders that the file states do not account for this.")
    raise Exit(1)


def _as_late_as_stated(instance: "Instance", stored: "PlanFile") -> "PlanReport | None":
    """For a plan from `--allow-late`. None if it breaks another rule, or is late in another way."""
    from relaxfix.lotsizing.lateness import late_orders, only_lateness, redated
    from relaxfix.plant import checker
    from relaxfix.reports.plan_report import PlanReport

    waiting, plan = only_lateness(instance), stored.plan
    if not checker.check(waiting, plan).feasible:
        return None
    late = late_orders(waiting, plan)
    as_stated = len(late) == len(stored.late) and all(
        math.isclose(order.quantity, stored.late.get((order.item, order.period), 0), rel_tol=1e-6)
        for order in late
    )
    report = PlanReport(redated(instance, plan), plan, late=late, ordered=instance)
    return report if as_stated and report.evaluation.feasible else None
