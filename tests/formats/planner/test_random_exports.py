"""Random plants, written in random mixes of the forms that systems use, read back the same."""

import csv
import datetime
import os
import random

import numpy as np
import openpyxl
import pytest

import relaxfix

CASES = int(os.environ.get("RELAXFIX_EXPORT_CASES", 50))
ORDERS = ("demand", "receipts", "production")
GERMAN = "Januar Februar März April Mai Juni Juli August September Oktober November Dezember"
# For each column: its plain header, two as systems word it, and one that needs a mapping.
HEADERS = {
    "item": ("Material No.", "PartNumber", "Nimike"),
    "description": ("Item description", "Short text", "Kuvaus"),
    "holding cost": ("Carrying cost", "HOLDING_COST", "Varastointi"),
    "setup cost": ("Changeover cost", "Rüstkosten", "Asetuskulu"),
    "initial stock": ("Qty on hand", "Current stock", "Saldo"),
    "lead time": ("LT", "Planned lead time", "Toimitusaika"),
    "parent": ("Parent item", "Assembly", "Isä"),
    "component": ("Component no", "Child part", "Osa"),
    "quantity": ("Qty", "Menge", "Määrä"),
    "resource": ("Work Centre", "Machine ID", "Kone"),
    "unit time": ("Cycle time", "Run time per unit", "Yksikköaika"),
    "setup time": ("Setup", "Changeover time", "Asetusaika"),
    "capacity": ("Available", "Available capacity", "Kapasiteetti"),
    "demand": ("Ordered", "Order quantity", "Tarve"),
    "period": ("Bucket", "Due date", "Päivä"),
    "scrap": ("Scrap", "Waste", "Hävikki"),
    "yield": ("Yield", "Expected yield", "Saanto"),
    "price": ("Standard cost", "Valuation rate", "Hinta"),
    "machines": ("No. of machines", "Machine count", "Koneita"),
    "efficiency": ("OEE", "Time efficiency", "Teho"),
}
TITLES = {
    "items": ("Item master", "Nimikkeet"),
    "demand": ("Sales orders", "Tilaukset"),
    "bom": ("BOM export", "Rakenteet"),
    "routings": ("Routing lines", "Reitit"),
    "capacity": ("Work centers", "Koneet"),
    "forecast": ("Sales forecast", "Ennuste"),
    "stock": ("Stock by bin", "Varasto"),
    "receipts": ("Purchase orders", "Ostot"),
    "production": ("Work orders", "Työt"),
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
        overtime_limit=0,
        receipts=table(count, periods, 0, 0, 0, 0, 600),
        firm=table(count, periods, *[np.nan] * 9, 350) * [np.nan, *[1] * (periods - 1)],
        lot_multiple=table(1, count, 0, 1)[0],
        holding_cost=table(1, count, 0.5, 1.25)[0],
        setup_cost=table(1, count, 80, 1500)[0],
        initial_stock=table(1, count, 0, 300, 2000)[0],
        lead_time=table(1, count, 0, 1, 2)[0],
    )


