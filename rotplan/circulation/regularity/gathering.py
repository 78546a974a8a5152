"""Gathers what must differ between working days in as few diagrams as possible.

A move swaps two turns on every day that has both. Most change nothing but the common pattern, and are made
all the same, as they bring a difference nearer to a diagram that has one already.
"""

import random
from collections import defaultdict
from typing import NamedTuple

from rotplan.circulation.moves import Link, Slot, next_trip_slot
from rotplan.circulation.regularity.days import TOLERANCE, Days
from rotplan.model.budget import Budget
from rotplan.model.problem import UnitType

# Where fewer diagrams than this share read alike, it is the timetable that differs from day to day.
LEAST_ALIKE = 0.3
MOST_SWAPS = 6_000
SWAPS_IN_VAIN_A_DIAGRAM = 100


class _Turn(NamedTuple):
    """Two trips that follow each other in a diagram. None stands for its beginning or its end."""

    unit: UnitType
    before: str | None
    after: str | None


def gather_differences(days: Days, budget: Budget) -> None:
    if days.likeness.share_alike() >= LEAST_ALIKE:
        _Gathering(days).run(budget)


class _Gathering:
    def __init__(self, days: Days) -> None:
        self._days, self._circulation, self._likeness = days, days.circulation, days.likeness
        self._random, self._swaps = random.Random(0), 0
        self._arriving: dict[tuple[int, str, str], list[Slot]] = defaultdict(list)
        self._leaving: dict[tuple[int, str, str], list[Slot]] = defaultdict(list)
        for day, own in days.slots.items():
            for slot in (slot for slots in own.values() for slot in slots):
                self._arriving[day, slot.unit.name, slot.job.destination].append(slot)
                self._leaving[day, slot.unit.name, slot.job.origin].append(slot)

    def run(self, budget: Budget) -> None:
        days, circulation, gained_at = self._days, self._circulation, 0
        best, least, odd = circulation.mark(), days.score(), self._likeness.odd()
        while (
            self._swaps < min(MOST_SWAPS, gained_at + SWAPS_IN_VAIN_A_DIAGRAM * len(odd))
            and not budget.spent()
        ):
            diagram = self._random.choice(odd)
            turns = [self._turn_into(diagram.slots[0]), *map(self._turn_from, diagram.slots)]
            tails = [diagram.slots[0].previous, *diagram.slots]
            at, self._swaps = self._random.randrange(len(turns)), self._swaps + 1
            partners = [each for each in self._partners(diagram.day, tails[at]) if each != turns[at]]
            if partners and self._swap_everywhere(turns[at], self._random.choice(partners)):
                odd = self._likeness.odd()
                if days.score() < least - TOLERANCE:
                    best, least, gained_at = circulation.mark(), days.score(), self._swaps
        circulation.undo(best)

    def _partners(self, day: int, tail: Slot) -> list[_Turn]:
        """The turns of that day whose units wait at the same station at the same time."""
        link, unit, begins = tail.link, tail.unit.name, self._days.begins
        arriving = self._arriving.get((day, unit, link.before.destination), ())
        leaving = self._leaving.get((day, unit, link.after.origin), ())
        return [
            *(self._turn_from(slot) for slot in arriving if self._meet(link, slot.link)),
            *(
                self._turn_into(slot)
                for slot in leaving
                if begins(slot) and self._meet(link, slot.previous.link)
            ),
        ]

    def _meet(self, one: Link, other: Link) -> bool:
        lag, period = other.before.end - one.before.end, self._circulation.problem.minutes
        return one is not other and (lag % period < one.wait or -lag % period < other.wait)

    def _swap_everywhere(self, one: _Turn, other: _Turn) -> bool:
        days, circulation = self._days, self._circulation
        mark, score, excess = circulation.mark(), days.score(), days.excess()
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
