"""Putting the tables together."""

import math
from typing import Any

from rotplan.ingest.assembly import places, timetable, vehicles
from rotplan.ingest.assembly.context import Context, Names, shown
from rotplan.ingest.assembly.courses import Courses
from rotplan.ingest.assembly.fleet import Fleet, read_fleet
from rotplan.ingest.assembly.obstacles import warn_of_obstacles
from rotplan.ingest.assembly.slips import warn_of_slips
from rotplan.ingest.calendar import days_of
from rotplan.ingest.config import FROM_TIMETABLE, stabling_time
from rotplan.ingest.empty_runs import derive_empty_runs, with_courses
from rotplan.model.problem import DAY, Costs, EmptyRun, Period, Problem, Trip

_LEAST_PENALTY = 1_000_000


def assemble(context: Context) -> Problem:
    """Build the Problem and warn of what looks wrong in it, or raise InputError with every fault so far."""
    period = timetable.read_period(context)
    fleet = read_fleet(context)
    listed, stations = places.read_stations(context)
    places.add_usual_spellings(context, stations)
    courses = Courses(context, stations)
    rows, ids = timetable.read_trips(context, period, stations, fleet, courses)
    trips = [trip for _, trip in rows]
    empty_runs = places.read_empty_runs(context, stations, fleet.type_names, courses)
    workshops = places.read_workshops(context, stations, fleet.type_names)
    connections = timetable.read_connections(context, period, trips, ids)
    all_stations = places.with_unlisted(context, listed, stations)
    dated = _dated_parts(context, stations, fleet)
    context.faults.raise_errors()
    stabling = _stabling(context, period, any(station.stabling_m is not None for station in listed))
    problem = Problem(
        period,
        tuple(trips),
        fleet.unit_types,
        fleet.formations,
        all_stations,
        _with_derived(context, empty_runs, trips),
        connections,
        workshops,
        _costs(context, period, fleet, trips),
        tuple(first for first, last in stabling if first == last),
        None if context.horizon else context.config.max_rotation_days,
        tuple((first, last) for first, last in stabling if first < last),
        order=context.config.order,
        **dated,
    )
    warn_of_obstacles(context, problem, rows)
    warn_of_slips(context, problem, rows)
    return problem


def _dated_parts(context: Context, stations: Names, fleet: Fleet) -> dict[str, Any]:
    horizon = context.horizon
    if horizon is None:
        return {}
    if stations.lenient and not context.failed and not context.unreadable("stations", "station"):
        stations.close("No trip or empty run starts or ends there. Add one, or correct the name.")
    units, names = vehicles.read_vehicles(context, horizon, stations, fleet)
    return {
        "horizon": horizon,
        "vehicles": units,
        "end_stock": vehicles.read_end_stock(context, stations, fleet.type_names),
        "bookings": vehicles.read_bookings(context, horizon, stations, names),
    }


def _with_derived(context: Context, listed: list[EmptyRun], trips: list[Trip]) -> tuple[EmptyRun, ...]:
    if FROM_TIMETABLE not in (context.config.empty_runs, context.config.input.empty_runs):
        if not listed:
            context.defaults.append("empty_runs: none")
        return tuple(listed)
    pairs = {(run.origin, run.destination) for run in listed}
    derived = [run for run in derive_empty_runs(trips) if (run.origin, run.destination) not in pairs]
    context.defaults.append(f"empty_runs: {len(derived):,} derived from the timetable's running times")
    return (*listed, *(with_courses(derived, trips) if context.config.order else derived))


def _costs(context: Context, period: Period, fleet: Fleet, trips: list[Trip]) -> Costs:
    section = context.config.costs
    values = dict(section)
    if section.uncovered_trip is None:
        values["uncovered_trip"] = _penalty(context, period, fleet, trips)
    for key in ("empty_train_km", "coupling", "uncoupling", "uncovered_trip"):
        if key not in section.model_fields_set:
            context.defaults.append(f"costs.{key} = {shown(values[key])}")
    if context.given("end_stock") and section.end_stock_missing is None:
        context.defaults.append(f"costs.end_stock_missing = {shown(values['uncovered_trip'])}")
    return Costs(**values)


def _penalty(context: Context, period: Period, fleet: Fleet, trips: list[Trip]) -> float:
    """A power of ten well above what the dearest formation costs for a period and the longest trip."""
    costs = context.config.costs
    km = max(trip.km for trip in trips)
    days = context.horizon.days if context.horizon else 7 if period == "week" else 1
    unit = max(unit.cost_per_day * days + 2 * km * unit.cost_per_km for unit in fleet.unit_types)
    size = max(len(formation.units) for formation in fleet.formations)
    shortage = (costs.seat_shortage_km or 0) * max(
        (trip.seats + trip.seats_first) * trip.km for trip in trips
    )
    dearest = size * (unit + costs.coupling + costs.uncoupling) + km * costs.empty_train_km + shortage
    return 10 ** math.ceil(math.log10(max(3 * dearest, _LEAST_PENALTY)))


def _stabling(context: Context, period: Period, needed: bool) -> list[tuple[int, int]]:
    """The first and the last minute of each stabling time and window in the period."""
    if needed and "stabling_times" not in context.config.model_fields_set:
        context.defaults.append("stabling_times = 03:00 on every day")
    length = DAY * (7 if period == "week" else 1)
    times = map(stabling_time, context.config.stabling_times)
    if horizon := context.horizon:
        starts = {
            (day * DAY + first, minutes)
            for days, first, minutes in times
            for day in days_of(horizon, days, since=-((first + minutes) // DAY))
        }
        return sorted(
            {(max(s, 0), s + minutes) for s, minutes in starts if -minutes <= s < horizon.days * DAY}
        )
    spans = {((day * DAY + first) % length, minutes) for days, first, minutes in times for day in days}
    return sorted((first, first + minutes) for first, minutes in spans)
