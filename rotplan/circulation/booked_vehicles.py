"""Gives each booking to its very vehicle. The hypergraph only keeps a unit of that type at the station."""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rotplan.circulation.moves import Circulation, Link, Slot, cycle_from, straight
from rotplan.model.budget import Budget
from rotplan.model.collector import collector_paused
from rotplan.model.plan import Rotation
from rotplan.model.problem import FormationKey, Problem

# A vehicle that fails goes first in the next round, as others may have taken its only way.
MOST_ROUNDS = 4
MOST_DETOURS = 30
_TOLERANCE = 1e-6


class _Step(NamedTuple):
    """The vehicle came by ``tail``, and is about to leave by the link of ``way``."""

    tail: Slot
    way: Slot
    earlier: "_Step | None"


@collector_paused()
def meet_bookings(
    problem: Problem, rotations: Sequence[Rotation], *, budget: Budget | None = None
) -> tuple[Rotation, ...]:
    """Lead each booked vehicle through its bookings by free swaps. What none mends is left for the check."""
    if not problem.bookings:
        return tuple(rotations)
    circulation, budget = Circulation(problem, rotations, None), budget or Budget()
    starts = [slot for slot in circulation.firsts if slot.owner]
    missed = [start for start in starts if not circulation.bookings.kept(start)]
    best, first, fewest = tuple(rotations), circulation.mark(), len(missed)
    starts.sort(key=missed.__contains__)
    for _ in range(MOST_ROUNDS if missed else 0):
        for slot in circulation.slots():
            slot.owner = None
        missed = [start for start in starts if not _Guide(circulation, start, first.money).lead(budget)]
        if len(missed) < fewest:
            _straighten(circulation)
            best, fewest = circulation.rotations(), len(missed)
        if not missed or budget.spent():
            break
        circulation.undo(first)
        starts = missed + [start for start in starts if start not in missed]
    return best


def _straighten(circulation: Circulation) -> None:
    """A unit that was sent to a booking that another now keeps has no reason, and no right, to go there."""
    for link in circulation.links():
        if link.laid and len(link.empties) > 1 and not any(slot.owner for slot in link.tails):
            circulation.rewire([link], [straight(link.tails)])


class _Guide:
    """Seeks one vehicle's way with the fewest swaps, makes them, and seeks again where one is refused."""

    def __init__(self, circulation: Circulation, start: Slot, money: float) -> None:
        assert start.vehicle
        self._circulation, self._bookings = circulation, circulation.bookings
        self._start, self._name, self._money = start, start.vehicle.name, money + _TOLERANCE
        self._refused: set[tuple[Slot, Slot]] = set()
        self._dear: dict[tuple[Slot, Slot], float] = {}

    def lead(self, budget: Budget) -> bool:
        mark, waits, met = self._circulation.mark(), None, self._bookings.kept(self._start)
        for _ in range(0 if met else MOST_DETOURS):
            waits = waits or _Waits(self._circulation, self._start.unit.name)
            steps = self._seek(waits)
            if met := bool(steps) and self._follow(steps):
                break
            self._circulation.undo(mark)
            if not steps or budget.spent():
                break
        for slot in cycle_from(self._start) if met else ():
            slot.owner = self._bookings.owner(self._name, slot.job.start)
        return met

    def _seek(self, waits: "_Waits") -> list[_Step]:
        queue, seen = deque([_Step(self._start, self._start, None)]), set()
        while queue:
            tail, way, _ = step = queue.popleft()
            head = way.next
            booked = self._bookings.of(self._name, tail.job.end, head.job.end)
            if (state := (way, tail if booked else None)) in seen:
                continue
            seen.add(state)
            queue += (_Step(tail, other, step) for other in waits.partners(tail, way))
            if (tail, head) in self._refused or head.owner or (booked and not self._may_pass(tail, way)):
                continue
            if not self._bookings.owner(self._name, head.job.start):
                return _unwound(step)
            queue.appendleft(_Step(head, head, step))
        return []

    def _may_pass(self, tail: Slot, way: Slot) -> bool:
        """Whether the bookings between two jobs are at stations that either link has, or money is left."""
        links, job = (tail.link, way.link), way.next.job
        stations = {
            tail.job.destination,
            job.origin,
            *(run.destination for k in links for _, run in k.empties),
        }
        spare = self._circulation.money < self._money - 2 * _TOLERANCE
        return all(
            (each.start >= tail.job.end or tail.job.kind != "train")
            and (each.end <= job.start or job.kind != "train")
            and (spare or each.station in stations)
            for each in self._bookings.of(self._name, tail.job.end, job.end)
        )

    def _follow(self, steps: list[_Step]) -> bool:
        """Make the swaps. They change the links, so each is named by the slot to which it leads."""
        legs: dict[Slot, list[Slot]] = defaultdict(list)
        for step in steps:
            legs[step.tail].append(step.way.next)
        for tail, heads in legs.items():
            if not self._pass(tail, heads):
                self._refused.add((tail, heads[-1]))
                return False
        if self._circulation.money <= self._money and self._bookings.kept(self._start):
            return True
        self._refused.add(
            max(((tail, heads[-1]) for tail, heads in legs.items()), key=lambda p: self._dear[p])
        )
        return False

    def _pass(self, tail: Slot, heads: list[Slot]) -> bool:
        """Hand the last of these slots back from link to link, until ``tail`` leads to it."""
        circulation, goal, money = self._circulation, heads[-1], self._circulation.money
        made = all(self._swap(head.previous, goal.previous) for head in reversed(heads[1:-1]))
        if made and goal.previous.job is tail.job:
            made = goal.previous is tail or circulation.swap_coupled(tail, goal.previous)
        tail.owner, goal.owner = self._name, self._bookings.owner(self._name, goal.job.start)
        made = made and self._swap(tail, goal.previous)
        if made and not self._bookings.kept_by(tail.link, self._name):
            made = circulation.rewire([tail.link], [straight(tail.link.tails)])
        tail.owner = goal.owner = None
        self._dear[tail, goal] = circulation.money - money
        return made and tail.next is goal

    def _swap(self, one: Slot, other: Slot) -> bool:
        if one is other:
            return True
        if one.job is other.job:
            return self._circulation.swap_coupled(one, other)
        ones, others = one.link.tails, other.link.tails
        return one.link.key == other.link.key and self._circulation.exchange(ones, others)


