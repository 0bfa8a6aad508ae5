"""Random plants, written in random mixes of the forms that systems use, read back the same."""

import csv
import datetime
import os
import random

import numpy as np
import openpyxl
import pytest

import relaxfix

CASES = int(os.environ.get("RELAXFIX_EXPORT_CASES", 80))
GERMAN = "Januar Februar März April Mai Juni Juli August September Oktober November Dezember"
# For each column: its plain header, two as systems word it, and one that needs a mapping.
HEADERS = {
    "item": ("Material No.", "PartNumber", "Artikel"),
    "description": ("Item description", "Short text", "Bezeichnung"),
    "holding cost": ("Carrying cost", "HOLDING_COST", "Lagerkostensatz"),
    "setup cost": ("Changeover cost", "Set-up cost", "Rüstkosten"),
    "initial stock": ("Qty on hand", "Current stock", "Bestand"),
    "lead time": ("LT", "Planned lead time", "Vorlauf"),
    "parent": ("Parent item", "Assembly", "Kopf"),
    "component": ("Component no", "Child part", "Komponente"),
    "quantity": ("Qty per", "Component qty", "Menge"),
    "resource": ("Work Centre", "Machine ID", "Arbeitsplatz"),
    "unit time": ("Cycle time", "Run time per unit", "Stückzeit"),
    "setup time": ("Setup", "Changeover time", "Rüstzeit"),
    "capacity": ("Available", "Available capacity", "Kapazität"),
    "demand": ("Open qty", "Order quantity", "Bedarf"),
    "period": ("Bucket", "Due date", "Termin"),
}
TITLES = {
    "items": ("Item master", "Stamm"),
    "demand": ("Sales forecast", "Aufträge"),
    "bom": ("BOM export", "Stückliste"),
    "routings": ("Routing lines", "Arbeitspläne"),
    "capacity": ("Work centers", "Plätze"),
}


class Money(float):
    pass


def random_plant(rng):
    count, periods, resources = rng.randint(2, 6), rng.randint(2, 14), rng.randint(1, 3)

    def table(rows, columns, *values):
        return np.array([[rng.choice(values) for _ in range(columns)] for _ in range(rows)], float)

    demand = table(count, periods, 0, 0, 40, 950, 1200, 12_500) * table(1, periods, 0, 1, 1)
    demand[0, [0, -1]] += 8  # or the horizon would be shorter
    unit_time = table(resources, count, 0, 0.05, 0.25, 1.5)
    unit_time[:, 0] = 0.5
    capacity = np.repeat(table(resources, 1, 40, 80, 1680), periods, axis=1)
    capacity[0, rng.randrange(periods)] *= rng.choice([0, 0.5, 1])
    return relaxfix.Instance(
        items=[rng.choice([f"00{4711 + j}", f"Pump {j}", f"Öl-{j}"]) for j in range(count)],
        resources=[f"Line {m}" for m in range(resources)],
        demand=demand,
        bom=np.tril(table(count, count, 0, 0, 0.5, 2, 4), -1),
        unit_time=unit_time,
        setup_time=table(resources, count, 0.5, 2) * (unit_time > 0),
        capacity=capacity,
        overtime_limit=np.where(capacity == 0, 0, np.inf),
        holding_cost=table(1, count, 0.5, 1.25)[0],
        setup_cost=table(1, count, 80, 1500)[0],
        initial_stock=table(1, count, 0, 300, 2000)[0],
        lead_time=table(1, count, 0, 1, 2)[0],
    )


