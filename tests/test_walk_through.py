"""The steps of docs/planners.md, with its own commands and its own mapping."""

import csv
import datetime
import os
import re
import shlex
import shutil

import openpyxl
import pytest

from tests.support import EXAMPLES, cli

TEXT = (EXAMPLES.parent / "docs" / "planners.md").read_text(encoding="utf-8")


def edit(path, change):
    with path.open(encoding="utf-8") as file:
        rows = change(list(csv.reader(file, delimiter=";")))
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows(rows)


def export_again(folder, plan):
    """After a week that went as planned."""
    rows = list(plan["MRP"].values)
    stock = {row[0]: row[4] for row in rows if row[2] == "projected stock"}
    for row in rows:  # the parts that next week's lots use are still on the shelf
        if row[0].startswith("04") and row[2] == "requirements":
            stock[row[0]] += (row[4] or 0) + (row[3] or 0)

    def counted(items):
        return [
            items[0],
            *([*r[:5], f"{stock[r[0]] + 1e-4:.4f}".replace(".", ","), *r[6:]] for r in items[1:]),
        ]

    def still_open(orders):
        monday, due = datetime.datetime(2027, 1, 11), datetime.datetime.strptime
        return orders[:4] + [row for row in orders[4:-1] if due(row[3], "%d.%m.%Y") >= monday]

    edit(folder / "Item master.csv", counted)
    edit(folder / "Sales orders.csv", still_open)


def test_from_an_export_to_orders_and_to_next_weeks_replan(tmp_path):
    def run(command):
        arguments = shlex.split(command)[1:] + ["--time-limit", "2"] * ("solve" in command)
        return cli(*arguments, cwd=tmp_path)

    asks, reads, solves, replans = re.findall(r"^(?:\$ )?(relaxfix .*)", TEXT, re.MULTILINE)
    for week in ("week1", "week2"):
        shutil.copytree(EXAMPLES / "export", tmp_path / week)
    assert run(asks).stderr.replace(os.sep, "/") in TEXT
    mapping = re.search(r"```yaml\n(.*?)```", TEXT, re.DOTALL)[1]
    (tmp_path / "erp.yaml").write_text(mapping)
    assert "8 periods of a week, 2027-01-04 to 2027-02-22" in run(reads).stderr
    assert run(solves).returncode == 0
    plan = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert "Flour" in {row[3] for row in plan["purchases"].values}
    assert "Left out as a total: Sales orders, row 44" in [
        row[0] for row in plan["what was read"].values
    ]
    assert "Gift tin, assorted" in (tmp_path / "plan.html").read_text(encoding="utf-8")

    export_again(tmp_path / "week2", plan)
    (tmp_path / "erp.yaml").write_text(mapping.replace("2027-01-04", "2027-01-11"))
    done = run(replans)
    assert done.returncode == 0, done.stderr
    following = openpyxl.load_workbook(tmp_path / "next.xlsx")
    held, planned = (
        [row[c] for row in book["lots"].values] for book, c in ((following, 1), (plan, 2))
    )
    assert (held[0], held[1:]) == ("2027-01-11", pytest.approx(planned[1:]))
    assert "changes" in following.sheetnames
