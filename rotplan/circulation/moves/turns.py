"""Which trip may follow which, and which turns are worth keeping."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from rotplan.circulation.moves.graph import Job, Slot
from rotplan.model.preferences import Preferences
from rotplan.model.problem import Problem
from rotplan.verify import run_connections

LEAST_WORTH = 1e-3
OPEN = -1

Frozen = Literal["turns", "units"] | None
"""What no edit may change: each run's next runs and the waits for them, or also which unit works which."""


class Turn(NamedTuple):
    """A unit's run, its next run, and the minutes in between. With dates either run may be ``OPEN``."""

    before: int
    after: int
    wait: int


def trip_slot(slot: Slot) -> Slot:
    """The unit's slot on this job if it is a run, or else on its last run or its start."""
    while slot.job.run is None and slot.job.kind != "start":
        slot = slot.previous
    return slot


def next_trip_slot(slot: Slot) -> Slot:
    """The unit's slot on its next run, or on its end."""
    while (slot := slot.next).job.run is None and slot.job.kind != "end":
        pass
    return slot


def turn_after(slot: Slot) -> Turn:
    """The turn that the link leaving this slot belongs to."""
    slot = trip_slot(slot)
    before, wait = slot.job.run, slot.link.wait
    while (after := (slot := slot.next).job.run) is None and slot.job.kind != "end":
        wait += slot.job.minutes + slot.link.wait
    return Turn(OPEN if before is None else before, OPEN if after is None else after, wait)


class TurnRules:
    """The connections and locks, and the worth of turns that are wished or usual for their trip."""

    def __init__(
        self, problem: Problem, slots: Iterable[Slot], preferences: Preferences | None, frozen: Frozen
    ) -> None:
        self._trips = [*(run.trip.id for run in problem.runs), ""]  # The last is that of OPEN.
        self.frozen, self._now = frozen, problem.now
        self._locks = _locked_turns(problem)
        rules = _connections(problem)
        self.connections = {turn: rule for turn, rule in rules if rule != "forbidden"}
        # With the order of units no unit may join a through portion, as that is one row.
        self._barred = {
            t for t, rule in rules if rule == "forbidden" or (problem.order and rule == "through")
        }
        self._required = {turn.before for turn, rule in rules if rule == "required"}
        self.wished: dict[int, dict[str, float]] = defaultdict(dict)
        if problem.costs.irregularity > 0:
            for run, trip in self._usual(slots):
                self.wished[run][trip] = problem.costs.irregularity
        for before, after in preferences.turns if preferences else ():
            price = max(preferences.turn_price if preferences else 0, LEAST_WORTH)
            self.wished[before][self._trips[after]] = self.wished[before].get(self._trips[after], 0) + price
        self.any = bool(rules or self.wished or self._locks or frozen)

    def _usual(self, slots: Iterable[Slot]) -> Iterable[tuple[int, str]]:
        """Each run with the trips that most often follow its trip, where a choice is made more than once."""
        following = defaultdict(set)
        for slot in slots:
            if slot.job.run is not None:
                following[slot.job.run].add(self._trips[turn_after(slot).after])
        counts = Counter((self._trips[run], tuple(sorted(trips))) for run, trips in following.items())
        usual = {trip: choice for (trip, choice), count in reversed(counts.most_common()) if count > 1}
        return [(run, trip) for run in following for trip in usual.get(self._trips[run], ()) if trip]

    def trip(self, run: int) -> str:
        return self._trips[run]

    def worth(self, turn: Turn) -> float:
        wished = self.wished.get(turn.before)
        return wished.get(self._trips[turn.after], 0) if wished else 0

    def bound(self, slot: Slot) -> str | None:
        """The rule, through or required, that holds the unit in this slot to its turn."""
        return self.connections.get(turn_after(slot)) if self.connections else None

    def locked(self, slot: Slot) -> bool:
        """Whether the unit in this slot must keep the very slot that it has on its next run."""
        return self.frozen == "units" or (
            bool(self._locks) and (*turn_after(slot)[:2], slot.unit.name) in self._locks
        )

    def held(self, slots: Sequence[Slot]) -> bool:
        """Whether anything keeps these units of one link from taking over other work."""
        whole = self.frozen or self.past(slots[0].next.job) or self.bound(slots[0])
        return bool(whole) or any(slot.next.owner or self.locked(slot) for slot in slots)

    def past(self, job: Job) -> bool:
        """Whether a job has begun, so that neither it nor the way to it can change."""
        return job.start < self._now

    def may_swap(self, one: Slot, other: Slot) -> bool:
        """Whether two units on one run may swap further work. Locks that follow on are one unit's."""
        both = one, other
        chained = any(map(self.locked, both)) and any(self.locked(slot.previous) for slot in both)
        return not (chained or any(slot.owner or self.past(slot.next.job) for slot in both))

    def allows(self, old: Turn, new: Turn) -> bool:
        if old == new:
            return True
        strays = old.before in self._required and old.after == OPEN and new not in self.connections
        return not (self.frozen or strays or old in self.connections or new in self._barred)


def _locked_turns(problem: Problem) -> set[tuple[int, int, str]]:
    index = {run.key: number for number, run in enumerate(problem.runs)} if problem.locks else {}
    return {
        (index[lock.run], index[lock.into], lock.unit_type)
        for lock in problem.locks
        if lock.run in index and lock.into in index
    }


def _connections(problem: Problem) -> list[tuple[Turn, str]]:
    index = {run.key: number for number, run in enumerate(problem.runs)} if problem.connections else {}
    links = sorted(run_connections(problem), key=lambda link: link.rule == "through")
    return [(Turn(index[link.before.key], index[link.after.key], link.wait), link.rule) for link in links]
