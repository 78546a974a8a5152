"""The tables and their columns."""

from dataclasses import dataclass
from typing import Literal

from rotplan.ingest import limits

NOTES_SHEET = "Notes"
SETTINGS_SHEET = "settings"

Kind = Literal[
    "name", "names", "time", "days", "date", "dates", "stamp", "day", "number", "count", "minutes", "flag",
    "rule", "side", "end",
]  # fmt: skip
Feature = Literal["", "dates", "order"]

DATED_TABLES = ("vehicles", "end_stock", "bookings")


@dataclass(frozen=True)
class Column:
    """``most`` is the largest value that is no slip. For a ``limit``, a blank is no limit.

    A column that ``needs`` a feature is read only where the config switches that on. One that is ``aside``
    is no part of the problem, so a fault in it does not stop the table from being read.
    """

    name: str
    kind: Kind
    note: str
    required: bool = False
    unit: str = ""
    most: float = 1e12
    limit: bool = False
    needs: Feature = ""
    aside: bool = False


def _name(name: str, note: str) -> Column:
    return Column(name, "name", note, required=True)


def _minutes(name: str, note: str, required: bool = False) -> Column:
    return Column(name, "minutes", note, required, "minutes", most=limits.HOURS * 60)


def _seats(name: str, note: str) -> Column:
    return Column(name, "number", note, most=100_000)


def _km(note: str) -> Column:
    return Column("km", "number", note, unit="km", most=limits.KM)


def _max_length(note: str) -> Column:
    return Column("max_length_m", "number", f"{note} Blank is no limit.", unit="m", most=10_000, limit=True)


def _days(note: str) -> Column:
    return Column("days", "days", f"{note}, like Mon-Fri or Sat Sun. Blank is every day.")


def _dated(name: str, kind: Kind, note: str) -> Column:
    return Column(name, kind, note, needs="dates")


def _ordered(name: str, kind: Kind, note: str) -> Column:
    return Column(name, kind, note, most=100, needs="order")


_CALENDAR = (
    _dated("valid_from", "date", "The first date on which the row applies."),
    _dated("valid_to", "date", "The last date on which the row applies."),
    _dated("not_on", "dates", "Dates on which it does not apply, like 2027-03-26, 2027-04-01..2027-04-04."),
    _dated("also_on", "dates", "Dates on which it applies whatever its days are."),
)
VALIDITY = tuple(column.name for column in _CALENDAR)
_COURSE = (
    _ordered("from_side", "side", "The side, a or b, by which the train leaves."),
    _ordered("to_side", "side", "The side, a or b, by which the train comes in."),
    _ordered("reversals", "count", "How often the train changes direction on the way."),
)

