"""The fleet and its rotations: by unit type, by rotation, by day and by leg."""

from collections.abc import Iterator

from rotplan.model.problem import DAY
from rotplan.report.tables.dates import instant
from rotplan.report.tables.table import DAY_COLUMN, FAULT_COLUMN, Column, Row, Table, table
from rotplan.report.tables.work import STANDING, standing, with_key
from rotplan.report.text import clock, day_cell, shortened
from rotplan.report.views.headline import utilisation
from rotplan.report.views.overview import Overview, Usage
from rotplan.report.views.roster import RotationDay
from rotplan.report.views.steps import Steps

UNIT_TYPE = Column("Unit type")
ROTATION = Column("Rotation", "id")
ROTATION_DAY = Column("Rotation day", "id")
DAY_WORK = (
    Column("From"),
    Column("Start", "clock"),
    Column("To"),
    Column("End", "clock"),
    Column("km", "whole"),
    Column("Running hours", "duration"),
    Column("Work", "prose"),
)


def fleet(view: Overview) -> Table:
    columns = (
        UNIT_TYPE,
        Column("Units used", "whole"),
        Column("Available", "whole"),
        Column("Peak running at once", "whole"),
        Column("Service km", "whole"),
        Column("Empty km", "whole"),
        Column("km per unit and day", "whole"),
        Column("Time in service", "share"),
    )

    def row(name: str, usage: Usage, available: int | None) -> Row:
        km = usage.service_km + usage.empty_km
        return (
            name,
            usage.units,
            "no limit" if available is None else available,
            usage.running.peak,
            usage.service_km,
            usage.empty_km,
            km / usage.units / view.problem.days if usage.units else None,
            utilisation(view, usage.service_minutes, usage.units),
        )

    kinds = view.problem.unit_types
    limits = [kind.available for kind in kinds if kind.available is not None]
    total = row("All", view.total_usage, sum(limits) if len(limits) == len(kinds) else None)
    rows = [row(kind.name, view.usage[kind.name], kind.available) for kind in kinds]
    note = "A unit is running while it is in service or runs empty. Each unit of a train counts its km."
    return table("Fleet", note, columns, rows, total if len(kinds) > 1 else None)


