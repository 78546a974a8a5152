"""What only a dated plan has: vehicles, their nights, bookings and the stock in the end."""

from collections import Counter
from datetime import datetime, time, timedelta

from rotplan.model.problem import Problem
from rotplan.report.tables.table import Column, Row, Table, table
from rotplan.report.text import clock, date_name
from rotplan.report.views.overview import Overview
from rotplan.report.views.vehicles import NIGHT, Unit

VEHICLE, UNIT_TYPE = Column("Vehicle"), Column("Unit type")


def instant(problem: Problem, minute: int) -> datetime:
    assert problem.horizon
    return datetime.combine(problem.horizon.first, time()) + timedelta(minutes=int(minute))


def vehicles(view: Overview) -> Table:
    columns = (
        VEHICLE,
        UNIT_TYPE,
        Column("Rotation", "id"),
        Column("Begins at"),
        Column("First leaves", "instant"),
        Column("Ends at"),
        Column("Last arrives", "instant"),
        Column("Days with trips", "whole"),
        Column("Trips", "whole"),
        Column("Empty runs", "whole"),
        Column("Maintenance visits", "whole"),
        Column("km", "whole"),
        Column("Running hours", "duration"),
        Column("Remark", optional=True),
    )
    rows = [_vehicle_row(view, unit) for unit in view.units]
    total = ("Total", *[None] * 7, *(sum(row[place] for row in rows) for place in range(8, 13)), None)
    note = "Each unit, and what it does on all the dates."
    if not view.problem.vehicles:
        note += " The input names no vehicles, so these names are made up."
    return table("Vehicles", note, columns, rows, total)


def _vehicle_row(view: Overview, unit: Unit) -> Row:
    kinds, moves = (
        Counter(leg.kind for leg in unit.legs),
        [leg for leg in unit.legs if leg.kind != "maintenance"],
    )
    first, last = (
        (instant(view.problem, at) for at in (moves[0].start, moves[-1].end)) if moves else (None, None)
    )
    return (
        *(unit.name, unit.unit_type, None if unit.rotation is None else unit.rotation + 1),
        *(unit.origin, first, unit.destination, last),
        len({leg.day for leg in moves if leg.kind == "trip"}),
        *(kinds["trip"], kinds["empty"], kinds["maintenance"]),
        *(sum(leg.km for leg in moves), sum(leg.end - leg.start for leg in moves)),
        ", ".join(["idle"] * (not unit.legs) + ["booked"] * bool(unit.bookings)),
    )


def nights(view: Overview) -> Table:
    horizon = view.problem.horizon
    assert horizon
    days = range(horizon.days)
    titles = (date_name(horizon.date(day)) + " holiday" * (day in horizon.holidays) for day in days)
    rows = ((unit.name, *map(unit.night, days)) for unit in view.units)
    note = f"Where each unit is at {clock(NIGHT)} in the night after each date."
    if not view.problem.vehicles:
        note += " A blank is before its first trip."
    return table("Nights", note, (VEHICLE, *map(Column, titles)), rows)


def bookings(view: Overview) -> Table:
    columns = (
        VEHICLE,
        Column("Station"),
        Column("From", "instant"),
        Column("Until", "instant"),
        Column("In by", optional=True),
        Column("Out by", optional=True),
        Column("Kept"),
    )
    rows = []
    for unit in view.units:
        moves = [leg for leg in unit.legs if leg.kind != "maintenance"] if unit.bookings else []
        for booking in unit.bookings:
            came = next((leg for leg in reversed(moves) if leg.start < booking.end), None)
            goes = next((leg for leg in moves if leg.start >= booking.end), None)
            station, since = (came.destination, came.end) if came else (unit.origin, booking.start)
            rows.append(
                (
                    *(unit.name, booking.station),
                    *(instant(view.problem, minute) for minute in (booking.start, booking.end)),
                    *(came and came.train, goes and goes.train),
                    "yes" if station == booking.station and since <= booking.start else "NO",
                )
            )
    return table("Bookings", "When a vehicle must stand at a station, and its trains.", columns, rows)


def end_stock(view: Overview) -> Table:
    columns = (
        Column("Station"),
        UNIT_TYPE,
        Column("Units wanted", "whole"),
        Column("Units there", "whole"),
        Column("Units missing", "whole"),
        Column("Kept"),
    )
    there = Counter((unit.destination, kind) for unit in view.units for kind in (unit.unit_type, None))
    rows = (
        (row.station, row.unit_type or "any", row.units, found, missing, "NO" if missing else "yes")
        for row in view.problem.end_stock
        for found in [there[row.station, row.unit_type]]
        for missing in [max(row.units - found, 0)]
    )
    return table("End stock", "The units that are to stand at each station in the end.", columns, rows)
