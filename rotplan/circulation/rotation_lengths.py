"""Making rotations longer or shorter by free swaps."""

import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain

from rotplan.circulation.moves import (
    Circulation,
    Intervals,
    Likeness,
    Link,
    Slot,
    Swap,
    Swaps,
    coupled_swaps,
    cycles_through,
    minutes_round,
)
from rotplan.model.budget import Budget

# How many slots the trials may walk over: for any plan, and more for each of its slots.
_EFFORT = 100_000
_EFFORT_BY_SLOT = 30
_SWAPS_PER_LOOK = 1000  # at the budget


@dataclass(slots=True, eq=False)
class Cycle:
    """The slots of a rotation, in any order, and the periods it takes."""

    slots: list[Slot]
    periods: int


def most_periods(circulation: Circulation) -> float:
    cap = circulation.problem.max_rotation_days
    return math.inf if cap is None else max(cap // circulation.problem.days, 1)


class Lengths:
    """The rotations of a circulation, which only this object may edit while it is in use."""

    def __init__(
        self,
        circulation: Circulation,
        intervals: Intervals | None,
        likeness: Likeness | None,
        seed: int,
        budget: Budget,
    ) -> None:
        self._circulation = circulation
        self._swaps = Swaps(circulation, intervals, likeness)
        self._maintained = intervals.rates if intervals else {}
        self._random = random.Random(seed)
        self._budget = budget
        self._cap = most_periods(circulation)
        self._of: dict[Slot, Cycle] = {}
        self._cycles: dict[Cycle, None] = {}
        self._over = 0.0
        self._walked = 0
        self._walk(circulation.slots())
        self._types = len({cycle.slots[0].unit.name for cycle in self._cycles})

    def shorten(self) -> bool:
        """Cut the rotations that pass the cap, and tell whether none is left.

        The cap is a rule, so diagrams that read alike are given up for it if nothing else helps.
        """
        likeness = self._swaps.likeness
        if not self._shorten() and likeness:
            self._swaps.likeness = None
            self._shorten()
            self._swaps.likeness = likeness
        return not self._over

    def _shorten(self) -> bool:
        self._cut(self._too_long())
        effort = self._effort()
        while self._over and effort():
            self._walked += len(self._of)
            partners = defaultdict(list)
            for swap in self._all_swaps(self._cycles):
                for cycle in dict.fromkeys(self._of[slot] for slot in swap.ones + swap.others):
                    if cycle.periods > self._cap:
                        partners[cycle].append(swap)
            if not partners:
                break
            for cycle, swaps in partners.items():
                for swap in self._random.sample(swaps, min(len(swaps), 6)):
                    if cycle in self._cycles and effort():
                        self._trial(swap, self._cut, lambda old, new: new[0] <= old[0])
        return not self._over

    def merge(self) -> None:
        """Make as few rotations as free swaps and the cap allow."""
        costs, effort = self._circulation.problem.costs, self._effort()
        for dividing in (False, True) if costs.coupling == costs.uncoupling == 0 else (False,):
            count = math.inf
            while len(self._cycles) < count and not self._budget.spent():
                count = len(self._cycles)
                tangled = self._merge_apart(self._all_swaps(self._mergeable(), dividing))
                for swap in tangled if len(self._cycles) == count else ():
                    if effort() and self._links_cycles(swap):
                        self._trial(swap, partial(self._rejoin, swap), lambda old, new: new < old)

    def _effort(self) -> Callable[[], bool]:
        most = self._walked + _EFFORT + _EFFORT_BY_SLOT * len(self._of)
        return lambda: self._walked < most and not self._budget.spent()

    def _too_long(self) -> list[Cycle]:
        return [cycle for cycle in self._cycles if cycle.periods > self._cap]

    def _mergeable(self) -> list[Cycle]:
        by_type = defaultdict(list)
        for cycle in self._cycles:
            if cycle.periods < self._cap:
                by_type[cycle.slots[0].unit.name].append(cycle)
        return [cycle for cycles in by_type.values() if len(cycles) > 1 for cycle in cycles]

    def _all_swaps(self, cycles: Iterable[Cycle], dividing: bool = False) -> Iterator[Swap]:
        slots = [slot for cycle in cycles for slot in cycle.slots]
        links: Iterable[Link] = dict.fromkeys(slot.link for slot in slots)
        jobs = dict.fromkeys(slot.job for slot in slots)
        return chain(coupled_swaps(jobs), self._swaps.among(links, dividing=dividing))

    def _walk(self, slots: Iterable[Slot]) -> list[Cycle]:
        """Follow the rotations through these slots again, after a swap among them."""
        found = []
        for members in cycles_through(slots):
            for old in dict.fromkeys(map(self._of.get, members)):
                if old in self._cycles:
                    self._remove(old)
            found.append(Cycle(members, minutes_round(members) // self._circulation.problem.minutes))
            self._add(found[-1], members)
            self._walked += len(members)
        return found

    def _add(self, cycle: Cycle, members: list[Slot]) -> None:
        self._of.update(dict.fromkeys(members, cycle))
        self._cycles[cycle] = None
        self._over += max(cycle.periods - self._cap, 0)

    def _remove(self, cycle: Cycle) -> None:
        del self._cycles[cycle]
        self._over -= max(cycle.periods - self._cap, 0)

    def _trial(
        self, swap: Swap, then: Callable[[list[Cycle]], None], keep: Callable[[tuple, tuple], bool]
    ) -> bool:
        """Make a swap and go on from it. Take both back unless ``keep`` likes (periods over, count)."""
        mark, old = self._circulation.mark(), (self._over, len(self._cycles))
        self._walked += 20
        if not self._swaps.make(swap):
            return False
        then(self._walk(swap.ones + swap.others))
        if keep(old, (self._over, len(self._cycles))):
            return True
        changed = [slot for link in self._circulation.laid_since(mark) for slot in link.tails]
        self._circulation.undo(mark)
        self._walk(changed)
        return False

    def _links_cycles(self, swap: Swap) -> bool:
        return any(
            self._of[one] is not self._of[other] for one, other in zip(swap.ones, swap.others, strict=True)
        )

    def _merge_apart(self, swaps: Iterable[Swap]) -> list[Swap]:
        """Make each swap whose units are all in rotations of their own, and return the other useful ones."""
        tangled, of = [], self._of
        for number, swap in enumerate(swaps):
            if len(self._cycles) == self._types or (number % _SWAPS_PER_LOOK == 0 and self._budget.spent()):
                break
            if len(swap.ones) == 1 and of[swap.ones[0]] is of[swap.others[0]]:
                continue
            pairs = [(of[one], of[other]) for one, other in zip(swap.ones, swap.others, strict=True)]
            if len(set(chain(*pairs))) < 2 * len(pairs):
                if any(a is not b and a.periods + b.periods <= self._cap for a, b in pairs):
                    tangled.append(swap)
            elif all(a.periods + b.periods <= self._cap for a, b in pairs) and self._swaps.make(swap):
                for pair in pairs:
                    self._absorb(*sorted(pair, key=lambda cycle: len(cycle.slots)))
                if self._budget.spent():
                    break
        return tangled

    def _absorb(self, small: Cycle, large: Cycle) -> None:
        self._remove(small)
        self._remove(large)
        large.slots += small.slots
        large.periods += small.periods
        self._add(large, small.slots)

    def _rejoin(self, swap: Swap, cycles: list[Cycle]) -> None:
        """A swap of coupled units may cut one rotation as it merges two others; mend that cut."""
        slots = swap.ones + swap.others
        self._merge_apart(coupled_swaps(dict.fromkeys(s.job for slot in slots for s in (slot, slot.next))))
        left = dict.fromkeys(self._of[cycle.slots[0]] for cycle in cycles)
        if len(left) > len({slot.unit.name for slot in slots}):
            self._walked += 3 * sum(len(cycle.slots) for cycle in left)
            self._merge_apart(self._all_swaps(left))

    def _cut(self, cycles: list[Cycle]) -> None:
        waiting = [cycle.slots[0] for cycle in cycles]
        while waiting and not self._budget.spent():
            cycle = self._of[waiting.pop()]
            for swap in self._cuts(cycle)[:20] if cycle.periods > self._cap else ():
                if self._trial(swap, lambda _: None, lambda old, new: new[0] < old[0]):
                    waiting += swap.ones + swap.others
                    break

    def _cuts(self, cycle: Cycle) -> list[Swap]:
        """The swaps within a rotation: first those that leave the fewest cuts to make, and the most even."""
        period, total = self._circulation.problem.minutes, cycle.periods
        time, visits, where = 0, 0, {}
        for slot in cycles_through(cycle.slots[:1])[0]:
            time, visits = time + slot.job.minutes, visits + len(slot.visits)
            where[slot] = time, visits
            time += slot.link.wait
        needs_visit = visits > 0 and cycle.slots[0].unit.name in self._maintained
        ranked = []
        for swap in self._all_swaps([cycle]):
            for one, other in zip(swap.ones, swap.others, strict=True):
                if one in where and other in where:
                    part = round((where[other][0] - where[one][0] - swap.lag) / period) % total
                    if part and not (needs_visit and (where[other][1] - where[one][1]) % visits == 0):
                        pieces = math.ceil(part / self._cap) + math.ceil((total - part) / self._cap)
                        ranked.append(((pieces, abs(2 * part - total), self._random.random()), swap))
                    break
        self._walked += 3 * len(where)
        return [swap for _, swap in sorted(ranked, key=lambda entry: entry[0])]
