"""From jobs and links back to rotations."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count

from rotplan.circulation.moves.graph import Slot, Stance, cycles_through
from rotplan.circulation.moves.lineups import mirrored, on_empty_runs
from rotplan.model.order import Course
from rotplan.model.plan import Leg, Rotation
from rotplan.model.problem import Problem
from rotplan.verify import Parts


def to_rotations(problem: Problem, slots: Iterable[Slot], writer: "Writer") -> tuple[Rotation, ...]:
    """The rotations through these slots of runs, or from these starts, by unit type and earliest trip."""
    order = {unit_type.name: number for number, unit_type in enumerate(problem.unit_types)}

    def rank(slot: Slot) -> tuple[int, int, int]:
        job = slot.next.job if problem.dated else slot.job
        return order[slot.unit.name], job.start, job.run or 0

    rotations = (writer.rotation(cycle) for cycle in cycles_through(sorted(slots, key=rank)))
    return tuple(each for each in rotations if any(each.vehicle or leg.trip for leg in each.legs))


class Writer:
    """Writes legs, and numbers the empty trains and the visits as it meets them.

    Those of the ``given`` rotations that have begun keep their names.
    Only with ``named`` do trips keep their diagram, as a change of turns makes that wrong.
    """

    def __init__(self, problem: Problem, given: Sequence[Rotation], *, named: bool = False) -> None:
        self._problem, self._named = problem, named
        self._parts = Parts(problem)
        legs = ((each.vehicle, leg) for each in given if problem.now for leg in each.legs if not leg.trip)
        past = [(vehicle, leg) for vehicle, leg in legs if leg.start < problem.now]
        self._past_visits: dict[tuple, list[str]] = defaultdict(list)
        for vehicle, leg in past:
            self._past_visits[vehicle, leg.origin, leg.start] += [leg.train] * (leg.kind == "maintenance")
        taken = {trip.id for trip in problem.trips} | {leg.train for _, leg in past}
        self._empty_ids = (name for number in count(1) if (name := f"E{number}") not in taken)
        self._visit_ids = (name for number in count(1) if (name := f"W{number}") not in taken)
        self._ids: dict[object, str] = defaultdict(lambda: next(self._empty_ids))

    def rotation(self, cycle: list[Slot]) -> Rotation:
        first, legs = cycle[0], list[Leg]()
        now, vehicle = first.job.start, first.vehicle.name if first.vehicle else None
        for slot in cycle:
            legs += self._job_legs(slot, now, vehicle)
            now += slot.job.minutes
            legs += self._empty_legs(slot, now)
            now += slot.link.wait
        units = 1 if self._problem.dated else (now - first.job.start) // self._problem.minutes
        return Rotation(first.unit.name, units, tuple(legs), vehicle=vehicle)

    def _job_legs(self, slot: Slot, now: int, vehicle: str | None) -> list[Leg]:
        job, leg = slot.job, slot.leg
        places = job.origin, job.destination
        if leg is None:
            spans = [(now + start, now + end) for start, end in slot.visits]
            return [
                Leg("maintenance", self._visit_id(vehicle, job.origin, a), *places, a, b) for a, b in spans
            ]
        train = leg.train if leg.kind == "trip" or now < self._problem.now else self._ids[job]
        end, diagram = now + job.minutes, leg.diagram if self._named else None
        leg = Leg(leg.kind, train, *places, now, end, job.km, leg.formation, leg.trip, leg.day, diagram)
        return [_standing(leg, slot.stance, len(job.slots), job.course) if slot.stance else leg]

    def _visit_id(self, vehicle: str | None, station: str, start: int) -> str:
        names = self._past_visits.get((vehicle, station, start))
        return names.pop() if names else next(self._visit_ids)

    def _empty_legs(self, slot: Slot, now: int) -> Iterator[Leg]:
        ordered = self._problem.order and slot.link.empties
        tracked = ordered and (slot.unit.stands_for or slot.unit.name) in self._problem.tracked_types
        stances = list(on_empty_runs(slot, bool(tracked))) if ordered else []
        for number, (departure, run) in enumerate(slot.link.empties):
            train, name = self._ids[slot.link, number], self._parts.name(slot.link.key)
            times = now + departure, now + departure + run.minutes
            leg = Leg("empty", train, run.origin, run.destination, *times, run.km, name)
            yield _standing(leg, stances[number], len(slot.link.tails), run.course) if stances else leg


def _standing(leg: Leg, stance: Stance, size: int, course: Course) -> Leg:
    place, end = stance if course.from_side == "a" else mirrored(stance, size)
    return replace(leg, position=place + 1, leading_end=end or None, course=None if leg.trip else course)
