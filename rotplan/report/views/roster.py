"""Rotations cut into the numbered days of the classic rotation plan."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from rotplan.model.plan import Leg, Plan, Rotation
from rotplan.model.problem import DAY
from rotplan.report.text import day_name
from rotplan.report.views.numbering import Work, number_days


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
        own = day_name(self.weekday)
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


class Roster:
    """The rotation days of a plan. A day lasts from ``day_start`` to that time of the next morning.

    Attributes
    ----------
    by_rotation
        Each rotation's days, in order.
    by_type
        The days of each unit type in use, by weekday and number.
    """

    def __init__(self, plan: Plan) -> None:
        self.day_start = _quietest_hour(plan)
        self.by_rotation = [self._cut(plan, index, rotation) for index, rotation in enumerate(plan.rotations)]
        days: dict[str, list[RotationDay]] = defaultdict(list)
        for rotation, own in zip(plan.rotations, self.by_rotation, strict=True):
            days[rotation.unit_type] += own
        self.by_type = {name: self._numbered(days[name]) for name in plan.problem.unit_type if name in days}

    def minute(self, time: int) -> int:
        """A time of a rotation as minutes after the midnight that begins its rotation day's weekday."""
        return (time - self.day_start) % DAY + self.day_start

    def day_at(self, rotation: int, time: int) -> RotationDay:
        days = self.by_rotation[rotation]
        return days[(time - self.day_start) // DAY % len(days)]

    def _cut(self, plan: Plan, index: int, rotation: Rotation) -> list[RotationDay]:
        count, weekly = rotation.units * plan.problem.days, plan.problem.period == "week"
        days = [RotationDay(rotation.unit_type, index, at % 7 if weekly else None) for at in range(count)]
        legs = sorted(rotation.legs, key=lambda leg: (leg.start - self.day_start) % (count * DAY))
        for leg in legs:
            first = (leg.start - self.day_start) // DAY
            days[first % count].legs.append(leg)
            for later in range(first + 1, (leg.end - 1 - self.day_start) // DAY + 1):
                days[later % count].carried = leg, leg.end - later * DAY
        station = legs[-1].destination
        for day, successor in zip(days, days[1:] + days[:1], strict=True):
            day.origin, day.successor = station, successor
            station = day.destination
        return days

    def _numbered(self, days: list[RotationDay]) -> list[RotationDay]:
        place = {day: at for at, day in enumerate(days)}
        work = [
            Work(
                day.weekday or 0,
                _trips(day),
                (day.origin, *((leg.kind, leg.destination, leg.start % DAY) for leg in day.legs)),
                place[day.successor],
            )
            for day in days
        ]
        for day, number in zip(days, number_days(work), strict=True):
            day.number, day.name = number, f"{day.unit_type} {number}"
        return sorted(days, key=lambda day: (day.weekday or 0, day.number))


def _trips(day: RotationDay) -> tuple[str, ...]:
    """The trips that begin on a day, or else the part of a longer one that falls on it."""
    own = tuple(leg.trip for leg in day.legs if leg.trip is not None)
    if own or not day.carried or day.carried[0].trip is None:
        return own
    return (f"{day.carried[0].trip} until {day.carried[1]}",)


def _quietest_hour(plan: Plan) -> int:
    """The hour of the night that cuts fewest trains in two or parts them from their timetable's day."""
    runs = Counter((run.trip.departure, run.trip.arrival) for run in plan.problem.runs)
    empty = [leg for rotation in plan.rotations for leg in rotation.legs if leg.kind == "empty"]

    def harm(start: int) -> tuple[int, int]:
        cut = sum(
            count for (leaves, arrives), count in runs.items() if leaves < start or arrives > start + DAY
        )
        cut += sum(0 < (start - leg.start) % DAY < leg.end - leg.start for leg in empty)
        return cut, abs(start - 200)

    return min(range(0, 360, 60), key=harm)
