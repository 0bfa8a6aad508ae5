"""A plan's tables as pandas data frames, with the headers of its workbook."""

from typing import TYPE_CHECKING, Any

from relaxfix.formats.cells.sheets import Rows
from relaxfix.reports.plan_report import PlanReport
from relaxfix.reports.plan_tables import LISTS, period_tables

if TYPE_CHECKING:
    from pandas import DataFrame


def plan_frame(report: PlanReport, name: str) -> "DataFrame":
    if name in LISTS:
        return frame(LISTS[name](report))
    (kind, *periods), *rows = period_tables(report, every=True)[name]
    pandas, count = _pandas(), report.instance.n_periods  # the rest is a total
    return pandas.DataFrame(
        [row[1 : 1 + count] for row in rows],
        index=pandas.Index([row[0] for row in rows], name=kind),
        columns=pandas.Index(periods[:count], name="period"),
    )


def frame(rows: Rows) -> "DataFrame":
    return _pandas().DataFrame(rows[1:], columns=rows[0])


def _pandas() -> Any:
    try:
        import pandas
    except ImportError:
        raise ImportError("tables need pandas: pip install pandas") from None
    return pandas
