"""What every form of the table is brought to: a line for each trip of a diagram."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cached_property

from rotplan.ingest.assembly.context import Names
from rotplan.ingest.calendar import resolve_days, settle_dates
from rotplan.ingest.config import Config
from rotplan.ingest.faults import Faults
from rotplan.ingest.tables.table import Table
from rotplan.ingest.values.days import days_text
from rotplan.model.diagrams import Visit
from rotplan.model.problem import EVERY_DAY, Problem, Run

Day = int | None


@dataclass(slots=True)
class Line:
    """A trip of a diagram, a visit, or with neither an idle day. No ``days`` is all on which it can apply.

    ``column`` is the one in which the trip stands. With ``shared_days``, the days are those of a whole
    diagram, and the trip need not run on them all.
    """

    row: int
    diagram: str
    trip: str | None = None
    days: tuple[int, ...] | None = None
    unit_type: str | None = None
    next: str | None = None
    days_later: int | None = None
    locked: bool = False
    position: int | None = None
    leading_end: int | None = None
    vehicle: str | None = None
    visit: Visit | None = None
    column: str = "trip"
    shared_days: bool = False


@dataclass(eq=False, slots=True)
class Draft:
    """A diagram on one day, while it is put together. ``leading`` is the line that names its next."""

    name: str
    day: Day
    lines: list[Line] = field(default_factory=list)
    runs: dict[str, tuple[Run, Line]] = field(default_factory=dict)
    unit_type: str | None = None
    vehicle: str | None = None
    next: str | None = None
    days_later: int = 1
    leading: Line | None = None
    following: "Draft | None" = None
    previous: "Draft | None" = None


@dataclass
class Setting:
    """What the diagrams refer to. ``idle_trips`` are in the timetable, but have no run."""

    problem: Problem
    config: Config
    idle_trips: Collection[str] = ()
    faults: Faults = field(default_factory=Faults)

    def _names(self, kind: str, advice: str, names: Iterable[str]) -> Names:
        known = Names(kind, advice, self.faults)
        for name in names:
            known.add(name)
        return known

    @cached_property
    def runs(self) -> dict[str, dict[Day, Run]]:
        runs: dict[str, dict[Day, Run]] = {trip: {} for trip in self.idle_trips}
        for run in self.problem.runs:
            runs.setdefault(run.trip.id, {})[run.day] = run
        return runs

    @cached_property
    def trips(self) -> Names:
        return self._names("trip", "Name a trip of the timetable. Empty runs are not typed.", self.runs)

    @cached_property
    def unit_types(self) -> Names:
        advice = "A diagram is one unit: coupled units have a diagram each."
        return self._names("unit type", advice, self.problem.unit_type)

    @cached_property
    def stations(self) -> Names:
        return self._names("station", "Name a station of the timetable.", self.problem.station)

    @cached_property
    def vehicles(self) -> Names:
        vehicles = self._names("vehicle", "Name one of the table vehicles.", self.problem.vehicle)
        vehicles.lenient = not self.problem.vehicles
        return vehicles

    @property
    def days(self) -> Collection[Day]:
        return (None,) if self.problem.period == "day" else range(self.problem.days)

    def days_text(self, days: Collection[Day]) -> str:
        """Like "Mon-Fri", or "2027-03-22 and 3 more dates"."""
        numbers = sorted(day for day in days if day is not None)
        if not self.problem.dated or not numbers:
            return days_text(numbers)
        more = len(numbers) - 1
        return self.problem.day_name(numbers[0]) + f" and {more:,} more date{'s' * (more > 1)}" * bool(more)

    def settle_days(self, table: Table) -> None:
        """Make the column days hold days of the period, and None in each row that names none."""
        if horizon := self.problem.horizon:
            columns = [table.values[name] for name in _CALENDAR if name in table.values]
            settle_dates([table], self.config, self.faults)
            named = [any(cell is not None for cell in cells) for cells in zip(*columns, strict=True)]
            if named:
                resolve_days(table, horizon, self.faults)
                days = zip(table.values["days"], named, strict=True)
                table.values["days"] = [each if is_named else None for each, is_named in days]
        elif self.problem.period == "day" and set(table.values.pop("days", ())) - {None, EVERY_DAY}:
            text = "the days are not used, as the period is a day: every row applies on every day."
            self.faults.doubt(table.origin, text)


_CALENDAR = ("days", "date", "valid_from", "valid_to", "not_on", "also_on")


class DailyFaults:
    """Faults that are found day by day, and told once with all their days."""

    def __init__(self, setting: Setting) -> None:
        self._setting = setting
        self._days: dict[tuple[str, str, str, str], set[Day]] = defaultdict(set)

    def add(self, place: str, day: Day, before: str, after: str, warning: str = "") -> None:
        """The days are named between ``before`` and ``after``. ``warning`` is the kind, if it is one."""
        self._days[place, before, after, warning].add(day)

    def tell(self) -> None:
        setting = self._setting
        for (place, before, after, warning), days in self._days.items():
            when = "" if len(days) == len(setting.days) else f" on {setting.days_text(days)}"
            if warning:
                setting.faults.warn(place, before + when + after, warning)
            else:
                setting.faults.error(place, before + when + after)
