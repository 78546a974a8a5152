"""Trips and the connections between them."""

from collections import defaultdict

from rotplan.ingest import limits
from rotplan.ingest.assembly.context import Context, Names
from rotplan.ingest.assembly.courses import Courses
from rotplan.ingest.assembly.fleet import Fleet
from rotplan.ingest.assembly.patterns import read_patterns
from rotplan.ingest.calendar import resolve_days, span_text
from rotplan.ingest.faults import quote
from rotplan.ingest.tables.table import Table
from rotplan.ingest.values.days import days_text
from rotplan.ingest.values.times import clock_text
from rotplan.model.order import Pattern
from rotplan.model.problem import DAY, EVERY_DAY, Connection, Period, Trip

# Night trains take up to this long. A longer run that only arises from an earlier arrival is a likely slip.
_LONGEST_OVERNIGHT = 17 * 60


def read_period(context: Context) -> Period:
    if context.horizon:
        if context.config.period is None:
            context.defaults.append("period = dates")
        return "dates"
    table = context.tables.get("trips")
    days = table.values.get("days", []) if table else []
    some_days = any(value not in (None, EVERY_DAY) for value in days)
    if context.config.period is None:
        period: Period = "week" if any(days) else "day"
        context.defaults.append(f"period = {period}")
        return period
    if table and some_days and context.config.period == "day":
        source = (
            f"the column {quote(table.headers['days'])}" if "days" in table.headers else "what names the days"
        )
        context.faults.doubt(
            table.origin,
            f"{source} is not used, as the period is a day: every trip runs every day. To use it, set period "
            "to week in the config.",
        )
    return context.config.period


def read_trips(
    context: Context, period: Period, stations: Names, fleet: Fleet, courses: Courses
) -> tuple[list[tuple[int, Trip]], Names]:
    """The trips with their rows, and their ids."""
    ids = Names(
        "trip",
        "Correct the id, or delete the row.",
        context.faults,
        lenient=context.unreadable("trips", "trip"),
    )
    table = context.given("trips")
    if not table:
        ids.lenient = True
        if "trips" in context.tables:
            advice = "Add a row for each trip under a header with trip, from, departure, to, arrival."
            context.faults.error(context.tables["trips"].origin, f"there are no trips. {advice}")
        return [], ids
    if period != "day" and "days" not in table.values and not any(table.column("date")):
        context.defaults.append("trips.days = every day in every row")
    if context.horizon:
        resolve_days(table, context.horizon, context.faults)
    _check_run_count(context, table, period)
    for key in ("km", "seats", "seats_first"):
        context.fill(table, key, 0, suspect=key == "km")
    trips = []
    earlier: dict[str, list[tuple[int, tuple[int, ...]]]] = {}
    allowed: dict[str | None, tuple[str, ...]] = {None: ()}
    patterns: dict[str | None, tuple[Pattern, ...]] = {None: ()}
    idle: list[int] = []
    for row, record in table.records():
        origin = stations.use(record.get("from"), table, row, "from")
        destination = stations.use(record.get("to"), table, row, "to")
        names = allowed.get(record.get("formations"))
        if names is None:
            names = fleet.formation_names.use_all(record["formations"], table, row, "formations")
            if not context.faults.failed:
                allowed[record["formations"]] = names
        order = patterns.get(record.get("order"))
        if order is None:
            order = read_patterns(context, record["order"], fleet.type_names, table, row)
            if not context.faults.failed:
                patterns[record["order"]] = order
        days = record.get("days", EVERY_DAY)
        if "trip" in record and (row, "days") not in table.faulty:
            _check_overlap(context, table, row, record["trip"], days, period, earlier)
        if "trip" in record:
            ids.add(record["trip"])
        if "departure" not in record or "arrival" not in record:
            continue
        arrival = _arrival(context, table, row, record["departure"], record["arrival"])
        if not days:
            idle.append(row)
        elif "trip" in record and origin is not None and destination is not None:
            trip = Trip(
                record["trip"],
                origin,
                record["departure"],
                destination,
                arrival,
                EVERY_DAY if period == "day" else tuple(days),
                record["km"],
                record["seats"],
                record["seats_first"],
                names,
                record.get("line", ""),
                record.get("max_length_m"),
                record.get("turn_minutes"),
                record.get("uncovered_cost"),
                courses.of(table, row, record, origin, destination),
                order,
            )
            trips.append((row, trip))
    _report_idle(context, table, idle, any_left=bool(trips))
    return trips, ids


