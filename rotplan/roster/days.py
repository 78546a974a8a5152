"""Rotations cut into days: at an hour of the night, or by the timetable's days of their trips."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from rotplan.model.plan import Leg, Rotation
from rotplan.model.problem import DAY, DAY_NAMES, Problem


@dataclass(slots=True, eq=False)
class RotationDay:
    """What one unit does in 24 hours.

    ``legs`` begin on this day, and only they count towards its km and hours. ``carried`` is a leg that is
    still under way from an earlier day, and the minute after this day's midnight at which it ends.
    """

    unit_type: str
    rotation: int
    weekday: int | None
    origin: str = ""
    number: int = 0
    name: str = ""
    legs: list[Leg] = field(default_factory=list)
    carried: tuple[Leg, int] | None = None
    successor: "RotationDay" = field(init=False, repr=False)

    def name_on(self, weekday: str | None) -> str:
        """Its name, and its own weekday if that is another: ``S 4 (Tue)`` early on Wednesday."""
        own = None if self.weekday is None else DAY_NAMES[self.weekday]
        return self.name + ("" if own == weekday else f" ({own})")

    @property
    def destination(self) -> str:
        return self.legs[-1].destination if self.legs else self.origin

    @property
    def km(self) -> float:
        return sum(leg.km for leg in self.legs)

    @property
    def running_minutes(self) -> int:
        return sum(leg.end - leg.start for leg in self.legs if leg.kind != "maintenance")


def days_of(problem: Problem, rotation: Rotation, index: int, day_start: int) -> list[RotationDay]:
    """The days of a repeating rotation, as yet without names."""
    count, weekly = rotation.units * problem.days, problem.period == "week"
    days = [RotationDay(rotation.unit_type, index, at % 7 if weekly else None) for at in range(count)]
    legs = sorted(rotation.legs, key=lambda leg: (leg.start - day_start) % (count * DAY))
    for leg in legs:
        first = (leg.start - day_start) // DAY
        days[first % count].legs.append(leg)
        for later in range(first + 1, (leg.end - 1 - day_start) // DAY + 1):
            days[later % count].carried = leg, leg.end - later * DAY
    station = legs[-1].destination
    for day, successor in zip(days, days[1:] + days[:1], strict=True):
        day.origin, day.successor = station, successor
        station = day.destination
    return days


def quietest_hour(problem: Problem, rotations: Sequence[Rotation]) -> int:
    """The hour of the night that cuts fewest trains in two or parts them from their timetable's day."""
    runs = Counter((run.trip.departure, run.trip.arrival) for run in problem.runs)
    empty = [leg for rotation in rotations for leg in rotation.legs if leg.kind == "empty"]

    def harm(start: int) -> tuple[int, int]:
        cut = sum(
            count for (leaves, arrives), count in runs.items() if leaves < start or arrives > start + DAY
        )
        cut += sum(0 < (start - leg.start) % DAY < leg.end - leg.start for leg in empty)
        return cut, abs(start - 200)

    return min(range(0, 360, 60), key=harm)


def trips_by_day(problem: Problem, rotations: Sequence[Rotation]) -> list[list[list[Leg]]]:
    """For each day of each rotation, its trips of that day of the timetable in order of departure."""
    departure = {run.key: run.trip.departure for run in problem.runs}
    found = []
    for rotation in rotations:
        days: list[list[tuple[int, Leg]]] = [[] for _ in range(rotation.units * problem.days)]
        for leg in rotation.legs:
            if leg.trip is not None:
                leaves = departure.get((leg.trip, leg.day), leg.start % DAY)
                days[(leg.start - leaves) // DAY % len(days)].append((leaves, leg))
        found.append([[leg for _, leg in sorted(day, key=lambda each: each[0])] for day in days])
    return found
