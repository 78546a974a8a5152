"""What only a problem with real dates has. Days and minutes count from 00:00 on the first date."""

from dataclasses import dataclass
from datetime import date, timedelta

SUNDAY = 6


@dataclass(frozen=True, slots=True)
class Horizon:
    """``days`` dates from ``first`` on. The ``holidays`` are days among them.

    Times are those on the clock. The ``timezone`` serves only to warn of a change of the clocks.
    """

    first: date
    days: int
    holidays: tuple[int, ...] = ()
    timezone: str | None = None

    def date(self, day: int) -> date:
        return self.first + timedelta(days=day)

    def runs_as(self, day: int) -> int:
        """The weekday whose timetable holds on a day."""
        return SUNDAY if day in self.holidays else self.date(day).weekday()


@dataclass(frozen=True, slots=True)
class Vehicle:
    """A unit that exists, and where it stands from ``ready`` on.

    Vehicles that stand coupled have the same ``coupled_to``: the name of the first of them, which has it too.
    They have one station and one ``ready``. ``position`` counts from 1 at the station's side a, and
    ``leading_end`` is the end that faces that side; None leaves either to planning.
    """

    name: str
    unit_type: str
    station: str
    ready: int = 0
    coupled_to: str | None = None
    km_since_visit: float = 0
    days_since_visit: float = 0
    position: int | None = None
    leading_end: int | None = None


@dataclass(frozen=True, slots=True)
class EndStock:
    """At least so many units stand at a station in the end. Each row counts by itself; None is any type."""

    station: str
    units: int
    unit_type: str | None = None


@dataclass(frozen=True, slots=True)
class Booking:
    """A vehicle stands at a station from ``start`` until ``end``. One vehicle's bookings do not overlap."""

    vehicle: str
    station: str
    start: int
    end: int
