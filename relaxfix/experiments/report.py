"""Writes a study's page, tables and figures."""

import json
from collections.abc import Callable
from pathlib import Path

from relaxfix.atomic import write_file
from relaxfix.experiments import figures, tables
from relaxfix.experiments.analysis import Analysis
from relaxfix.experiments.latex import latex
from relaxfix.reports import canvas, pages

FIGURE_FORMATS = ("pdf", "png", "svg")


def write_report(
    folder: Path, analysis: Analysis, write: Callable[[Path, bytes | str], None] = write_file
) -> None:
    made = {
        "summary": tables.summary_table(analysis),
        "instances": tables.instance_table(analysis),
        "tests": tables.tests_table(analysis),
        "size": tables.by_size(analysis),
        "capacity": tables.by_capacity_use(analysis),
        "stages": tables.stage_table(analysis),
    }
    title = folder.resolve().name
    for name, table in made.items():
        place = folder if name == "summary" else folder / "tables"
        write(place / f"{name}.md", table.markdown())
        write(place / f"{name}.tex", latex(table, f"{title} {name}"))
    images = {}
    for name, figure in figures.figures(analysis).items():
        drawn = {ending: canvas.render(figure, ending, 300) for ending in FIGURE_FORMATS}
        images[name] = canvas.data_address(drawn["svg"])
        for ending, content in drawn.items():
            write(folder / "figures" / f"{name}.{ending}", content)
    machines = {json.dumps(run.record.environment): run.record.environment for run in analysis.runs}
    page = pages.page(
        "report.html",
        title=title,
        base=analysis.base_name,
        notes=list(analysis.notes()),
        tables=made | {"failures": tables.failure_table(analysis)},
        images=images,
        machines=[machine for machine in machines.values() if machine],
    )
    write(folder / "report.html", page)
