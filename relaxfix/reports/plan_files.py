"""The files for people that a plan is written as."""

from pathlib import Path

from relaxfix.atomic import write_file
from relaxfix.reports.plan_report import PlanReport

ENDINGS = (".xlsx", ".csv", ".html")
PICTURES = (".png", ".svg", ".pdf")


def write_report(path: Path, report: PlanReport) -> None:
    if (ending := path.suffix.lower()) == ".html":
        from relaxfix.reports.plan_page import plan_page

        write_file(path, plan_page(report))
    elif ending == ".xlsx":
        from relaxfix.reports.plan_workbook import plan_workbook

        write_file(path, plan_workbook(report, str(path)))
    else:
        from relaxfix.reports.plan_tables import plan_csv

        write_file(path, plan_csv(report))
