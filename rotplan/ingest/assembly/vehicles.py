"""The units that exist, their bookings, and the stock that is wanted in the end."""

import datetime as dt
from dataclasses import replace
from itertools import pairwise

from rotplan.ingest import limits
from rotplan.ingest.assembly.context import Context, Names, shown
from rotplan.ingest.assembly.coupled_vehicles import with_groups
from rotplan.ingest.assembly.fleet import Fleet
from rotplan.ingest.calendar import moment_text, span_text
from rotplan.ingest.faults import listing, quote
from rotplan.ingest.tables.table import Table
from rotplan.model.dated import Booking, EndStock, Horizon, Vehicle
from rotplan.model.problem import DAY


def _minute(horizon: Horizon, stamp: tuple[dt.date, int | None, bool]) -> int:
    return (stamp[0] - horizon.first).days * DAY + (stamp[1] or 0)


def read_vehicles(
    context: Context, horizon: Horizon, stations: Names, fleet: Fleet
) -> tuple[tuple[Vehicle, ...], Names]:
    lost = context.unreadable("vehicles", "vehicle")
    names = Names("vehicle", "Or add it to the table vehicles.", context.faults, alike=True, lenient=lost)
    table = context.given("vehicles")
    if not table:
        if "vehicles" in context.tables and context.config.input.vehicles:
            text = "there are no vehicles in it, so units may begin anywhere, in any number."
            context.faults.warn(context.tables["vehicles"].origin, text)
        context.defaults.append("vehicles: each unit begins at its first run")
        return (), names
    for key, limit in (("km_since_visit", "max_km"), ("days_since_visit", "max_days")):
        if any(getattr(unit, limit) for unit in fleet.unit_types):
            context.fill(table, key, 0)
    rows: dict[str, tuple[int, Vehicle]] = {}
    for row, record in context.named_records(table, "vehicle", names, limits.VEHICLES):
        unit_type = fleet.type_names.use(record.get("unit_type"), table, row, "unit_type")
        station = stations.use(record.get("station"), table, row, "station")
        ready = max(_minute(horizon, record["ready"]), 0) if "ready" in record else 0
        if ready >= horizon.days * DAY:
            text = (
                f"vehicle {quote(record['vehicle'])} is ready only on {moment_text(horizon, ready)}, after "
                f"the horizon, {span_text(horizon)}. Check the date."
            )
            context.faults.warn(table.at(row, "ready"), text, "vehicles that are ready after the horizon")
        if unit_type and station:
            given = {key: record[key] for key in record.keys() - {"vehicle", "unit_type", "station", "ready"}}
            rows[record["vehicle"]] = row, Vehicle(record["vehicle"], unit_type, station, ready, **given)
    vehicles = with_groups(context, table, rows, names, fleet.formations)
    _warn_of_fleet(context, table, rows, fleet)
    return vehicles, names


def _warn_of_fleet(
    context: Context, table: Table, rows: dict[str, tuple[int, Vehicle]], fleet: Fleet
) -> None:
    types = {unit.name: unit for unit in fleet.unit_types}
    for row, vehicle in rows.values():
        for key, limit in (("km_since_visit", "max_km"), ("days_since_visit", "max_days")):
            most = getattr(types.get(vehicle.unit_type), limit, None)
            if most and getattr(vehicle, key) > most:
                text = (
                    f"vehicle {quote(vehicle.name)} is overdue: {shown(getattr(vehicle, key))} is over its "
                    f"type's {limit} of {shown(most)}. Check the figure."
                )
                context.faults.warn(table.at(row, key), text, "overdue vehicles")
    present = {vehicle.unit_type for _, vehicle in rows.values()}
    if absent := [name for name, unit in types.items() if name not in present and unit.available != 0]:
        context.faults.warn(table.origin, f"no vehicle is of type {listing(absent)}, so none can be used.")


def read_end_stock(context: Context, stations: Names, unit_types: Names) -> tuple[EndStock, ...]:
    table = context.given("end_stock")
    if not table:
        return ()
    rows: dict[tuple[str, str | None], tuple[int, EndStock]] = {}
    for row, record in table.records():
        station = stations.use(record.get("station"), table, row, "station")
        unit_type = unit_types.use(record.get("unit_type"), table, row, "unit_type")
        if not station or "units" not in record or (unit_type is None and "unit_type" in record):
            continue
        first, _ = rows.setdefault(
            (station, unit_type), (row, EndStock(station, int(record["units"]), unit_type))
        )
        if first != row:
            text = f"the stock at {quote(station)} is also in {table.cite(first)}. Make them one row."
            context.faults.error(table.at(row, "station"), text)
    return tuple(stock for _, stock in rows.values() if stock.units)


def read_bookings(
    context: Context, horizon: Horizon, stations: Names, vehicles: Names
) -> tuple[Booking, ...]:
    table = context.given("bookings")
    if not table:
        return ()
    if not vehicles.names and not vehicles.lenient:
        text = "a booking names a vehicle, but there are no vehicles. Add the table vehicles under input."
        context.faults.error(table.origin, text)
        return ()
    # Among a spreadsheet's dates with times, one without is midnight. Otherwise it is the whole day.
    timed = any(stamp and stamp[1] is not None for key in ("from", "until") for stamp in table.column(key))
    rows: list[tuple[Booking, int]] = []
    for row, record in table.records():
        vehicle = vehicles.use(record.get("vehicle"), table, row, "vehicle")
        station = stations.use(record.get("station"), table, row, "station")
        if not (vehicle and station and "from" in record and "until" in record):
            continue
        start, end = (_minute(horizon, record[key]) for key in ("from", "until"))
        if record["until"][1] is None:
            end += DAY * (not (timed and record["until"][2]) or end <= start)
            text = f"the date has no time, so the booking ends on {moment_text(horizon, end)}."
            context.faults.warn(table.at(row, "until"), text, "bookings that end with a date alone")
        if end <= start:
            first, last = moment_text(horizon, start), moment_text(horizon, end)
            context.faults.error(table.at(row, "until"), f"{last} is not after from, {first}. Correct one.")
        else:
            rows.append((Booking(vehicle, station, start, end), row))
    _check_overlaps(context, horizon, table, rows)
    kept = []
    for booking, row in rows:
        if booking.end > 0 and booking.start < horizon.days * DAY:
            kept.append(replace(booking, start=max(booking.start, 0)))
        else:
            text = f"the booking is outside the horizon, {span_text(horizon)}, and is left out."
            context.faults.warn(table.at(row), text, "bookings outside the horizon")
    return tuple(kept)


def _check_overlaps(
    context: Context, horizon: Horizon, table: Table, rows: list[tuple[Booking, int]]
) -> None:
    ordered = sorted(rows, key=lambda entry: (entry[0].vehicle, entry[0].start))
    for (before, other), (booking, row) in pairwise(ordered):
        if booking.vehicle == before.vehicle and booking.start < before.end:
            context.faults.error(
                table.at(row, "from"),
                f"the bookings of vehicle {quote(booking.vehicle)} overlap: this one begins on "
                f"{moment_text(horizon, booking.start)}, and that in {table.cite(other)} lasts until "
                f"{moment_text(horizon, before.end)}. Move one, or make them one booking.",
            )
