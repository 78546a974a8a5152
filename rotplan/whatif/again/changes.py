"""How the input differs from an earlier plan's, as far as planning from a moment needs to know."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields

from rotplan.model.dated import Booking
from rotplan.model.plan import Plan
from rotplan.model.problem import Problem
from rotplan.whatif.again.earlier import is_same_trip


@dataclass(frozen=True)
class Changes:
    """From ``last`` on the input is as it was.

    ``absences`` are the new bookings for which there are too few idle vehicles. Others must do their work.
    """

    last: int
    absences: Sequence[Booking] = ()

    @classmethod
    def since(cls, previous: Plan, problem: Problem) -> "Changes":
        """For a problem that differs in nothing but trips, vehicles and bookings."""
        old, absences = previous.problem, _absences(problem, previous)
        now, before = ({run.key: run for run in each.runs} for each in (problem, old))
        times = [
            run.start
            for runs, others in ((now, before), (before, now))
            for key, run in runs.items()
            if key not in others or not is_same_trip(run.trip, others[key].trip)
        ]
        times += [each.start for each in {*problem.bookings} ^ {*old.bookings}]
        times += [each.end for each in absences]
        times += [each.ready for each in {*problem.vehicles} ^ {*old.vehicles}]
        return cls(max(times, default=0), absences)


def differing(first: Problem, second: Problem) -> set[str]:
    """The tables and settings that differ in more than the order of their rows."""
    pairs = {
        field.name: (getattr(first, field.name), getattr(second, field.name)) for field in fields(Problem)
    }
    return {name for name, (a, b) in pairs.items() if (set(a) != set(b) if isinstance(a, tuple) else a != b)}


def _absences(problem: Problem, previous: Plan) -> list[Booking]:
    working = {rotation.vehicle for rotation in previous.rotations}
    new = [each for each in problem.bookings if each not in previous.problem.bookings]
    booked = {each.vehicle for each in new}
    short: Counter[str] = Counter()
    for vehicle in problem.vehicles:
        if (vehicle.name in working) == (vehicle.name in booked):
            short[vehicle.unit_type] += 1 if vehicle.name in booked else -1
    return [
        each for each in new if each.vehicle in working and short[problem.vehicle[each.vehicle].unit_type] > 0
    ]