def units_in_use(view: Overview) -> Table:
    problem = view.problem
    step = next((step for step in (5, 60, 180, 360) if problem.days * DAY // step <= 400), DAY)
    visits = ((duty.leg.start, duty.leg.end) for duty in view.all_duties() if duty.leg.kind == "maintenance")
    in_workshop = Steps.of(visits, problem.minutes)
    kinds = {name: usage.running for name, usage in view.usage.items() if usage.units}
    curves = {"Running": view.total_usage.running}
    curves |= {f"Type {name}": steps for name, steps in kinds.items() if len(kinds) > 1}
    curves |= {"In a workshop": in_workshop} if in_workshop.peak else {}
    columns = (
        Column("From", "instant" if problem.dated else "moment" if problem.period == "week" else "clock"),
        Column("Fleet", "whole"),
        *(Column(shortened(name, 24), "whole") for name in curves),
    )
    rows = (
        (instant(problem, time) if problem.dated else time, view.total_usage.units)
        + tuple(steps.most_within(time, time + step) for steps in curves.values())
        for time in range(0, problem.days * DAY, step)
    )
    return table("Units in use", f"The most units at once in each {step} minutes.", columns, rows)


def rotations(view: Overview) -> Table:
    columns = (
        ROTATION,
        UNIT_TYPE,
        Column("Units", "whole"),
        Column("Length (days)", "whole"),
        Column("Longest allowed (days)", "whole", optional=True),
        Column("Begins with day", "id"),
        Column("Trips", "whole"),
        Column("Empty runs", "whole"),
        Column("Maintenance visits", "whole"),
        Column("km", "whole"),
        Column("km per day", "whole"),
        Column("Running hours", "duration"),
        Column("Begins with diagram"),
    )
    rows = []
    for number, (rotation, days) in enumerate(
        zip(view.plan.rotations, view.roster.by_rotation, strict=True), 1
    ):
        kinds = [leg.kind for leg in rotation.legs]
        km = sum(leg.km for leg in rotation.legs)
        rows.append(
            (
                number,
                rotation.unit_type,
                rotation.units,
                len(days),
                view.problem.max_rotation_days,
                days[0].number,
            )
            + tuple(kinds.count(kind) for kind in ("trip", "empty", "maintenance"))
            + (km, km / len(days), sum(day.running_minutes for day in days), days[0].name)
        )
    sums = {place: sum(row[place] for row in rows) for place in (2, 6, 7, 8, 9, 11)}  # type: ignore[misc]
    total = ["Total", *(sums.get(place) for place in range(1, len(columns)))]
    note = "A rotation is a closed chain of work. It needs one unit for each period that it lasts."
    return table("Rotations", note, columns, rows, total)


def rotation_days(view: Overview) -> Table:
    columns = (
        UNIT_TYPE,
        DAY_COLUMN,
        Column("Diagram"),
        Column("Next diagram"),
        ROTATION_DAY,
        Column("Next day", "id"),
        ROTATION,
        *DAY_WORK,
    )
    days = [day for own in view.roster.by_type.values() for day in own]
    rows = (
        (day.unit_type, day_cell(view.problem, day.weekday), day.name, day.successor.name)
        + (day.number, day.successor.number, day.rotation + 1, *_day_work(view, day))
        for day in days
    )
    note = f"What one unit does from {clock(view.roster.day_start)} on, and the diagram that it works next."
    return table("Rotation days", note, columns, rows, ("Total", *[None] * 10, *_sums(days), None))


def vehicle_days(view: Overview) -> Table:
    columns = (
        Column("Vehicle"),
        UNIT_TYPE,
        DAY_COLUMN,
        Column("Holiday", optional=True),
        *DAY_WORK,
        Column("Night"),
    )
    holidays = view.problem.horizon.holidays if view.problem.horizon else ()
    rows = (
        (unit.name, unit.unit_type, day_cell(view.problem, at), "yes" if at in holidays else None)
        + (*_day_work(view, day), unit.night(at))
        for unit, days in view.calendar.by_unit.items()
        for at, day in enumerate(days)
    )
    total = (
        "Total",
        *[None] * 7,
        *_sums([day for days in view.roster.by_rotation for day in days]),
        None,
        None,
    )
    note = (
        f"What each unit does on each date from {clock(view.roster.day_start)} on, and where it is at night."
    )
    return table("Vehicle days", note, columns, rows, total)


def _sums(days: list[RotationDay]) -> tuple[float, int]:
    return sum(day.km for day in days), sum(day.running_minutes for day in days)


def _day_work(view: Overview, day: RotationDay) -> Row:
    start = end = None
    if day.legs:
        last = day.legs[-1]
        start, end = (
            view.roster.minute(day.legs[0].start),
            view.roster.minute(last.start) + last.end - last.start,
        )
    work = ", ".join(leg.trip or (leg.train if leg.kind == "empty" else "maintenance") for leg in day.legs)
    return (
        *(
            day.legs[0].origin if day.legs else day.origin,
            start,
            day.destination,
            end,
            day.km,
            day.running_minutes,
        ),
        work or ("under way" if day.carried else "stands"),
    )


def legs(view: Overview) -> Table:
    columns = (
        ROTATION,
        UNIT_TYPE,
        Column(view.problem.period.capitalize() + " of the rotation", "id", optional=True),
        DAY_COLUMN,
        ROTATION_DAY._replace(optional=True),
        Column("Vehicle" if view.problem.dated else "Diagram"),
        Column("Kind"),
        Column("Train"),
        Column("Formation"),
        Column("From"),
        Column("Start", "clock"),
        Column("To"),
        Column("End", "clock"),
        Column("km", "decimal"),
        Column("Then stands for", "duration"),
        *STANDING,
        FAULT_COLUMN,
    )
    note = with_key(view, "Each rotation leg by leg, as one unit works through it.")
    return table("Legs", note, columns, _leg_rows(view))


def _leg_rows(view: Overview) -> Iterator[Row]:
    roster, problem = view.roster, view.problem
    for rotation, duties in zip(view.plan.rotations, view.duties, strict=True):
        for day, leg, _, after, wait in duties:
            period = (leg.start - roster.day_start) // problem.minutes % rotation.units + 1
            start, when = roster.minute(leg.start), day_cell(problem, day.weekday)
            overlaps = after is not None and after is not leg and leg.start <= after.start < leg.end
            yield (
                *(day.rotation + 1, day.unit_type),
                *((None, when, None) if problem.dated else (period, when, day.number)),
                *(day.name if problem.dated else leg.diagram or day.name, leg.kind, leg.train, leg.formation),
                *(leg.origin, start, leg.destination, start + leg.end - leg.start, leg.km),
                wait if after and not overlaps else None,
                *standing(view, leg, leg.position),
                view.faults(leg),
            )
