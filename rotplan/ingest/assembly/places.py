"""Stations, the empty runs between them, and workshops."""

from collections import Counter
from dataclasses import replace

from rotplan.ingest import limits
from rotplan.ingest.assembly.context import Context, Names, shown
from rotplan.ingest.assembly.courses import NEIGHBOURS, Courses
from rotplan.ingest.calendar import resolve_days
from rotplan.ingest.faults import listing, quote
from rotplan.ingest.tables.table import Record, Table
from rotplan.ingest.values.words import name_key
from rotplan.model.dated import Horizon
from rotplan.model.order import Course
from rotplan.model.problem import DAY, EVERY_DAY, EmptyRun, Station, Workshop

_DEFAULTED = ("turn_minutes", "coupling", "coupling_minutes")
# A shift that began so many days before the horizon may reach into it.
_LEAD = limits.HOURS // 24 + 1


def read_stations(context: Context) -> tuple[list[Station], Names]:
    """The listed stations. Without a list, the names grow as other tables use them."""
    table = context.given("stations")
    lenient = (
        not table or context.config.defaults.unlisted_stations or context.unreadable("stations", "station")
    )
    advice = "Add it to the table stations, or set defaults.unlisted_stations to yes in the config."
    names = Names("station", advice, context.faults, alike=True, lenient=lenient)
    if not table:
        return [], names
    for key in _DEFAULTED:
        context.fill(table, key, getattr(context.config.defaults, key))
    records = context.named_records(table, "station", names, limits.STATIONS)
    return [
        Station(r["station"], **{k: v for k, v in r.items() if k not in ("station", *NEIGHBOURS)})
        for _, r in records
    ], names


def add_usual_spellings(context: Context, names: Names) -> None:
    """Name each unlisted station as most trips spell it."""
    if names.lenient and (table := context.given("trips")):
        spellings = Counter(text for key in ("from", "to") for text in table.values.get(key, ()) if text)
        for text, _ in spellings.most_common():
            names.add(text)
            _check_count(context, names)


def _check_count(context: Context, names: Names) -> None:
    if len(names.names) > limits.STATIONS:
        context.faults.stop(
            context.tables["trips"].origin if "trips" in context.tables else "input",
            f"the stations are over the limit of {limits.STATIONS:,}. Check that from and to hold stations, "
            "or plan in parts.",
        )


def with_unlisted(context: Context, listed: list[Station], names: Names) -> tuple[Station, ...]:
    _check_count(context, names)
    values = {key: getattr(context.config.defaults, key) for key in _DEFAULTED}
    unlisted = sorted(list(names.names)[len(listed) :], key=name_key)
    if unlisted:
        details = ", ".join(f"{key} = {shown(value)}" for key, value in values.items())
        context.defaults.append(f"stations: {details} at {listing(unlisted) if listed else 'every station'}")
    return (*listed, *(Station(name, **values) for name in unlisted))


def read_empty_runs(context: Context, stations: Names, unit_types: Names, courses: Courses) -> list[EmptyRun]:
    table = context.given("empty_runs")
    if not table:
        return []
    context.fill(table, "km", 0, suspect=True)
    runs: dict[tuple[str, str, frozenset[str], Course], list[tuple[int, EmptyRun]]] = {}
    for row, record in table.records():
        origin, destination = (stations.use(record.get(key), table, row, key) for key in ("from", "to"))
        types = unit_types.use_all(record.get("unit_types"), table, row, "unit_types")
        if origin is None or destination is None or "minutes" not in record:
            continue
        if origin == destination and not context.config.order:
            # With "order: no" a loop is as spare as the sides are.
            if "order" not in context.config.model_fields_set:
                text = f"the empty run from {quote(origin)} to itself is left out."
                context.faults.warn(table.at(row), text, "empty runs that go nowhere")
            continue
        course = courses.of(table, row, record, origin, destination)
        new = row, EmptyRun(origin, destination, record["minutes"], record["km"], types, course)
        alike = runs.setdefault((origin, destination, frozenset(types), course), [])
        _add_unbeaten(context, table, alike, new)
    return [run for rows in runs.values() for _, run in rows]


def _add_unbeaten(
    context: Context, table: Table, rows: list[tuple[int, EmptyRun]], new: tuple[int, EmptyRun]
) -> None:
    """Of the rows for the same stations and types, one that is neither faster nor shorter is a repeat."""
    for old in list(rows):
        (row, fast), (_, slow) = sorted((old, new), key=lambda entry: (entry[1].minutes, entry[1].km))
        if fast.km <= slow.km:
            text = (
                f"the empty run from {quote(fast.origin)} to {quote(fast.destination)} is also in "
                f"{table.cite(old[0])}. The one in {table.cite(row)} is used."
            )
            context.faults.warn(table.at(new[0]), text, "repeated rows")
            if fast is old[1]:
                return
            rows.remove(old)
    rows.append(new)


def read_workshops(context: Context, stations: Names, unit_types: Names) -> tuple[Workshop, ...]:
    table = context.given("workshops")
    if not table:
        return ()
    if horizon := context.horizon:
        holidays = tuple(day + _LEAD for day in horizon.holidays)
        resolve_days(table, Horizon(horizon.date(-_LEAD), horizon.days + _LEAD, holidays), context.faults)
    workshops = []
    for row, record in table.records():
        station = stations.use(record.get("station"), table, row, "station")
        types = unit_types.use_all(record.get("unit_types"), table, row, "unit_types")
        opens, closes = _opening_hours(context, table, row, record)
        days = record.get("days", EVERY_DAY)
        if record.get("minutes") == 0:
            context.faults.error(table.at(row, "minutes"), "a visit cannot take 0 minutes. Write its length.")
        if not days:
            text = "the workshop opens on no day, and is left out."
            context.faults.warn(table.at(row, "days"), text, "workshops with no day")
        elif station is not None and "minutes" in record:
            later = opens // DAY
            hours = opens % DAY, closes - later * DAY
            workshop = Workshop(station, record["minutes"], types, *hours, days, record.get("tracks"))
            if context.horizon:
                workshops += _on_dates(workshop, later, context.horizon)
            else:
                workshops.append(replace(workshop, days=tuple(sorted((day + later) % 7 for day in days))))
    return tuple(workshops)


def _on_dates(workshop: Workshop, later: int, horizon: Horizon) -> list[Workshop]:
    """The workshop on days of the horizon, and the rest of a night shift that began before it."""
    days = [day - _LEAD + later for day in workshop.days]
    shifts = [replace(workshop, days=tuple(day for day in days if 0 <= day < horizon.days))]
    if -1 in days and workshop.closes - DAY >= workshop.minutes:
        shifts.append(replace(workshop, opens=0, closes=workshop.closes - DAY, days=(0,)))
    return [shift for shift in shifts if shift.days]


def _opening_hours(context: Context, table: Table, row: int, record: Record) -> tuple[int, int]:
    blank = [key for key in ("opens", "closes") if key not in record and (row, key) not in table.faulty]
    if len(blank) == 1:
        text = (
            "the time is blank. Write both opens and closes, or neither for a workshop that is open all day."
        )
        context.faults.error(table.at(row, blank[0]), text)
    opens, closes = record.get("opens", 0), record.get("closes", DAY)
    return opens, closes if closes > opens else opens + ((closes - opens) % DAY or DAY)
