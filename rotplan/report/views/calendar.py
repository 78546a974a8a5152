"""The roster of a dated plan: each unit has a day on every date."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, count, pairwise

from rotplan.model.plan import Leg, Plan
from rotplan.model.problem import DAY
from rotplan.report.views.roster import Roster, RotationDay
from rotplan.report.views.vehicles import Unit, units_of
from rotplan.roster import quietest_hour


class Calendar(Roster):
    """A day's ``weekday`` is its place in the horizon, and its ``name`` and ``number`` are its unit's.

    Work before the first day begins or after the last one ends counts for that day. The last day is its own
    successor, and the ``rotation`` of an idle vehicle's days is -1.
    """

    def __init__(self, plan: Plan) -> None:
        self.day_start, self._last = quietest_hour(plan.problem, plan.rotations), plan.problem.days - 1
        self.units = units_of(plan, _names(plan))
        self.by_rotation = [[] for _ in plan.rotations]
        self.by_unit: dict[Unit, list[RotationDay]] = {}
        self.by_type = {}
        self._named = {unit.name: unit for unit in self.units}
        numbers: Counter[str] = Counter()
        for unit in self.units:
            numbers[unit.unit_type] += 1
            self.by_unit[unit] = days = self._days(unit, numbers[unit.unit_type])
            self.by_type.setdefault(unit.unit_type, []).extend(days)
            if unit.rotation is not None:
                self.by_rotation[unit.rotation] = days
        for days in self.by_type.values():
            days.sort(key=lambda day: day.weekday or 0)

    def minute(self, time: int) -> int:
        return time - self._index(time) * DAY

    def day_at(self, rotation: int, time: int) -> RotationDay:
        return self.by_rotation[rotation][self._index(time)]

    def booked(self, day: RotationDay) -> Iterator[Leg]:
        start = (day.weekday or 0) * DAY
        end = start + DAY + self.day_start
        return self._named[day.name].booked(start + self.day_start if start else 0, end)

    def night(self, day: RotationDay) -> str | None:
        return self._named[day.name].night(day.weekday or 0)

    def _index(self, time: int) -> int:
        return min(max((time - self.day_start) // DAY, 0), self._last)

    def _days(self, unit: Unit, number: int) -> list[RotationDay]:
        rotation = -1 if unit.rotation is None else unit.rotation
        days = [
            RotationDay(unit.unit_type, rotation, at, number=number, name=unit.name)
            for at in range(self._last + 1)
        ]
        for leg in unit.legs:
            first = self._index(leg.start)
            days[first].legs.append(leg)
            for later in range(first + 1, self._index(leg.end - 1) + 1):
                days[later].carried = leg, leg.end - later * DAY
        station = unit.origin
        for day, successor in pairwise([*days, days[-1]]):
            day.origin, day.successor = station, successor
            station = day.destination
        return days


def _names(plan: Plan) -> list[str]:
    """Each rotation's vehicle, or else the name of its diagram if no other unit has it, or one made up."""
    taken, names = {name.casefold() for name in plan.problem.vehicle}, []
    numbers = {name: count(1) for name in plan.problem.unit_type}
    for rotation in plan.rotations:
        made_up = (f"{rotation.unit_type}-{number}" for number in numbers[rotation.unit_type])
        own = rotation.diagrams[:1] if len(set(rotation.diagrams)) == 1 else ()
        free = (name for name in chain(own, made_up) if name and name.casefold() not in taken)
        names.append(rotation.vehicle or next(free))
        taken.add(names[-1].casefold())
    return names
