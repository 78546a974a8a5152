"""How alike the days of a plan read. A unit's trips of one timetable day are its diagram."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from rotplan.circulation.moves.editing import Circulation
from rotplan.circulation.moves.graph import Link, Slot
from rotplan.circulation.moves.turns import next_trip_slot, trip_slot
from rotplan.model.preferences import Preferences
from rotplan.model.problem import Problem

SATURDAY = 5
# With no price on irregularity, this share of a unit's day decides between moves that cost the same.
TIE_BREAK = 0.002


@dataclass(slots=True, eq=False)
class Diagram:
    """``work`` is the unit type and the trips."""

    slots: list[Slot]
    day: int
    work: tuple[str, ...]


def working_days(problem: Problem) -> frozenset[int]:
    """The days with runs that have the timetable of Monday to Friday."""
    days, horizon = {run.day or 0 for run in problem.runs}, problem.horizon
    return frozenset(day for day in days if (horizon.runs_as(day) if horizon else day) < SATURDAY)


class Likeness:
    """The diagrams of a circulation. They follow its edits whenever ``update`` is called.

    Their variety is the number of different diagrams, less the number that are the same on all working days.
    Its ``price`` is that of another next trip for an average diagram's runs, and another formation for half.
    """

    def __init__(self, circulation: Circulation) -> None:
        problem = circulation.problem
        self._runs, self._working = problem.runs, working_days(problem)
        self.of: dict[Slot, Diagram] = {}
        self._days: dict[tuple[str, ...], Counter[int]] = defaultdict(Counter)
        self._variety = 0
        self._diagrams: dict[Diagram, None] = {}
        self._laid: dict[Link, None] = {}
        self._read(circulation.trip_slots)
        circulation.watchers.append(self._watch)
        runs = len(self.of) / max(len(set(self.of.values())), 1)
        least = TIE_BREAK * max(unit.cost_per_day for unit in problem.unit_types)
        self.price = max(1.5 * problem.costs.irregularity * runs, least)

    def _watch(self, link: Link, sign: int) -> None:
        if sign > 0:
            self._laid[link] = None

    def update(self) -> int:
        """Catch up with the edits, and return the variety."""
        if self._laid:
            tails = [slot for link in self._laid if link.laid for slot in link.tails]
            self._laid.clear()
            ends = (end for slot in tails for end in (trip_slot(slot), next_trip_slot(slot)))
            touched = [slot for slot in ends if slot.job.run is not None]
            for diagram in dict.fromkeys(self.of[slot] for slot in touched):
                self._count(diagram, -1)
            self._read(touched)
        return self._variety

    def odd(self) -> list[Diagram]:
        """One diagram of each kind that some working days have, and others lack."""
        self.update()
        kinds = {each.work: each for each in self._diagrams if each.day in self._working}
        return [
            each for work, each in kinds.items() if len({self._days[work][day] for day in self._working}) > 1
        ]

    def share_alike(self) -> float:
        """The share of the working days' diagrams that all of them have."""
        self.update()
        alike = sum(min((days[day] for day in self._working), default=0) for days in self._days.values())
        return alike * len(self._working) / max(sum(each.day in self._working for each in self._diagrams), 1)

    def same_day(self, one: Slot, other: Slot) -> bool:
        """Whether a unit that goes from one slot to the other has both in one diagram."""
        if one.job.run is None or other.job.run is None:
            return False
        first, second = self._runs[one.job.run], self._runs[other.job.run]
        return first.day == second.day and first.trip.departure < second.trip.departure

    def within_shared(self, slot: Slot) -> bool:
        """Whether the link from this slot lies within a diagram that another day has too."""
        diagram = self.of.get(slot := trip_slot(slot))
        return diagram is not None and slot is not diagram.slots[-1] and len(self._days[diagram.work]) > 1

    def _read(self, slots: list[Slot]) -> None:
        done: set[Slot] = set()
        for slot in (slot for slot in slots if slot not in done):
            while self.same_day(earlier := trip_slot(slot.previous), slot):
                slot = earlier
            own = [slot]
            while self.same_day(own[-1], later := next_trip_slot(own[-1])):
                own.append(later)
            runs = [self._runs[each.job.run or 0] for each in own]
            diagram = Diagram(own, runs[0].day or 0, (slot.unit.name, *(run.trip.id for run in runs)))
            self.of.update(dict.fromkeys(own, diagram))
            done.update(own)
            self._count(diagram, 1)

    def _count(self, diagram: Diagram, sign: int) -> None:
        if sign > 0:
            self._diagrams[diagram] = None
        else:
            del self._diagrams[diagram]
        days = self._days[diagram.work]
        self._variety -= self._share(days)
        days[diagram.day] += sign
        if not days[diagram.day]:
            del days[diagram.day]
        self._variety += self._share(days)
        if not days:
            del self._days[diagram.work]

    def _share(self, days: Counter[int]) -> int:
        everyday = len(days) >= len(self._working) > 1
        return max(days.values(), default=0) - (min(days[day] for day in self._working) if everyday else 0)


def likeness_of(circulation: Circulation, preferences: Preferences | None) -> Likeness | None:
    """None where there is only one day, or where wishes take the place of regularity."""
    return Likeness(circulation) if circulation.problem.days > 1 and preferences is None else None
