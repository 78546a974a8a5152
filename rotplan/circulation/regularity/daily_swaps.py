"""Swaps of two turns on every day that has both. They change the days' pattern, and keep them alike."""

import random
from collections import defaultdict
from typing import NamedTuple

from rotplan.circulation.moves import Circulation, Intervals, Likeness, Link, Slot, next_trip_slot
from rotplan.circulation.regularity.days import TOLERANCE, Days
from rotplan.model.budget import Budget
from rotplan.model.problem import UnitType

# Where fewer diagrams than this share read alike, it is the timetable that differs from day to day.
LEAST_ALIKE = 0.3
MOST_SWAPS = 6_000
MOST_SWAPS_FOR_RELIEF = 1_500
LEAST_RELIEF = 0.4
# What a swap on one day adds to the variety: two diagrams more, and two fewer that all days have.
CUT = 4
SWAPS_IN_VAIN_A_DIAGRAM = 100


class _Turn(NamedTuple):
    """Two trips that follow each other in a diagram. None stands for its beginning or its end."""

    unit: UnitType
    before: str | None
    after: str | None


def gather_differences(days: Days, budget: Budget) -> None:
    """Gather what must differ between working days in few diagrams.

    Swaps that gain nothing are made too, as they may bring a difference to a diagram that has one already.
    """
    if days.likeness.share_alike() >= LEAST_ALIKE:
        _DailySwaps(days).gather(budget)


def relieve_intervals(
    circulation: Circulation, likeness: Likeness, intervals: Intervals, budget: Budget
) -> bool:
    """Lead overdue units into other work where that costs less than a cut, and tell whether it did."""
    if likeness.share_alike() < LEAST_ALIKE:
        return False
    return _DailySwaps(Days(circulation, likeness, intervals)).relieve(intervals, budget)


class _DailySwaps:
    def __init__(self, days: Days) -> None:
        self._days, self._circulation, self._likeness = days, days.circulation, days.likeness
        self._random, self._swaps = random.Random(0), 0
        self._arriving: dict[tuple[int, str, str], list[Slot]] = defaultdict(list)
        self._leaving: dict[tuple[int, str, str], list[Slot]] = defaultdict(list)
        for day, own in days.slots.items():
            for slot in (slot for slots in own.values() for slot in slots):
                self._arriving[day, slot.unit.name, slot.job.destination].append(slot)
                self._leaving[day, slot.unit.name, slot.job.origin].append(slot)

    def gather(self, budget: Budget) -> None:
        circulation, gained_at = self._circulation, 0
        best, least, odd = circulation.mark(), self._days.score(), self._likeness.odd()
        while self._swaps < min(MOST_SWAPS, gained_at + SWAPS_IN_VAIN_A_DIAGRAM * len(odd)):
            if budget.spent():
                break
            slots = self._random.choice(odd).slots
            tail = self._random.choice([slots[0].previous, *slots])
            turn = self._turn_from(tail) if tail in slots else self._turn_into(slots[0])
            partners, self._swaps = (
                self._partners(self._likeness.of[slots[0]].day, tail, turn),
                self._swaps + 1,
            )
            if partners and self._swap_everywhere(turn, self._random.choice(partners), 0, 0):
                odd = self._likeness.odd()
                if self._days.score() < least - TOLERANCE:
                    best, least, gained_at = circulation.mark(), self._days.score(), self._swaps
        circulation.undo(best)

    def relieve(self, intervals: Intervals, budget: Budget) -> bool:
        intervals.update()
        tails = [slot for stretch in intervals.broken for slot in stretch.slots if slot.job.run is not None]
        self._random.shuffle(tails)
        tried, made = set[frozenset[_Turn]](), False
        for tail in tails:
            if self._swaps > MOST_SWAPS_FOR_RELIEF or budget.spent():
                break
            intervals.update()
            self._likeness.update()
            if not (intervals.of[tail].excess and self._likeness.within_shared(tail)):
                continue
            turn = self._turn_from(tail)
            for other in self._partners(self._likeness.of[tail].day, tail, turn):
                if (pair := frozenset((turn, other))) not in tried:
                    tried.add(pair)
                    if self._swap_everywhere(turn, other, LEAST_RELIEF, CUT * self._likeness.price):
                        made = True
                        break
        return made

    def _partners(self, day: int, tail: Slot, own: _Turn) -> list[_Turn]:
        """The other turns of that day whose units wait at the same station at the same time."""
        link, unit, begins = tail.link, tail.unit.name, self._days.begins
        arriving = self._arriving.get((day, unit, link.before.destination), ())
        leaving = self._leaving.get((day, unit, link.after.origin), ())
        turns = [
            *(self._turn_from(slot) for slot in arriving if self._meet(link, slot.link)),
            *(
                self._turn_into(slot)
                for slot in leaving
                if begins(slot) and self._meet(link, slot.previous.link)
            ),
        ]
        return [turn for turn in turns if turn != own]

    def _meet(self, one: Link, other: Link) -> bool:
        lag, period = other.before.end - one.before.end, self._circulation.problem.minutes
        return one is not other and (lag % period < one.wait or -lag % period < other.wait)

    def _swap_everywhere(self, one: _Turn, other: _Turn, least_relief: float, most_price: float) -> bool:
        days, circulation = self._days, self._circulation
        mark, score, excess = circulation.mark(), days.score() + most_price, days.excess() - least_relief
        for day in days.slots:
            if (tail := self._tail(day, one, None)) and (twin := self._tail(day, other, tail)):
                self._swaps += 1
                if not days.swap(tail, twin.next, careful=False) and circulation.mark().steps == mark.steps:
                    return False
        affordable = days.priced or days.free_since(mark)
        if affordable and days.score() <= score + TOLERANCE and days.excess() <= excess:
            return circulation.mark().steps > mark.steps
        circulation.undo(mark)
        return False

    def _tail(self, day: int, turn: _Turn, taken: Slot | None) -> Slot | None:
        """The slot from which a unit makes this turn on that day."""
        slots = self._days.slots[day].get(turn.before or turn.after or "", ())
        if turn.before:
            tails = (slot for slot in slots if self._turn_from(slot) == turn)
        else:
            tails = (slot.previous for slot in slots if slot.unit is turn.unit and self._days.begins(slot))
        return next((tail for tail in tails if tail is not taken), None)

    def _turn_from(self, slot: Slot) -> _Turn:
        after, trip = next_trip_slot(slot), self._days.trip
        return _Turn(slot.unit, trip(slot), trip(after) if self._likeness.same_day(slot, after) else None)

    def _turn_into(self, first: Slot) -> _Turn:
        return _Turn(first.unit, None, self._days.trip(first))
