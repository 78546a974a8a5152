"""What is to be planned. Times are whole minutes; days count from 0, which is Monday or the first date."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from rotplan.model.dated import Booking, EndStock, Horizon, Vehicle
from rotplan.model.order import Course, Pattern, Side

DAY = 24 * 60
DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
EVERY_DAY = tuple(range(7))

Period = Literal["day", "week", "dates"]
FormationKey = tuple[str, ...]
RunKey = tuple[str, int | None]


def formation_key(units: Iterable[str]) -> FormationKey:
    """Say which formations are the same: those with equal keys. The order of units plays no part."""
    return tuple(sorted(units))


@dataclass(frozen=True, slots=True)
class UnitType:
    """A kind of trainset. A limit of None is no limit.

    Only while planning, a single vehicle may be a type of its own that ``stands_for`` its real one.
    """

    name: str
    seats: float = 0
    seats_first: float = 0
    length_m: float = 0
    cost_per_day: float = 0
    cost_per_km: float = 0
    available: int | None = None
    max_km: float | None = None
    max_days: float | None = None
    stands_for: str | None = None

    @property
    def has_interval(self) -> bool:
        """Whether its units need maintenance."""
        return self.max_km is not None or self.max_days is not None


@dataclass(frozen=True, slots=True)
class Formation:
    """Units coupled together, named by type in the order typed."""

    name: str
    units: tuple[str, ...]

    @property
    def key(self) -> FormationKey:
        return formation_key(self.units)


@dataclass(frozen=True, slots=True)
class Station:
    """A place where trips or empty runs begin and end. A limit of None is no limit.

    ``shunt_side`` is the only end at which units are attached to a through train, or detached from it.
    """

    name: str
    turn_minutes: int = 0
    coupling: bool = False
    coupling_minutes: int = 0
    yard: bool = False
    stabling_m: float | None = None
    max_length_m: float | None = None
    shunt_side: Side | None = None


@dataclass(frozen=True, slots=True)
class Trip:
    """A row of the timetable.

    Times count from the start of the trip's day, and ``arrival > departure``. ``days`` is not used when
    the period is a day. No ``formations`` allows all. ``turn_minutes`` replaces that of the destination,
    and ``uncovered_cost`` replaces ``Costs.uncovered_trip``. One of the patterns in ``order``, if there are
    any, must fit.
    """

    id: str
    origin: str
    departure: int
    destination: str
    arrival: int
    days: tuple[int, ...] = EVERY_DAY
    km: float = 0
    seats: float = 0
    seats_first: float = 0
    formations: tuple[str, ...] = ()
    line: str = ""
    max_length_m: float | None = None
    turn_minutes: int | None = None
    uncovered_cost: float | None = None
    course: Course = Course()
    order: tuple[Pattern, ...] = ()


@dataclass(frozen=True, slots=True)
class Run:
    """A trip on one day. ``day`` is None when the period is a day.

    ``start`` counts from the start of the period and lies within it; ``end`` may pass its end.
    """

    trip: Trip
    day: int | None
    start: int
    end: int
    date: str | None = None

    @property
    def key(self) -> RunKey:
        return self.trip.id, self.day

    @property
    def train(self) -> str:
        return self.trip.id if self.day is None else f"{self.trip.id}/{self.date or DAY_NAMES[self.day]}"


@dataclass(frozen=True, slots=True)
class EmptyRun:
    """A way to move units without passengers, at any time. No ``unit_types`` allows all."""

    origin: str
    destination: str
    minutes: int
    km: float = 0
    unit_types: tuple[str, ...] = ()
    course: Course = Course()

    def allows(self, units: Iterable[str]) -> bool:
        """Whether a train of units of these types may make it."""
        return not self.unit_types or all(unit in self.unit_types for unit in units)


@dataclass(frozen=True, slots=True)
class Connection:
    """A rule about the first run of ``to_trip`` after each run of ``from_trip`` on ``days``."""

    from_trip: str
    to_trip: str
    rule: Literal["through", "required", "forbidden"]
    days: tuple[int, ...] = EVERY_DAY


@dataclass(frozen=True, slots=True)
class Lock:
    """One unit of a type works ``run``, and with ``into`` that is its next run with passengers.

    Two locks on one run are two units. Where ``into`` is set, that run has a lock of this type too, which is
    the same unit's. ``source`` names the row that asks for it.
    """

    run: RunKey
    unit_type: str
    into: RunKey | None = None
    source: str = ""


@dataclass(frozen=True, slots=True)
class Workshop:
    """Where units are maintained.

    It opens on each of ``days``; ``closes > opens``, and passes 24:00 for a night shift. No
    ``unit_types`` takes all, and ``tracks`` of None is no limit.
    """

    station: str
    minutes: int
    unit_types: tuple[str, ...] = ()
    opens: int = 0
    closes: int = DAY
    days: tuple[int, ...] = EVERY_DAY
    tracks: int | None = None

    def serves(self, unit_type: UnitType) -> bool:
        """Whether units of this type need visits, and may have them here."""
        return unit_type.has_interval and (not self.unit_types or unit_type.name in self.unit_types)


@dataclass(frozen=True, slots=True)
class Costs:
    """Prices beside those of the unit types.

    With ``seat_shortage_km`` of None, missing seats are forbidden. ``irregularity`` is what the planner
    would pay to avoid one run that differs from its trip's commonest formation or next trip; it steers
    the search and is no part of a plan's cost. With ``end_stock_missing`` of None, a unit missing from the
    end stock costs as an uncovered run does, and breaks a rule.
    """

    empty_train_km: float = 0
    coupling: float = 0
    uncoupling: float = 0
    uncovered_trip: float = 1_000_000
    seat_shortage_km: float | None = None
    irregularity: float = 0
    end_stock_missing: float | None = None

    @property
    def missing_unit(self) -> float:
        return self.uncovered_trip if self.end_stock_missing is None else self.end_stock_missing


@dataclass(frozen=True)
class Problem:
    """A timetable and the rules for working it.

    Every name that one table takes from another exists there, in exactly that spelling. Rows that share
    a trip id have no day in common. ``stabling_times`` count from the start of the period and lie within
    it. So does the first minute of each of the ``stabling_windows``; its last may pass the period's end.

    The period "dates" has a ``horizon``, and the ``days`` of its trips, connections and workshops are days
    of that. Only it has ``vehicles``, ``end_stock`` and ``bookings``; ``vehicles`` is empty if units may
    begin anywhere. Courses, patterns and shunting sides count only with ``order``.

    Only while a dated plan is made again from a moment, that is ``now``. An edit of its rotations then leaves
    every leg that starts earlier as it is, with its unit, and lets no other start earlier.
    """

    period: Period
    trips: tuple[Trip, ...]
    unit_types: tuple[UnitType, ...]
    formations: tuple[Formation, ...]
    stations: tuple[Station, ...]
    empty_runs: tuple[EmptyRun, ...] = ()
    connections: tuple[Connection, ...] = ()
    workshops: tuple[Workshop, ...] = ()
    costs: Costs = Costs()
    stabling_times: tuple[int, ...] = ()
    max_rotation_days: int | None = None
    stabling_windows: tuple[tuple[int, int], ...] = ()
    locks: tuple[Lock, ...] = ()
    horizon: Horizon | None = None
    vehicles: tuple[Vehicle, ...] = ()
    end_stock: tuple[EndStock, ...] = ()
    bookings: tuple[Booking, ...] = ()
    order: bool = False
    now: int = 0

    @property
    def dated(self) -> bool:
        return self.horizon is not None

    @property
    def days(self) -> int:
        """The days for which a unit is paid."""
        return self.horizon.days if self.horizon else 7 if self.period == "week" else 1

    @cached_property
    def minutes(self) -> int:
        """The length of the period. With dates it is so long that all is over well before its end."""
        if not self.dated:
            return self.days * DAY
        last = max(
            [
                self.days * DAY + max((trip.arrival for trip in self.trips), default=0),
                *(vehicle.ready for vehicle in self.vehicles),
                *(booking.end for booking in self.bookings),
            ]
        )
        steps = (
            [trip.turn_minutes or 0 for trip in self.trips],
            [station.turn_minutes + station.coupling_minutes for station in self.stations],
            [run.minutes for run in self.empty_runs],
            [workshop.minutes for workshop in self.workshops],
        )
        return ((last + 8 * sum(max(step, default=0) for step in steps)) // DAY + 3) * DAY

    def day_name(self, day: int) -> str:
        """``Mon``, or ``2027-03-22``."""
        return self.horizon.date(day).isoformat() if self.horizon else DAY_NAMES[day]

    @cached_property
    def runs(self) -> tuple[Run, ...]:
        """Every run of one period. A run's index anywhere in rotplan is its place here."""
        runs = []
        dates = {day: self.day_name(day) for day in range(self.days)} if self.dated else {}
        for trip in self.trips:
            for day in (None,) if self.period == "day" else trip.days:
                start = ((day or 0) * DAY + trip.departure) % self.minutes
                runs.append(Run(trip, day, start, start + trip.arrival - trip.departure, dates.get(day or 0)))
        return tuple(runs)

    @cached_property
    def stabling_minutes(self) -> tuple[int, ...]:
        """Every minute of the period at which the sidings' limits hold, in rising order."""
        minutes = set(self.stabling_times)
        for first, last in self.stabling_windows:
            minutes.update(time % self.minutes for time in range(first, last + 1)[: self.minutes])
        return tuple(sorted(minutes))

    def uncovered_cost(self, trip: Trip) -> float:
        """What it costs to leave one run of a trip uncovered."""
        return self.costs.uncovered_trip if trip.uncovered_cost is None else trip.uncovered_cost

    @cached_property
    def empty_runs_between(self) -> dict[tuple[str, str], list[EmptyRun]]:
        """The rows for each origin and destination that has any, the shortest first."""
        rows: dict[tuple[str, str], list[EmptyRun]] = {}
        for run in sorted(self.empty_runs, key=lambda run: run.km):
            rows.setdefault((run.origin, run.destination), []).append(run)
        return rows

    def empty_run(
        self, origin: str, destination: str, minutes: int, units: Sequence[str], course: Course | None = None
    ) -> EmptyRun | None:
        """The row that an empty train makes: the shortest for its units and minutes, or else the likest."""
        rows = self.empty_runs_between.get((origin, destination), ())
        return min(
            rows,
            key=lambda run: (not run.allows(units), run.minutes != minutes, course not in (None, run.course)),
            default=None,
        )

    @cached_property
    def tracked_types(self) -> frozenset[str]:
        """The types whose orientation is planned: those that some pattern marks with an end."""
        places = (place for trip in self.trips if self.order for pattern in trip.order for place in pattern)
        return frozenset(place.unit_type for place in places if place.unit_type and place.leading_end)

    @cached_property
    def standing_trains(self) -> tuple[tuple[Vehicle, ...], ...]:
        """The vehicles, those that stand coupled together."""
        trains: dict[str, list[Vehicle]] = {}
        for vehicle in self.vehicles:
            trains.setdefault(vehicle.coupled_to or vehicle.name, []).append(vehicle)
        return tuple(map(tuple, trains.values()))

    @cached_property
    def vehicle(self) -> dict[str, Vehicle]:
        return {vehicle.name: vehicle for vehicle in self.vehicles}

    @cached_property
    def station(self) -> dict[str, Station]:
        return {station.name: station for station in self.stations}

    @cached_property
    def unit_type(self) -> dict[str, UnitType]:
        return {unit_type.name: unit_type for unit_type in self.unit_types}

    @cached_property
    def formation(self) -> dict[str, Formation]:
        return {formation.name: formation for formation in self.formations}