def _unwound(step: _Step | None) -> list[_Step]:
    steps = []
    while step:
        steps.append(step)
        step = step.earlier
    return steps[::-1]


class _Waits:
    """When the parts that hold a unit of one type can be at each station."""

    def __init__(self, circulation: Circulation, unit_type: str) -> None:
        self._circulation = circulation
        pools: dict[tuple[str, FormationKey], list[tuple[int, int, Slot]]] = defaultdict(list)
        for link in circulation.links():
            if unit_type in link.key and not circulation.turns.held(link.tails):
                for station, since, until in self._windows(link):
                    pools[station, link.key].append((since, until, link.tails[0]))
        self._times = {pool: np.array([each[:2] for each in own]).T for pool, own in pools.items()}
        self._tails = {pool: [each[2] for each in own] for pool, own in pools.items()}

    def _windows(self, link: Link) -> Iterator[tuple[str, int, int]]:
        before, after, size = link.before, link.after, len(link.tails)
        turn, join = self._circulation.margins(
            before, after, size < len(before.slots), size < len(after.slots)
        )
        since = before.end + turn
        spare = after.start - join - since - sum(run.minutes for _, run in link.empties)
        yield before.destination, since, since + spare
        for _, run in link.empties:
            since += run.minutes
            yield run.destination, since, since + spare

    def partners(self, tail: Slot, way: Slot) -> Iterator[Slot]:
        """The slots whose further work a unit can take instead of that of ``way``."""
        link, job = way.link, way.job
        if way is tail and (job.run is not None or job.kind == "start"):
            yield from (twin for twin in job.slots if twin.unit is way.unit and not twin.owner)
        if self._circulation.turns.held(link.tails):
            return
        place = link.tails.index(way)
        for station, since, until in self._windows(link):
            first, last = self._times[station, link.key]
            for number in np.flatnonzero((first <= until) & (last >= max(since, tail.job.end))).tolist():
                other = self._tails[station, link.key][number].link
                if not _wakes(link, other) and not _wakes(other, link):
                    yield other.tails[place]


def _wakes(idle: Link, other: Link) -> bool:
    """Whether a swap of two links would put an idle vehicle to work and free no other."""
    return idle.idle and other.before.kind != "start" and other.after.kind != "end"
