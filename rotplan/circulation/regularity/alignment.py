"""Makes days read alike by swaps between units: each day copies the diagrams of one that is like it."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from rotplan.circulation.moves import Circulation, Intervals, Likeness, Slot, next_trip_slot, trip_slot
from rotplan.circulation.regularity.daily_swaps import gather_differences
from rotplan.circulation.regularity.days import TOLERANCE, Days
from rotplan.model.budget import Budget
from rotplan.model.collector import collector_paused
from rotplan.model.plan import Rotation
from rotplan.model.problem import Problem

# Each pass begins from another day. Large plans get fewer passes, but at least one.
MOST_PASSES = 5
SLOTS_IN_ALL_PASSES = 5_000
_MOST_PARTNERS = 6


class Aligned(NamedTuple):
    """Rotations, the variety of their diagrams, and its price."""

    rotations: tuple[Rotation, ...]
    variety: int
    price: float


@collector_paused()
def align(problem: Problem, rotations: tuple[Rotation, ...], budget: Budget) -> Aligned:
    circulation = Circulation(problem, rotations, None)
    likeness = Likeness(circulation)
    make_alike(circulation, likeness, None, budget)
    found = circulation.rotations() if circulation.mark().steps else rotations
    return Aligned(found, likeness.update(), likeness.price)


def make_alike(
    circulation: Circulation, likeness: Likeness, intervals: Intervals | None, budget: Budget
) -> None:
    """No swap adds to the excess of the ``intervals``."""
    days = Days(circulation, likeness, intervals)
    _Alignment(days).align(budget)
    gather_differences(days, budget)


class _Alignment:
    def __init__(self, days: Days) -> None:
        self._days, self._circulation, self._likeness = days, days.circulation, days.likeness
        self._work = {
            day: frozenset((trip, *sorted(slot.unit.name for slot in slots)) for trip, slots in own.items())
            for day, own in sorted(self._days.slots.items())
        }
        kinds = dict.fromkeys(self._work.values())
        self._common = {(one, other): len(one & other) for one in kinds for other in kinds}

    def align(self, budget: Budget) -> None:
        days = sorted(self._work, key=lambda day: -sum(self._shared(day, other) for other in self._work))
        passes = min(max(SLOTS_IN_ALL_PASSES // max(len(self._circulation.trip_slots), 1), 1), MOST_PASSES)
        for first in days[:passes]:
            mark, score = self._circulation.mark(), self._days.score()
            for model, day in self._pairs(first):
                if not budget.spent():
                    self._copy_day(model, day, insist=first != days[0])
            if self._days.score() > score - TOLERANCE:
                self._circulation.undo(mark)

    def _shared(self, day: int, other: int) -> int:
        return self._common[self._work[day], self._work[other]]

    def _pairs(self, first: int) -> Iterator[tuple[int, int]]:
        """Each other day, after the likest one that has been dealt with."""
        models = {day: first for day in self._work if day != first}
        while models:
            day = max(models, key=lambda day: self._shared(day, models[day]))
            yield models.pop(day), day
            for other, model in models.items():
                if self._shared(other, day) > self._shared(other, model):
                    models[other] = day

    def _copy_day(self, model: int, day: int, *, insist: bool) -> None:
        """A dear swap is often paid back by the next, so try with those first, and then with free ones only.

        To ``insist`` is to keep a copy that pays only once the other days have followed.
        """
        circulation = self._circulation
        mark, score, excess = circulation.mark(), self._days.score(), self._days.excess()
        for careful in (False, True):
            self._sweep(model, day, careful)
            affordable = self._days.priced or self._days.free_since(mark)
            pays = self._days.score() < score or (insist and self._days.free_since(mark))
            if (
                affordable and pays and self._days.excess() <= excess
            ) or circulation.mark().steps == mark.steps:
                return
            circulation.undo(mark)

    def _sweep(self, model: int, day: int, careful: bool) -> None:
        """Give each departure its unit, in order of time: the unit that it had can then take a later one."""
        twin: dict[Slot, Slot] = {}
        taken: set[Slot] = set()
        own = self._days.slots[day]
        steps = [
            (slot, trip_slot(slot.previous)) for slots in self._days.slots[model].values() for slot in slots
        ]
        for slot, before in sorted(
            steps, key=lambda step: (self._days.departure(step[0]), self._days.begins(step[0]))
        ):
            heads = [
                each
                for each in own.get(self._days.trip(slot), ())
                if each.unit is slot.unit and each not in taken
            ]
            if not heads:
                continue
            if before in twin and self._likeness.same_day(before, slot):
                head = self._lead(twin[before], heads, careful)
            elif self._likeness.same_day(before, slot):
                head = None
            else:
                head = self._begin(heads, own, taken, careful)
            twin[slot] = head or heads[0]
            taken.add(twin[slot])

    def _lead(self, tail: Slot, heads: list[Slot], careful: bool) -> Slot | None:
        """Lead the unit in one slot to any of some others, and tell to which."""
        for head in sorted(heads, key=lambda head: trip_slot(head.previous).job is not tail.job):
            if next_trip_slot(tail) in heads or self._days.swap(tail, head, careful):
                break
        return reached if (reached := next_trip_slot(tail)) in heads else None

    def _begin(
        self, heads: list[Slot], own: dict[str, list[Slot]], taken: set[Slot], careful: bool
    ) -> Slot | None:
        """Have one of these slots begin a diagram, by a unit that would have begun a later one there."""
        if not any(map(self._days.begins, heads)):
            head = heads[0]
            later = (
                slot
                for slots in own.values()
                if slots[0].job.origin == head.job.origin
                for slot in slots
                if slot.unit is head.unit and slot not in taken and self._days.begins(slot)
            )
            any(self._days.swap(slot.previous, head, careful) for slot in islice(later, _MOST_PARTNERS))
        return next(filter(self._days.begins, heads), None)
