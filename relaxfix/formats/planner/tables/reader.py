"""Reads the planner's tables, a workbook or a folder of files, as an instance."""

from typing import Any

from relaxfix.formats.cells.frames import sheets_of_frames
from relaxfix.formats.cells.sheets import Sheet
from relaxfix.formats.planner.layout import COLUMNS
from relaxfix.formats.planner.mapping import Mapping
from relaxfix.formats.planner.recognise.export import Export
from relaxfix.formats.planner.recognise.finding import export_sheets
from relaxfix.formats.planner.recognise.frame import Frame
from relaxfix.formats.planner.recognise.validity import keep_what_is_valid
from relaxfix.formats.planner.tables import defaults, items, orders, rules
from relaxfix.formats.planner.tables.capacity import Capacity, capacity_span
from relaxfix.formats.planner.tables.components import bill_of_materials
from relaxfix.formats.planner.tables.costs import costs
from relaxfix.formats.planner.tables.routings import Routings
from relaxfix.formats.planner.units.measures import Measures
from relaxfix.formats.planner.units.times import UNIT_NAMES, time_unit
from relaxfix.formats.sources import Source
from relaxfix.plant.instance import Instance, Reading
from relaxfix.plant.limits import check_size


def read(source: Source, mapping: Mapping) -> Instance:
    """Read the tables, and log the record of that, which the instance keeps too."""
    return _read(export_sheets(source, mapping), source.place, source.stem, mapping)


def read_frames(frames: Any, mapping: Mapping) -> Instance:
    first_headers = {name: keys[0] for name, keys in COLUMNS.items()} | {"forecast": "item"}
    return _read(sheets_of_frames(frames, first_headers), "the tables", "tables", mapping)


def _read(sheets: list[Sheet], place: str, name: str, mapping: Mapping) -> Instance:
    export = Export(sheets, place, mapping)
    items.ask_of_shelf_lives(export)
    unit, line = time_unit([*export.tables])
    frame = Frame(export, capacity_span(export))
    check_size(place, *frame.shape, len(export.resources))
    keep_what_is_valid(frame)
    measures = Measures(list(export.items), frame.calendar, unit)
    for cell in export.item_cells("item"):
        measures.declare(*cell)

    given: dict[str, Any] = Capacity(frame, measures).read()
    given["demand"] = orders.demand(frame, measures)
    given["initial_stock"], expiring = items.initial_stock(frame, measures)
    routings = Routings(export, measures)
    given["bom"], started = bill_of_materials(export, measures, routings.started)
    given |= routings.arguments(started) | costs(frame, measures, routings)
    given |= items.item_data(frame, measures)
    given |= orders.open_orders(frame, measures, routings.runs_on)
    given |= rules.plant_rules(frame, measures)
    given["families"] += rules.families(frame, measures)
    is_sold, is_kept = (given[key].any(axis=1) for key in ("demand", "safety_stock"))
    routings.check_purchases(given["bom"], is_sold, is_kept)
    items.ask_of_lead_times(export, given)
    export.questions.raise_any()

    instance = Instance(
        name=name,
        items=list(export.items),
        periods=frame.periods,
        resources=list(export.resources),
        carryover=export.settings.carryover,
        clear_backlog=export.settings.clear_backlog,
        **given,
    )
    instance = defaults.as_a_planner_means_it(instance, expiring, export.settings, export.record)
    orders.ask_of_production_orders(frame, instance)
    export.questions.raise_any()
    _describe_units(export, measures, line)
    export.record.tell(place)
    reading = Reading(export.record.lines(), UNIT_NAMES.get(unit, unit), export.files)
    return instance.replace(reading=reading)


def _describe_units(export: Export, measures: Measures, times: str) -> None:
    amounts = sorted(set(measures.item_units.values()))
    export.record.fact(times + f"; quantities in {', '.join(amounts)}" * bool(amounts))
    if len(currencies := {sign for table in export.tables for sign in table.currencies}) > 1:
        export.record.note(
            "Several currencies are added up as if they were one", *sorted(currencies)
        )