TABLES: dict[str, tuple[Column, ...]] = {
    "trips": (
        _name("trip", "The train number. It may stand in several rows whose days do not overlap."),
        _name("from", "The station where the trip starts."),
        Column("departure", "time", "Like 06:05. After midnight of the trip's day, like 25:10.", True),
        _name("to", "The station where the trip ends."),
        Column("arrival", "time", "Like 07:40. A time before the departure is on the next day.", True),
        _days("The days on which it runs"),
        _km("The trip's length."),
        _seats("seats", "Second-class seats needed."),
        _seats("seats_first", "First-class seats needed."),
        Column(
            "formations", "names", "The formations allowed, with spaces or commas between. Blank allows all."
        ),
        Column("line", "name", "Groups trips in the reports."),
        _max_length("The longest train that the trip may have, in metres."),
        _minutes("turn_minutes", "The turn time after this trip. Blank takes that of its last station."),
        Column(
            "uncovered_cost",
            "number",
            "The cost of leaving one run of this trip uncovered. Blank takes costs.uncovered_trip.",
            unit="money",
        ),
        Column(
            "diagram",
            "names",
            "The diagram that works it today. Several names are coupled units.",
            aside=True,
        ),
        *_CALENDAR,
        *_COURSE,
        _ordered("order", "names", "How the units may stand, front to rear, like M+S, M+* or M:1+*."),
    ),
    "unit_types": (
        _name("unit_type", "The name of a kind of trainset."),
        _seats("seats", "Second-class seats in one unit."),
        _seats("seats_first", "First-class seats in one unit."),
        Column("length_m", "number", "One unit's length in metres.", unit="m", most=10_000),
        Column("cost_per_day", "number", "The cost of having one unit for a day.", unit="money"),
        Column("cost_per_km", "number", "The cost of one unit for a km, in service or empty.", unit="money"),
        Column("available", "count", "The most units that may be used. Blank is no limit.", limit=True),
        Column("max_km", "number", "The most km between workshop visits.", unit="km", limit=True),
        Column("max_days", "number", "The most days between workshop visits.", unit="days", limit=True),
    ),
    "formations": (
        _name("formation", "The name of a set of coupled units."),
        Column("units", "names", "Its unit types with + between them, like M+S.", True),
    ),
    "stations": (
        _name("station", "The station's name."),
        _minutes("turn_minutes", "The least time from an arrival until the train can be used again."),
        Column("coupling", "flag", "Whether trains may be split and joined here."),
        _minutes("coupling_minutes", "The time that splitting or joining takes."),
        Column("yard", "flag", "Whether units may come here empty between two trips, and leave empty."),
        Column(
            "stabling_m",
            "number",
            "Metres of siding for standing units. 0 forbids stabling, and blank is no limit.",
            unit="m",
            limit=True,
        ),
        _max_length("The longest train that may start or end here, in metres."),
        _ordered(
            "shunt_side", "side", "The only side, a or b, at which a through train gains or loses units."
        ),
        _ordered("side_a", "names", "The neighbouring stations that side a leads to, with commas between."),
        _ordered("side_b", "names", "The neighbouring stations that side b leads to, with commas between."),
    ),
    "empty_runs": (
        _name("from", "Where the empty run starts. Each direction has rows of its own."),
        _name("to", "Where the empty run ends."),
        _minutes("minutes", "How long it takes.", required=True),
        _km("The empty run's length."),
        Column("unit_types", "names", "The unit types that may make it. Blank allows all."),
        *_COURSE,
    ),
    "connections": (
        _name("from_trip", "The arriving trip."),
        _name("to_trip", "The trip whose next run the rule speaks of."),
        Column(
            "rule",
            "rule",
            "through: the same train goes on. required: the whole formation turns into that trip. "
            "forbidden: no unit does.",
            True,
        ),
        _days("The arriving trip's days on which the rule holds"),
        *_CALENDAR,
    ),
    "workshops": (
        _name("station", "The workshop's station."),
        Column("unit_types", "names", "The unit types that it maintains. Blank is all."),
        Column("opens", "time", "When it opens. With closes blank too, it is open all day."),
        Column("closes", "time", "When it closes. A time before it opens is on the next day."),
        _days("The days on which it opens"),
        _minutes("minutes", "The length of one visit.", required=True),
        Column("tracks", "count", "The most units in it at once. Blank is no limit.", limit=True),
        *_CALENDAR,
    ),
    "diagrams": (
        _name("diagram", "The name or number of one unit's work for a day."),
        _name("trip", "A trip that it works."),
        Column("unit_type", "name", "May be blank where there is one type, or another row names it."),
        Column("days", "days", "The trip's days to which the row applies. Blank is all of them."),
        Column("next", "name", "The diagram that the unit works on the following day."),
        Column("locked", "flag", "Whether planning must keep this row."),
        Column(
            "days_later",
            "count",
            "The days until next. Blank is until it has work.",
            most=limits.HORIZON_DAYS,
        ),
        Column("workshop", "name", "The station of a workshop visit."),
        Column("workshop_from", "time", "When the visit begins, counted from the midnight of the row's day."),
        Column("workshop_until", "time", "When it ends."),
        _dated("date", "date", "The one date to which the row applies."),
        _dated("vehicle", "name", "The vehicle that works the diagram."),
        *_CALENDAR,
        _ordered("position", "count", "The unit's place in the train. 1 is the front at departure."),
        _ordered("leading_end", "end", "The unit's end, 1 or 2, that leads at departure."),
    ),
    "vehicles": (
        _name("vehicle", "The name or number of one unit."),
        _name("unit_type", "Its type."),
        _name("station", "Where it stands when planning begins."),
        Column("ready", "stamp", "When it can leave, like 2027-03-22 05:30. Blank is the horizon's start."),
        Column("coupled_to", "name", "Another vehicle with which it stands coupled."),
        Column("km_since_visit", "number", "Its km since its last workshop visit.", unit="km"),
        Column("days_since_visit", "number", "The days from that visit to the horizon's start.", unit="days"),
        _ordered("position", "count", "Its place among coupled vehicles. 1 is nearest the station's side a."),
        _ordered("leading_end", "end", "Its end, 1 or 2, that faces the station's side a."),
    ),
    "end_stock": (
        _name("station", "Where units are wanted at the end of the horizon."),
        Column("units", "count", "How many at least.", True, most=limits.VEHICLES),
        Column("unit_type", "name", "Their type. Blank is any."),
    ),
    "bookings": (
        _name("vehicle", "A vehicle of the table vehicles."),
        _name("station", "Where it must stand."),
        Column("from", "stamp", "From when, like 2027-03-24 08:00.", True),
        Column("until", "stamp", "Until when, like 2027-03-25 16:00.", True),
    ),
}


STOPS = "stops"
# No column of a file: the stations between a trip's ends, where its layout has them.
CALLS = "calls"

# Columns that say on which day a trip's times are. Reading turns them into days and times.
_DATING = (
    Column("date", "date", "The date of the row's one run."),
    Column("departure_day", "day", "A count of days, a weekday or a date."),
    Column("arrival_day", "day", "A count of days, a weekday or a date."),
)
_STOP = (
    _name("station", "Where the train stops."),
    Column("departure", "time", "When it leaves."),
    Column("arrival", "time", "When it arrives."),
    Column("sequence", "number", "The stop's place in the trip."),
)
ENDS = ("from", "departure", "to", "arrival")

# The columns that are read: those of each table, and those of trips that have a row for each stop.
FORMS = TABLES | {
    "trips": (*TABLES["trips"], *_DATING),
    STOPS: (*(column for column in TABLES["trips"] if column.name not in ENDS), *_STOP, *_DATING),
}

DATE_COLUMNS = {
    c.name for form in FORMS.values() for c in form if c.kind in ("date", "dates", "stamp", "day")
}


def table_of(form: str) -> str:
    return "trips" if form == STOPS else form


def column_names(table: str) -> list[str]:
    """Those that the config may name."""
    columns = (column for form in FORMS if table_of(form) == table for column in FORMS[form])
    return list(dict.fromkeys(column.name for column in columns))
