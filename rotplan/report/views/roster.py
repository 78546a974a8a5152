"""A plan as the named days of the classic rotation plan, and as a planner's diagrams."""

import re
from collections import defaultdict

from rotplan.model.diagrams import Diagrams
from rotplan.model.plan import Plan
from rotplan.model.problem import DAY
from rotplan.report.text import in_natural_order
from rotplan.roster import RotationDay, days_of, diagrams_in, quietest_hour, with_names

__all__ = ["Roster", "RotationDay", "diagrams_of"]


def diagrams_of(plan: Plan) -> Diagrams:
    """The diagrams that give this plan when they are read back, under the names that its reports show."""
    return diagrams_in(plan.problem, plan.rotations)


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
        problem = plan.problem
        self.day_start = quietest_hour(problem, plan.rotations)
        self.by_rotation: list[list[RotationDay]] = []
        days: dict[str, list[RotationDay]] = defaultdict(list)
        for index, rotation in enumerate(with_names(problem, plan.rotations)):
            own = days_of(problem, plan.rotations[index], index, self.day_start)
            for day, name in zip(own, rotation.diagrams, strict=True):
                day.name = name
            self.by_rotation.append(own)
            days[rotation.unit_type] += own
        self.by_type = {name: _numbered(days[name]) for name in problem.unit_type if name in days}

    def minute(self, time: int) -> int:
        """A time of a rotation as minutes after the midnight that begins its rotation day's weekday."""
        return (time - self.day_start) % DAY + self.day_start

    def day_at(self, rotation: int, time: int) -> RotationDay:
        days = self.by_rotation[rotation]
        return days[(time - self.day_start) // DAY % len(days)]


def _numbered(days: list[RotationDay]) -> list[RotationDay]:
    """A day's number is that in its name, or its name's place in order where that would not tell it apart."""
    names = sorted({day.name for day in days}, key=in_natural_order)
    numbers = [int(found[1]) for name in names if (found := re.search(r"(\d{1,9})$", name))]
    number = dict(
        zip(names, numbers if len(set(numbers)) == len(names) else range(1, len(names) + 1), strict=True)
    )
    for day in days:
        day.number = number[day.name]
    return sorted(days, key=lambda day: (day.weekday or 0, day.number))
