"""Reading a large export, and opening a large plan's page: python benchmarks/exports.py

The peer of the reading is the time that the file's cells alone take, by calamine or by `csv`.
"""

import csv
import datetime
import logging
import random
import shutil
import tempfile
import time
from pathlib import Path

import xlsxwriter
from common import print_table
from playwright.sync_api import sync_playwright
from python_calamine import CalamineWorkbook

import relaxfix
from relaxfix.lotsizing.mrp import lot_for_lot
from relaxfix.reports.plan_files import write_report
from relaxfix.reports.plan_report import PlanReport


def export(lines, count):
    """Orders by day over a year, for items of which each has a routing and most a component."""
    rng, first = random.Random(0), datetime.date(2027, 1, 4)
    items, lines_of = [f"{j:06}" for j in range(count)], range(40)
    orders = (
        [n, f"Customer {n % 300}", rng.choice(items), first + datetime.timedelta(n % 364), n % 1500]
        for n in range(lines)
    )
    return {
        "Items": [["Item no", "Description", "Holding cost", "Setup cost", "Lead time (days)"]]
        + [[item, f"Part {item}", 0.5, 200, 7] for item in items],
        "Sales orders": [["Order", "Customer", "Item no", "Due date", "Open qty"], *orders],
        "BOM": [["Parent", "Component", "Qty per"]]
        + [[items[j // 2], items[j], 2] for j in range(2, count)],
        "Routings": [["Item no", "Work centre", "Run time (min)", "Setup (h)"]]
        + [[item, f"Line {rng.choice(lines_of)}", 1.5, 2] for item in items],
        "Capacity": [["Work centre", "Hours per week"], *([f"Line {m}", 120] for m in lines_of)],
    }


def as_workbook(tables, folder):
    options = {"default_date_format": "dd.mm.yyyy"}
    with xlsxwriter.Workbook(path := folder / "export.xlsx", options) as book:
        for name, rows in tables.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                sheet.write_row(r, 0, row)

    def cells():
        book = CalamineWorkbook.from_path(path)
        return [
            book.get_sheet_by_name(name, load_merged_cells=False).to_python() for name in tables
        ]

    return path, cells


def as_folder(tables, folder):
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    return folder, lambda: [list(csv.reader(p.read_text().splitlines())) for p in folder.iterdir()]


def seconds(action, *arguments):
    """The median of three."""

    def once():
        began = time.perf_counter()
        action(*arguments)
        return time.perf_counter() - began

    return f"{sorted(once() for _ in range(3))[1]:.2f}"


def read(path):
    """Its items are both sold and used, and only their parents wait for the lead time."""
    return relaxfix.read(path, mapping={"settings": {"lead time for customers": "no"}})


def reading():
    for save in (as_workbook, as_folder):
        for lines, count in ((200_000, 2000), (20_000, 200)):
            with tempfile.TemporaryDirectory() as folder:
                path, cells = save(export(lines, count), Path(folder))
                assert read(path).demand.sum() == sum(n % 1500 for n in range(lines))
                times = seconds(read, path), seconds(cells)
                yield [save.__name__[3:], f"{lines:,}", f"{count:,}", *times]


def showing(page, count, folder):
    plant = relaxfix.generate(items=count, periods=52, resources=count // 25)
    report = PlanReport(plant, lot_for_lot(plant.plant))
    written = [seconds(write_report, folder / name, report) for name in ("p.xlsx", "p.html")]

    def search():
        page.fill("#search", plant.items[-1])
        page.press("#search", "Enter")
        page.wait_for_selector("#curve svg")

    opened = seconds(page.goto, (folder / "p.html").as_uri())
    size = (folder / "p.html").stat().st_size / 1e6
    return [f"{count:,}", *written, f"{size:.1f}", opened, seconds(search)]


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    print_table(["form", "order lines", "items", "read (s)", "cells alone (s)"], reading())
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as scratch:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        header = ["items", "write .xlsx (s)", "write .html (s)", "MB", "open (s)", "search (s)"]
        print_table(header, (showing(tab, count, Path(scratch)) for count in (100, 1000)))