class Exporter:
    def __init__(self, rng, plant):
        self.rng, self.plant = rng, plant
        self.mapping = {"sheets": {}, "columns": {}, "settings": {}}
        self.is_monthly, self.has_units = rng.random() < 0.3, rng.random() < 0.7
        self.monday = datetime.date(2025, 10, 6) + datetime.timedelta(7 * rng.randrange(70))
        self.by_day = rng.random() < 0.35
        self.label = rng.choice(self.labellers())

    def start(self, t):
        year, month = divmod(12 * self.monday.year + self.monday.month - 1 + t, 12)
        weekly = self.monday + datetime.timedelta(7 * t)
        return datetime.date(year, month + 1, 1) if self.is_monthly else weekly

    def labellers(self):
        dates = [lambda d: d, "{:%d.%m.%Y}".format, "{:%d %b %Y}".format, "{:%Y/%m/%d}".format]
        if self.by_day:
            return dates
        if self.is_monthly:
            german = lambda d: f"{GERMAN.split()[d.month - 1]} {d.year}"  # noqa: E731
            return ["{:%Y-%m}".format, "{:%b %Y}".format, "{:%m/%Y}".format, german]
        return ["{:%G-W%V}".format, "KW {:%V/%G}".format, "Week {:%V %G}".format]

    def when(self, t):
        days = self.rng.randrange(28 if self.is_monthly else 7) * self.by_day
        return self.label(self.start(t) + datetime.timedelta(days))

    def header(self, key, unit=""):
        text = self.rng.choice([key, *HEADERS[key]])
        if text == HEADERS[key][-1]:
            self.mapping["columns"][text] = key
        return f"{text} ({unit})" if unit else text

    def parts(self, value):
        return [value] if self.rng.random() < 0.7 else [value / 4, 3 * value / 4]

    def items(self):
        plant, days = self.plant, self.has_units * (30 if self.is_monthly else 7)
        keys = "item", "description", "holding cost", "setup cost", "initial stock"
        rows = [[*map(self.header, keys), self.header("lead time", "days" * bool(days)), "Colour"]]
        for j, item in enumerate(plant.items):
            costs = Money(plant.holding_cost[j, 0]), Money(plant.setup_cost[j, 0])
            lead = float(plant.lead_time[j] * (days or 1))
            rows.append([item, f"Text {j}", *costs, plant.initial_stock[j], lead, "red"])
        return rows

    def demand(self):
        plant, rng = self.plant, self.rng
        if self.by_day or rng.random() < 0.5:
            rows = [
                [str(rng.randrange(9000, 9999)), plant.items[j], self.when(t), part]
                for j, t in np.argwhere(plant.demand).tolist()
                for part in self.parts(plant.demand[j, t])
            ]
            rng.shuffle(rows)
            total = [["Total", None, None, plant.demand.sum()]] * rng.randrange(2)
            return [["Order", *map(self.header, ("item", "period", "demand"))], *rows, *total]
        order = np.flatnonzero(plant.demand.any(axis=0) | (rng.random() < 0.5)).tolist()
        if len(set(np.diff(order))) == 1:  # evenly spaced columns would be longer periods
            order = list(range(plant.n_periods))
        rng.shuffle(order)
        table = np.vstack([plant.demand, plant.demand.sum(axis=0)])
        rows = [
            [item, 4.5, *(value or None for value in row[order]), row.sum()]
            for item, row in zip([*plant.items, "Grand Total"], table)
        ]
        header = [self.header("item"), "Price", *map(self.when, order), "Grand Total"]
        return [header, *rows[: len(rows) - rng.randrange(2)]]

    def bom(self):
        plant, per = self.plant, self.rng.choice([1, 1, 100])
        header = [*map(self.header, ("parent", "component")), "Pos"]
        rows = [[*header, self.header("quantity", "per 100" * (per > 1))]]
        for k, j in np.argwhere(plant.bom.toarray().T):
            for part in self.parts(plant.bom[j, k]):
                rows.append([plant.items[k], plant.items[j], str(10 * len(rows)), part * per])
        return rows

    def routings(self):
        plant, per_hour = self.plant, {"": 1, "h": 1, "min": 60, "s": 3600}
        run, setup = (self.rng.choice(["h", "min", "s"]) * self.has_units for _ in range(2))
        times = self.header("unit time", run), self.header("setup time", setup)
        rows = [[*map(self.header, ("item", "resource")), *times]]
        for j, m in np.argwhere(plant.runs_on.T):
            for share in self.parts(1.0):
                hours = (
                    plant.unit_time[m, j] * per_hour[run],
                    plant.setup_time[m, j] * per_hour[setup],
                )
                rows.append([plant.items[j], plant.resources[m], *(share * h for h in hours)])
        return rows

    def capacity(self):
        span = "month" if self.is_monthly else "week"
        if not self.has_units and self.by_day:
            self.mapping["settings"]["period"] = span
        unit = f"h/{span}" * self.has_units
        rows = [[self.header("resource"), "period", self.header("capacity", unit)]]
        for name, hours in zip(self.plant.resources, self.plant.capacity):
            rows.append([name, None, hours.max()])
            rows += [
                [name, self.when(t), hours[t]] for t in np.flatnonzero(hours < hours.max()).tolist()
            ]
        return rows

    def tables(self):
        for name, others in TITLES.items():
            title = self.rng.choice([name, *others])
            if title == others[-1]:
                self.mapping["sheets"][title] = name
            above = self.rng.choice([[], [], [["Report of 4 January"], []], [["Item:", "all"], []]])
            yield name, title, len(above) + 1, above + getattr(self, name)()

    def save_workbook(self, path):
        book = openpyxl.Workbook()
        for name, title, top, rows in self.tables():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append([float(cell) if isinstance(cell, float) else cell for cell in row])
            first = top + 1
            for r in range(top + 2, len(rows) + 2) if name == "bom" else ():
                if r > len(rows) or rows[r - 1][0] != rows[first - 1][0]:
                    sheet.merge_cells(f"A{first}:A{r - 1}")
                    first = r
            sheet.row_dimensions[top + 1].hidden = self.rng.random() < 0.2
        book.save(path := path / "export.xlsx")
        return path

    def save_folder(self, path):
        rng = self.rng
        marks, delimiter = rng.choice([(",.", ","), (".,", ";"), (" ,", "\t"), ("'.", ";")])
        grouping, currency = rng.choice([",", ""]), rng.choice(["{}", "{} €", "${}", "CHF {}"])

        def text(cell):
            if not isinstance(cell, float):
                return cell
            digits = f"{cell:{grouping}.10g}".translate(str.maketrans(",.", marks))
            return currency.format(digits) if isinstance(cell, Money) else digits

        encoding = rng.choice(["utf-8-sig", "cp1252", "utf-16"])
        for _, title, _, rows in self.tables():
            with (path / f"{title}.csv").open("w", encoding=encoding, newline="") as file:
                csv.writer(file, delimiter=delimiter).writerows(map(text, row) for row in rows)
        return path


@pytest.mark.parametrize("seed", range(CASES))
def test_an_export_reads_back(tmp_path, seed):
    rng = random.Random(seed)
    exporter = Exporter(rng, plant := random_plant(rng))
    path = rng.choice([exporter.save_workbook, exporter.save_folder])(tmp_path)
    read = relaxfix.read(path, mapping=exporter.mapping)
    assert (read.items, read.resources) == (plant.items, plant.resources)
    assert read.descriptions == {item: f"Text {j}" for j, item in enumerate(plant.items)}
    assert read.bom.toarray() == pytest.approx(plant.bom.toarray())
    for key in (
        *("demand", "capacity", "overtime_limit", "unit_time", "setup_time"),
        *("holding_cost", "setup_cost", "initial_stock", "lead_time"),
    ):
        assert getattr(read, key) == pytest.approx(getattr(plant, key)), key