class Exporter:
    def __init__(self, rng, plant):
        self.rng, self.plant = rng, plant
        settings = {"lead time for customers": "no", "surplus": "yes"}
        self.mapping = {"sheets": {}, "columns": {}, "keep": {}, "settings": settings}
        self.has_stock_table, self.has_forecast = rng.random() < 0.5, rng.random() < 0.4
        self.yields = [rng.choice([1, 1, 0.8, 0.5]) for _ in plant.items]
        # In each period, one of the two is the demand, and the other no more.
        share = np.array([[rng.choice([0, 0.5, 1]) for _ in row] for row in plant.demand])
        is_ordered = np.array([[rng.random() < 0.5 for _ in row] for row in plant.demand])
        is_ordered |= not self.has_forecast
        is_ordered[0, [0, -1]] = True
        self.ordered = plant.demand * np.where(is_ordered, 1, share)
        self.foreseen = plant.demand * np.where(is_ordered, share, 1)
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
        dates.append(lambda d: f"{d.day}. {d.month}. {d.year}")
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

    def name(self, j):
        """As another table than the items' has it."""
        return self.rng.choice(["{}", "{}", "[{}] Text"]).format(self.plant.items[j])

    def items(self):
        plant, days = self.plant, self.has_units * (30 if self.is_monthly else 7)
        columns = {
            self.header("item"): plant.items,
            self.header("description"): [f"Text {j}" for j in range(plant.n_items)],
            self.header("setup cost"): map(Money, plant.setup_cost[:, 0]),
            self.header("lead time", "days" * bool(days)): plant.lead_time * float(days or 1),
            self.header("yield", "%"): 100.0 * np.array(self.yields),
            "Colour": ["red"] * plant.n_items,
            "UoM": np.where(plant.lot_multiple[:, 0], "pcs", "kg").tolist(),
        }
        if self.rng.random() < 0.5:
            columns[self.header("holding cost")] = map(Money, plant.holding_cost[:, 0])
        else:
            yearly = plant.holding_cost[:, 0] * (12 if self.is_monthly else 52)
            columns[self.header("price")] = map(Money, 4 * yearly)
            columns["Carrying rate %"] = [25.0] * plant.n_items
        if not self.has_stock_table:
            columns[self.header("initial stock")] = plant.initial_stock
        return [list(columns), *map(list, zip(*columns.values()))]

    def stock(self):
        rows = [[self.header("item"), "Bin", "Status", self.header("initial stock"), "Best before"]]
        for j, amount in enumerate(self.plant.initial_stock):
            rows.append([self.name(j), "A", "Available", amount + 4, datetime.date(2040, 1, 1)])
            rows.append([self.name(j), "B", "Unrestricted", "4-", None])
            rows.append([self.name(j), "C", "Blocked", 70.0, None])
            rows.append([self.name(j), "D", "Available", 90.0, datetime.date(2025, 1, 20)])
        return rows * self.has_stock_table

    def forecast(self):
        labels = [self.label(self.start(t)) for t in range(self.plant.n_periods)]
        rows = [[self.name(j), *row] for j, row in enumerate(self.foreseen)]
        return [[self.header("item"), *labels], *rows] * self.has_forecast

    def receipts(self):
        plant = self.plant
        if self.rng.random() < 0.5:
            return self.orders(plant.receipts, "Received")
        labels = [self.label(self.start(t)) for t in range(plant.n_periods)]
        return [
            [self.header("item"), *labels],
            *([i, *r] for i, r in zip(plant.items, plant.receipts)),
        ]

    def production(self):
        return self.orders(np.nan_to_num(self.plant.firm), "Produced")

    def orders(self, table, done):
        """A list with what is delivered already, and with orders that do not count."""
        rng, has_lines = self.rng, self.rng.random() < 0.3
        ended = rng.choice(["Cancelled", "Draft", "Peruttu"])
        rows = [
            [self.when(t), status, self.name(j), part + delivered, delivered]
            for j, t in np.argwhere(table).tolist()
            for part in self.parts(table[j, t])
            for status, delivered in [("Open", rng.choice([0.0, 16.0])), (ended, 0.0)][
                : rng.randint(1, 2)
            ]
        ]
        if ended == "Peruttu":
            self.mapping["keep"] = {
                name: {"Status": {ended: False}} for name in TITLES if name in ORDERS
            }
        rng.shuffle(rows)
        self.mapping["columns"][done] = "delivered"
        lines = [
            self.header("item"),
            self.header("demand" if done == "Delivered" else "quantity"),
            done,
        ]
        if has_lines:  # one head for all lines of a date and a status
            lines = [
                rng.choice(["{} (Items)", "Order Lines/{}"]).format(text)
                for text in ("Item", "Qty", done)
            ]
            rows.sort(key=str)
        heads = [[f"No. {n}", *row[:2]] for n, row in enumerate(rows)]
        for n in (n for n in range(1, len(rows)) if has_lines and rows[n][:2] == rows[n - 1][:2]):
            heads[n] = [None] * 3
        body = ([*head, *row[2:]] for head, row in zip(heads, rows))
        return [["Order", self.header("period"), "Status", *lines], *body]

    def demand(self):
        plant, rng = self.plant.replace(demand=self.ordered), self.rng
        if self.by_day or rng.random() < 0.4:
            rows = self.orders(plant.demand, "Delivered")
            return rows + [["Total", None, None, None, plant.demand.sum(), None]] * rng.randrange(2)
        if rng.random() < 0.3:
            rows = ([self.when(t), *column] for t, column in enumerate(plant.demand.T))
            return [[self.header("period"), *plant.items], *rows]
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
        plant, rng, per = self.plant, self.rng, self.rng.choice([1, 1, 100])
        good = plant.bom.toarray() * self.yields

        def line(j, k, share=1):
            scrap = 25.0 * ((j + k) % 2)
            return [plant.items[j], per * share * good[j, k] / (1 + scrap / 100), scrap]

        def below(k, depth):
            for j in np.flatnonzero(good[:, k]):
                yield [str(depth), *line(j, k)]
                yield from below(j, depth + 1)

        quantity, scrap = self.header("quantity", "per 100" * (per > 1)), self.header("scrap", "%")
        parents, form = np.flatnonzero(good.any(axis=0)), rng.choice(["flat", "indented", "heads"])
        if form == "indented":
            rows = (
                row for k in parents for row in (["0", plant.items[k], None, None], *below(k, 1))
            )
            return [["Level", self.header("component"), quantity, scrap], *rows]
        if form == "heads":
            marked = map(
                rng.choice(["{} (Items)", "BoM Lines/{}"]).format, ("Item", "Qty", "Scrap %")
            )
            rows = [["Product", "Quantity", "Is Active", *marked]]
            for k, is_active in ((k, a) for k in parents for a in ("0", "1")[rng.randrange(2) :]):
                for n, j in enumerate(np.flatnonzero(good[:, k])):
                    head = [None] * 3 if n else [plant.items[k], float(per), is_active]
                    rows.append(head + line(j, k))
            return rows
        rows = [[*map(self.header, ("parent", "component")), quantity, scrap, "Pos", "Valid to"]]
        for k, j in np.argwhere(good.T):
            ends = [None, datetime.date(2099, 12, 31), datetime.date(2025, 1, 20)]
            for share, end in [*zip(self.parts(1), ends), (7, ends[2])]:
                rows.append([plant.items[k], *line(j, k, share), str(10 * len(rows)), end])
        return rows

    def routings(self):
        plant, per_hour = self.plant, {"": 1, "h": 1, "min": 60, "s": 3600}
        run, setup = (self.rng.choice(["h", "min", "s"]) * self.has_units for _ in range(2))
        times = self.header("unit time", run), self.header("setup time", setup)
        rows = [[*map(self.header, ("item", "resource")), *times]]
        for j, m in np.argwhere(plant.runs_on.T):
            for share in self.parts(1.0):
                hours = (
                    plant.unit_time[m, j] * self.yields[j] * per_hour[run],
                    plant.setup_time[m, j] * per_hour[setup],
                )
                rows.append([plant.items[j], plant.resources[m], *(share * h for h in hours)])
        return rows

    def capacity(self):
        span = "month" if self.is_monthly else "week"
        if not self.has_units and self.by_day:
            self.mapping["settings"]["period"] = span
        unit = f"h/{span}" * self.has_units
        factors = self.header("machines"), self.header("efficiency", "%")
        rows = [[self.header("resource"), "period", self.header("capacity", unit), *factors]]
        for name, hours in zip(self.plant.resources, self.plant.capacity):
            machines, efficiency = self.rng.choice([1.0, 2.0]), self.rng.choice([50.0, 80.0, 100.0])
            each = hours / (machines * efficiency / 100)
            rows.append([name, None, each.max(), machines, efficiency])
            lower = np.flatnonzero(each < each.max()).tolist()
            rows += [[name, self.when(t), each[t], None, None] for t in lower]
        return rows

    def tables(self):
        for name, others in TITLES.items():
            if not (rows := getattr(self, name)()) or (name == "bom" and len(rows) == 1):
                continue
            title = self.rng.choice([name, *others])
            if title == others[-1]:
                self.mapping["sheets"][title] = name
            above = self.rng.choice([[], [], [["Report of 4 January"], []], [["Item:", "all"], []]])
            yield title, len(above) + 1, above + rows

    def save_workbook(self, path):
        book, is_apart = openpyxl.Workbook(), self.rng.random() < 0.25
        for title, top, rows in self.tables():
            book = openpyxl.Workbook() if is_apart else book
            sheet = book.active if is_apart else book.create_sheet(title)
            for row in rows:
                sheet.append([float(cell) if isinstance(cell, float) else cell for cell in row])
            first = top + 1
            for r in range(top + 2, len(rows) + 2) if "Pos" in rows[top - 1] else ():
                if r > len(rows) or rows[r - 1][0] != rows[first - 1][0]:
                    sheet.merge_cells(f"A{first}:A{r - 1}")
                    first = r
            sheet.row_dimensions[top + 1].hidden = self.rng.random() < 0.2
            if is_apart:
                book.save(path / f"{title}.xlsx")
        if not is_apart:
            book.save(path := path / "export.xlsx")
        return path

    def save_folder(self, path):
        rng = self.rng
        marks, delimiter = rng.choice([(",.", ","), (".,", ";"), (" ,", "\t"), ("'.", ";")])
        grouping, currency = rng.choice([",", ""]), rng.choice(["{}", "{} €", "${}", "CHF {}"])

        decimals = set()

        def text(cell):
            if not isinstance(cell, float):
                return cell
            digits = f"{cell:{grouping}.10g}".translate(str.maketrans(",.", marks))
            decimals.add(len(digits.partition(marks[1])[2]))
            return currency.format(digits) if isinstance(cell, Money) else digits

        encoding = rng.choice(["utf-8-sig", "cp1252", "utf-16"])
        for title, _, rows in self.tables():
            with (path / f"{title}.csv").open("w", encoding=encoding, newline="") as file:
                csv.writer(file, delimiter=delimiter).writerows(map(text, row) for row in rows)
        if decimals <= {0, 3}:  # no number shows the mark
            self.mapping["settings"]["decimal mark"] = marks[1]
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
        *("receipts", "firm", "lot_multiple"),
    ):
        assert getattr(read, key) == pytest.approx(getattr(plant, key), nan_ok=True), key
