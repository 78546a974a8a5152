"""Lists for those who work the trains: trips, couplings and empty runs."""

from collections.abc import Iterator

from rotplan.model.plan import Leg
from rotplan.model.problem import DAY, Run, UnitType
from rotplan.report.tables.table import DAY_COLUMN, FAULT_COLUMN, Column, Row, Table, table
from rotplan.report.text import Day, coupling_end, day_at, day_cell
from rotplan.report.views import order
from rotplan.report.views.overview import Duty, Overview

UNITS = Column("Units (type and rotation day)")
STANDING = Column("Leaves as", optional=True), Column("Arrives as", optional=True)
TURNS = Column("Comes from", "prose"), Column("Goes to", "prose")
RUN_COLUMNS = (
    Column("Trip"),
    DAY_COLUMN,
    Column("Line", optional=True),
    Column("From"),
    Column("Departure", "clock"),
    Column("To"),
    Column("Arrival", "clock"),
)


def run_cells(view: Overview, run: Run) -> Row:
    trip, day = run.trip, day_cell(view.problem, run.day)
    return trip.id, day, trip.line, trip.origin, trip.departure, trip.destination, trip.arrival


def units_column(view: Overview) -> Column:
    return Column("Vehicles") if view.problem.dated else UNITS


def standing(view: Overview, leg: Leg | None, own: int | None = None) -> tuple[str | None, str | None]:
    """A leg's train drawn as it leaves and as it arrives."""
    rows = leg and view.consists(leg)
    return (rows[0].drawn(own), rows[1].drawn(own)) if rows else (None, None)


def with_key(view: Overview, note: str) -> str:
    return f"{note} {order.KEY}" if view.problem.order else note


def in_timetable_order(view: Overview) -> list[Run]:
    return sorted(view.problem.runs, key=lambda run: (run.day or 0, run.trip.departure))


def unit_names(view: Overview, units: list[Duty], weekday: Day) -> str:
    return " + ".join(view.name_on(duty.day, weekday) for duty in units)


def turns(view: Overview, units: list[Duty], weekday: Day) -> tuple[str, str]:
    """Where the units of a train come from and where they go, unit by unit if they differ."""

    def by_unit(others: list[str]) -> str:
        if len(set(others)) == 1:
            return others[0]
        return "; ".join(
            f"{view.name_on(duty.day, weekday)}: {other}" for duty, other in zip(units, others, strict=True)
        )

    return (
        by_unit([_named(duty.before, "from") for duty in units]),
        by_unit([_named(duty.after, "to") for duty in units]),
    )


def _named(leg: Leg | None, way: str) -> str:
    if leg is None:
        return "begins here" if way == "from" else "ends here"
    if leg.kind == "trip":
        return leg.train
    station = leg.origin if way == "from" else leg.destination
    return f"{leg.train} empty {way} {station}" if leg.kind == "empty" else "maintenance"


def trips(view: Overview) -> Table:
    columns = (
        *RUN_COLUMNS,
        Column("km", "decimal"),
        Column("Formation"),
        units_column(view),
        Column("Seats", "whole"),
        Column("Seats needed", "whole"),
        Column("Load", "share", optional=True),
        Column("First-class seats", "whole", optional=True),
        Column("First class needed", "whole", optional=True),
        Column("Length (m)", "decimal", optional=True),
        Column("Length limit (m)", "decimal", optional=True),
        Column("Own turn time", "duration", optional=True),
        *TURNS,
        *STANDING,
        FAULT_COLUMN,
    )
    note = "Each run with its formation. Times count from the start of the trip's day and may pass 24:00."
    return table("Trips", with_key(view, note), columns, _trip_rows(view))


def _trip_rows(view: Overview) -> Iterator[Row]:
    problem = view.problem
    classes = any(kind.seats_first for kind in problem.unit_types) or any(
        t.seats_first for t in problem.trips
    )
    for run in in_timetable_order(view):
        trip, units = run.trip, view.trains.get(("trip", run.train), [])
        kinds = [problem.unit_type[duty.day.unit_type] for duty in units]
        seats, first, length = _sizes(kinds)
        day = day_cell(problem, run.day)
        limits = (
            place.max_length_m
            for place in (trip, problem.station[trip.origin], problem.station[trip.destination])
        )
        yield (
            *run_cells(view, run),
            trip.km,
            units[0].leg.formation if units else "uncovered",
            unit_names(view, units, day),
            seats,
            trip.seats,
            trip.seats / seats if seats and trip.seats else None,
            first if classes else None,
            trip.seats_first if classes else None,
            length or None,
            min((limit for limit in limits if limit is not None), default=None),
            trip.turn_minutes,
            *(turns(view, units, day) if units else (None, None)),
            *standing(view, units[0].leg if units else None),
            view.faults(units[0].leg) if units else None,
        )


def _sizes(kinds: list[UnitType]) -> tuple[float, float, float]:
    seats = first = length = 0.0
    for kind in kinds:
        seats, first, length = seats + kind.seats, first + kind.seats_first, length + kind.length_m
    return seats, first, length


def couplings(view: Overview) -> Table:
    columns = (
        Column("Station"),
        DAY_COLUMN,
        Column("Time", "clock"),
        Column("Work"),
        Column("Train"),
        Column("Formation"),
        Column("Parts"),
        units_column(view),
        *TURNS,
        Column("As it stands", optional=True),
        Column("At which end", optional=True),
    )
    rows = []
    for work in sorted(view.plan.couplings, key=lambda work: (work.station.casefold(), work.time)):
        trains = (view.trains.get((kind, work.train)) for kind in ("trip", "empty"))
        units, day = next(filter(None, trains), []), day_at(view.problem, work.time)
        sources, targets = turns(view, units, day) if units else (None, None)
        rows.append(
            (
                work.station,
                day,
                work.time % DAY,
                work.kind,
                work.train,
                work.formation,
                " | ".join(work.parts),
                unit_names(view, units, day),
                *((sources, None) if work.kind == "join" else (None, targets)),
                standing(view, units[0].leg if units else None)[work.kind == "split"],
                coupling_end(work),
            )
        )
    note = "A train is split after it arrives and joined before it leaves. The time is when the work begins."
    return table("Couplings", with_key(view, note), columns, rows)


def empty_runs(view: Overview) -> Table:
    columns = (
        Column("Train"),
        DAY_COLUMN,
        Column("From"),
        Column("Departure", "clock"),
        Column("To"),
        Column("Arrival", "clock"),
        Column("Running time", "duration"),
        Column("km", "decimal"),
        Column("Formation"),
        units_column(view),
        *TURNS,
        *STANDING,
    )
    rows = []
    for units in view.trains_of("empty"):
        leg = units[0].leg
        leaves, minutes = leg.start % DAY, leg.end - leg.start
        journey = leg.origin, leaves, leg.destination, leaves + minutes, minutes, leg.km
        day = day_at(view.problem, leg.start)
        who = leg.formation, unit_names(view, units, day)
        rows.append((leg.train, day, *journey, *who, *turns(view, units, day), *standing(view, leg)))
    total = ("Total", *[None] * 5, sum(row[6] for row in rows), sum(row[7] for row in rows), *[None] * 6)
    return table(
        "Empty runs", with_key(view, "Each train without passengers, by calendar day."), columns, rows, total
    )
