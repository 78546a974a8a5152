"""The key ``problem`` of plan.json: the input, so that the file can be checked and reported by itself."""

from rotplan.model import dated, order, problem
from rotplan.report.planfile.codec import (
    DATE,
    FLAG,
    NUMBER,
    TEXT,
    WHOLE,
    Codec,
    Field,
    between,
    choice,
    listed,
    nullable,
    rare,
    record,
    span,
)
from rotplan.report.planfile.days import Dates, Weekdays

MOST_DAYS = 10_000

TEXTS = listed(TEXT)
LIMIT = nullable(NUMBER)
SIDE = choice("a", "b")
END = between(1, 2)
MINUTE = between(-MOST_DAYS * problem.DAY, MOST_DAYS * problem.DAY)
ENDS = Field("from", "origin", TEXT), Field("to", "destination", TEXT)
SEATS = Field("seats", "seats", NUMBER), Field("seats_first", "seats_first", NUMBER)
PLACE = rare("position", WHOLE), rare("leading_end", END)

COURSE = record(
    order.Course,
    Field("from_side", "from_side", SIDE, "a"),
    Field("to_side", "to_side", SIDE, "a"),
    Field("reversals", "reversals", between(0, 1000), 0),
)
PATTERN = listed(
    record(order.Place, Field("unit_type", "unit_type", nullable(TEXT)), rare("leading_end", END))
)
UNIT_TYPE = record(
    problem.UnitType,
    Field("unit_type", "name", TEXT),
    *SEATS,
    Field("length_m", "length_m", NUMBER),
    Field("cost_per_day", "cost_per_day", NUMBER),
    Field("cost_per_km", "cost_per_km", NUMBER),
    Field("available", "available", nullable(WHOLE)),
    Field("max_km", "max_km", LIMIT),
    Field("max_days", "max_days", LIMIT),
)
FORMATION = record(problem.Formation, Field("formation", "name", TEXT), Field("units", "units", TEXTS))
STATION = record(
    problem.Station,
    Field("station", "name", TEXT),
    Field("turn_minutes", "turn_minutes", WHOLE),
    Field("coupling", "coupling", FLAG),
    Field("coupling_minutes", "coupling_minutes", WHOLE),
    Field("yard", "yard", FLAG),
    Field("stabling_m", "stabling_m", LIMIT),
    Field("max_length_m", "max_length_m", LIMIT),
    rare("shunt_side", SIDE),
)
EMPTY_RUN = record(
    problem.EmptyRun,
    *ENDS,
    Field("minutes", "minutes", WHOLE),
    Field("km", "km", NUMBER),
    Field("unit_types", "unit_types", TEXTS, (), rare=True),
    rare("course", COURSE, order.Course()),
)
PRICES = record(
    problem.Costs,
    Field("empty_train_km", "empty_train_km", NUMBER),
    Field("coupling", "coupling", NUMBER),
    Field("uncoupling", "uncoupling", NUMBER),
    Field("uncovered_trip", "uncovered_trip", NUMBER),
    Field("seat_shortage_km", "seat_shortage_km", LIMIT),
    Field("irregularity", "irregularity", NUMBER),
    rare("end_stock_missing", NUMBER),
)
VEHICLE = record(
    dated.Vehicle,
    Field("vehicle", "name", TEXT),
    Field("unit_type", "unit_type", TEXT),
    Field("station", "station", TEXT),
    Field("ready", "ready", MINUTE),
    Field("coupled_to", "coupled_to", nullable(TEXT)),
    Field("km_since_visit", "km_since_visit", NUMBER),
    Field("days_since_visit", "days_since_visit", NUMBER),
    *PLACE,
)
STOCK = (
    Field("station", "station", TEXT),
    Field("unit_type", "unit_type", nullable(TEXT)),
    Field("units", "units", WHOLE),
)
BOOKING = record(
    dated.Booking,
    Field("vehicle", "vehicle", TEXT),
    Field("station", "station", TEXT),
    Field("from", "start", MINUTE),
    Field("until", "end", MINUTE),
)
FIRST_DATE = Field("from", "first", DATE)


def _trip(days: Weekdays) -> Codec:
    return record(
        problem.Trip,
        Field("trip", "id", TEXT),
        *ENDS,
        Field("departure", "departure", WHOLE),
        Field("arrival", "arrival", WHOLE),
        days.days,
        Field("km", "km", NUMBER),
        *SEATS,
        Field("formations", "formations", TEXTS),
        Field("line", "line", TEXT),
        Field("max_length_m", "max_length_m", LIMIT),
        Field("turn_minutes", "turn_minutes", nullable(WHOLE)),
        Field("uncovered_cost", "uncovered_cost", nullable(NUMBER), None, rare=True),
        rare("course", COURSE, order.Course()),
        rare("order", listed(PATTERN), ()),
    )


def _connection(days: Weekdays) -> Codec:
    return record(
        problem.Connection,
        Field("from_trip", "from_trip", TEXT),
        Field("to_trip", "to_trip", TEXT),
        Field("rule", "rule", choice("through", "required", "forbidden")),
        days.days,
    )


def _workshop(days: Weekdays) -> Codec:
    return record(
        problem.Workshop,
        Field("station", "station", TEXT),
        Field("minutes", "minutes", WHOLE),
        Field("unit_types", "unit_types", TEXTS),
        Field("opens", "opens", WHOLE),
        Field("closes", "closes", WHOLE),
        days.days,
        Field("tracks", "tracks", nullable(WHOLE)),
    )


def _lock(days: Weekdays) -> Codec:
    return record(
        problem.Lock,
        Field("run", "run", days.run_key()),
        Field("unit_type", "unit_type", TEXT),
        Field("into", "into", nullable(days.run_key()), None),
        Field("source", "source", TEXT, ""),
    )


def _period(days: Weekdays) -> tuple[Field, ...]:
    if not isinstance(days, Dates):
        return (Field("period", "period", choice("day", "week")),)
    horizon = record(
        dated.Horizon,
        FIRST_DATE,
        Field("days", "days", between(1, MOST_DAYS)),
        Field("holidays", "holidays", listed(days.day)),
        rare("timezone", TEXT),
    )
    return (
        Field("period", "period", choice("dates")),
        Field("horizon", "horizon", horizon),
        Field("vehicles", "vehicles", listed(VEHICLE)),
        Field("end_stock", "end_stock", listed(record(dated.EndStock, *STOCK))),
        Field("bookings", "bookings", listed(BOOKING)),
    )


def problem_codec(days: Weekdays) -> Codec:
    return record(
        problem.Problem,
        *_period(days),
        Field("costs", "costs", PRICES),
        Field("stabling_times", "stabling_times", listed(WHOLE)),
        Field("max_rotation_days", "max_rotation_days", nullable(WHOLE)),
        Field("unit_types", "unit_types", listed(UNIT_TYPE)),
        Field("formations", "formations", listed(FORMATION)),
        Field("stations", "stations", listed(STATION)),
        Field("trips", "trips", listed(_trip(days))),
        Field("empty_runs", "empty_runs", listed(EMPTY_RUN)),
        Field("connections", "connections", listed(_connection(days))),
        Field("workshops", "workshops", listed(_workshop(days))),
        Field("stabling_windows", "stabling_windows", listed(span("first", "last")), (), rare=True),
        rare("order", FLAG, False),
        rare("locks", listed(_lock(days)), ()),
    )