def _report_idle(context: Context, table: Table, rows: list[int], any_left: bool) -> None:
    """Name the rows that have no run."""
    faults, horizon = context.faults, context.horizon
    ids = dict(zip(table.rows, table.column("trip"), strict=True)) if rows else {}
    for row in rows:
        if horizon:
            text = f"trip {quote(ids[row])} has no date in the horizon, {span_text(horizon)}, in this row."
            faults.warn(table.at(row), f"{text} It is left out.", "trips with no date in the horizon")
        else:
            faults.warn(
                table.at(row, "days"), "the trip runs on no day, and is left out.", "trips with no day"
            )
    if any_left or faults.failed:
        return
    if horizon:
        dates = [date for name in ("date", "valid_from", "valid_to") for date in table.column(name) if date]
        seen = f" The table's dates are from {min(dates)} to {max(dates)}." if dates else ""
        text = f"no trip has a date in the horizon, {span_text(horizon)}.{seen} Correct the one or the other."
        faults.error(table.origin, text)
    else:
        faults.error(table.origin, "no trip runs on any day. Fill in the days, or leave them blank.")


def _check_run_count(context: Context, table: Table, period: Period) -> None:
    days = table.values.get("days", [None] * len(table.rows))
    runs = sum(7 if value is None else len(value) for value in days) if period != "day" else len(days)
    if runs > limits.RUNS:
        context.faults.stop(
            table.origin, f"{runs:,} runs are over the limit of {limits.RUNS:,}. Plan it in parts."
        )


def _check_overlap(
    context: Context,
    table: Table,
    row: int,
    trip: str,
    days: tuple[int, ...],
    period: Period,
    earlier: dict[str, list[tuple[int, tuple[int, ...]]]],
) -> None:
    rows = earlier.setdefault(trip, [])
    for other_row, other_days in rows:
        if days and (period == "day" or not set(days).isdisjoint(other_days)):
            common = set(days) & set(other_days)
            when = f" on {days_text(common)}" if period == "week" and len(common) < 7 else ""
            advice = "other days" if period == "week" else "other days and set period to week"
            if context.horizon:
                when, advice = f" on {context.horizon.date(min(common))}", "other dates"
            context.faults.error(
                table.at(row, "trip"),
                f"duplicate trip {quote(trip)}: its days overlap with {table.cite(other_row)}{when}. Delete "
                f"one row, or give it another id, or {advice}.",
            )
            return
    if days:
        rows.append((row, days))


def _arrival(context: Context, table: Table, row: int, departure: int, typed: int) -> int:
    arrival = typed if typed > departure else departure + (typed - departure) % DAY
    if arrival == departure:
        context.faults.error(
            table.at(row, "arrival"),
            f"the arrival {clock_text(typed)} equals the departure, so the trip would take no time. Correct "
            f"it, or write {clock_text(departure + DAY)} for a trip of 24 hours.",
        )
    elif (_LONGEST_OVERNIGHT if typed < departure else 22 * 60) < arrival - departure <= DAY + 60:
        hours, minutes = divmod(arrival - departure, 60)
        context.faults.warn(
            table.at(row, "arrival"),
            f"the trip takes {hours} hours {minutes} minutes, from {clock_text(departure)} to "
            f"{clock_text(typed)}{' on the next day' * (typed < departure)}. Check both times.",
            "trips of nearly a day",
        )
    return arrival


def read_connections(
    context: Context, period: Period, trips: list[Trip], ids: Names
) -> tuple[Connection, ...]:
    table = context.given("connections")
    if not table:
        return ()
    if context.horizon:
        resolve_days(table, context.horizon, context.faults)
    running: dict[str, set[int]] = defaultdict(set)
    for trip in trips:
        running[trip.id].update(trip.days)
    connections: dict[Connection, int] = {}
    for row, record in table.records():
        first, second = (ids.use(record.get(key), table, row, key) for key in ("from_trip", "to_trip"))
        if first is None or second is None or "rule" not in record or context.faults.failed:
            continue
        days = EVERY_DAY if period == "day" else record.get("days", EVERY_DAY)
        connection = Connection(first, second, record["rule"], days)
        if running[first].isdisjoint(days) or not running[second]:
            idle = quote(second if not running[second] else first)
            text = f"the connection has no effect, as trip {idle} does not run on its days. Check them."
            context.faults.warn(table.at(row), text, "connections without effect")
        elif connections.setdefault(connection, row) != row:
            text = f"the connection is also in {table.cite(connections[connection])}. Delete one."
            context.faults.warn(table.at(row), text, "repeated rows")
    return tuple(connections)
