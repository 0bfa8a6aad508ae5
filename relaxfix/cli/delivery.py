"""Hands over the plan of `solve`: its files, its summary, and a copy elsewhere if those fail."""

import tempfile
from contextlib import suppress
from pathlib import Path

from relaxfix.atomic import write_file
from relaxfix.cli import streams, summary
from relaxfix.cli.terminal import alert, say
from relaxfix.errors import InputError
from relaxfix.reports import plan_files
from relaxfix.reports.plan_report import PlanReport, money, size_of
from relaxfix.strategies.result import Result, plan_file, report_of


def deliver(result: Result, targets: list[Path], as_json: bool, quiet: bool) -> None:
    """Raises `InputError` for the files that failed, after the others have been written."""
    report = report_of(result)
    for_people = [target for target in targets if target.suffix.lower() in plan_files.ENDINGS]
    plan_targets = [target for target in targets if target not in for_people]
    text = plan_file(result) if as_json or plan_targets else ""
    failures = {}
    # The plan file first: it is quick, and all else can be made from it.
    for target in plan_targets + for_people:
        try:
            if target in for_people:
                plan_files.write_report(target, report)
            else:
                write_file(target, text)
        except InputError as error:
            failures[target] = str(error)
        except Exception as error:
            failures[target] = f"{target}: cannot write: {type(error).__name__}: {error}"
    _warn(result, report)
    if as_json:
        print(text, end="")
    else:
        _show(result, report, quiet)
    printed = streams.all_was_printed()
    is_safe = (as_json and printed) or any(target not in failures for target in plan_targets)
    if not is_safe and (failures or streams.output_fault() or (as_json and not printed)):
        rescue(result)
    if failures:
        raise InputError("\n".join(failures.values()))


def rescue(result: Result) -> None:
    """Save the plan file in the first folder that takes it, for its owner's eyes only."""
    text = plan_file(result)
    for folder in (tempfile.gettempdir, Path.home, Path.cwd):
        with suppress(OSError, RuntimeError):  # also where there is no such folder
            handle, name = tempfile.mkstemp(".json", "relaxfix-plan-", folder())
            try:
                with open(handle, "wb") as file:  # noqa: PTH123
                    file.write(text.encode(errors="replace"))
            except OSError:
                Path(name).unlink()
                continue
            alert("saved", f"the plan is in {name}. `solve --start` goes on from that file.")
            return
    alert("warning", "no folder takes the plan file, so it is printed")
    print(text, end="")


def _warn(result: Result, report: PlanReport) -> None:
    if result.interrupted:
        alert("interrupted", "this is the best plan so far")
    if result.fallback:
        alert(
            "warning",
            f"this plan is a fallback ({result.stage}), since {result.strategy} made no better "
            "one of its own. More time may help.",
        )
    summary.warn_of_overtime(report.instance, report.evaluation)
    summary.warn_of_lateness(result.late)


def _show(result: Result, report: PlanReport, quiet: bool) -> None:
    bound = ""
    if result.bound is not None:
        bound = f", lower bound {money(result.bound)}, gap {result.gap:.2%}"
    if not quiet:
        run = f"{result.strategy}, {result.seconds:.1f} s, plan by {result.stage}"
        say(f"{report.instance.name}: {size_of(report.instance)}; {run}")
    say(f"Cost {money(result.objective)} ({result.status}, checked){bound}")
    if result.proven:
        say(f"Proven: {result.proven}.")
    if not quiet:
        say()
        summary.show_plan(report)
