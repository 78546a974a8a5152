"""Mending the stretches that break their interval, one move at a time."""

import math
import random
import time
from collections import deque
from collections.abc import Iterator, Sequence
from heapq import merge
from operator import attrgetter
from typing import NamedTuple

from rotplan.circulation.maintenance.candidates import Candidates, Move
from rotplan.circulation.maintenance.screen import UNIT_PRICE, Request
from rotplan.circulation.moves import (
    Circulation,
    Intervals,
    Likeness,
    Mark,
    Slot,
    Stretch,
    cycles_through,
    minutes_round,
)
from rotplan.model.budget import SECONDS_AFTER_INTERRUPT, Budget

# What a move may use, from the first resort to the last.
FREE_SWAPS = Request(least_relief=0.02)
STANDING_TIME = FREE_SWAPS._replace(exchanges=False)
EMPTY_RUNS = FREE_SWAPS._replace(money=UNIT_PRICE / 2)
EXTRA_UNITS = Request(money=1e3 * UNIT_PRICE, periods=2, least_relief=0.1)

TOLERANCE = 1e-4
_PAIRS_A_SCREEN = 300_000
_LEAST_PORTION = 50
_LEAST_SECONDS = 0.3
_SCORE = attrgetter("score")


class State(NamedTuple):
    """``money`` counts each added unit at more than any empty runs; ``price`` adds the regularity lost."""

    mark: Mark
    excess: float
    money: float
    price: float
    variety: int


class Search:
    """No move may make a rotation of more than ``most_periods``. ``work`` counts screens and moves."""

    def __init__(
        self,
        circulation: Circulation,
        seed: int,
        budget: Budget,
        most_periods: float = math.inf,
        likeness: Likeness | None = None,
        intervals: Intervals | None = None,
    ) -> None:
        self.circulation = circulation
        self.intervals = intervals or Intervals(circulation)
        self.likeness = likeness
        self._variety = likeness.update() if likeness else 0
        self.candidates = Candidates(circulation, self.intervals, likeness)
        self.random = random.Random(seed)
        self.budget = budget
        self.work = 0
        self.weeks = max(circulation.problem.days / 7, 1)
        self._most_minutes = most_periods * circulation.problem.minutes
        self._deadline = max(budget.deadline, time.monotonic() + _LEAST_SECONDS)

    def out_of_time(self) -> bool:
        """Whether to stop even mending, which gets a moment past the budget: only a valid plan is of use."""
        now = time.monotonic()
        if self.budget.interrupted.is_set():
            self._deadline = min(self._deadline, now + SECONDS_AFTER_INTERRUPT)
        return now >= self._deadline

    def state(self) -> State:
        circulation = self.circulation
        added = sum(max(circulation.added_units(name), 0) for name in circulation.problem.unit_type)
        money = circulation.money + UNIT_PRICE * added
        variety = self.likeness.update() - self._variety if self.likeness else 0
        price = money - circulation.worth + (self.likeness.price * variety if self.likeness else 0)
        return State(circulation.mark(), self.intervals.update(), money, price, variety)

    def keep(self) -> State:
        """Make the edits so far final."""
        self.circulation.forget()
        return self.state()

    def make(self, move: Move) -> bool:
        self.work += 1
        mark = self.circulation.mark()
        if not move.make():
            return False
        if self._most_minutes < math.inf:
            cycles = cycles_through(self._slots_since(mark))
            if any(minutes_round(cycle) > self._most_minutes for cycle in cycles):
                self.circulation.undo(mark)
                return False
        return True

    def screened(self, slots: Sequence[Slot], request: Request, most: int) -> Iterator[Move]:
        self.work += 1
        return self.candidates.screened(slots, request._replace(seed=self.random.randrange(1 << 20)), most)

    def portions(self, stretch: Stretch) -> list[list[Slot]]:
        """A long stretch is screened in parts, in random order, as each link is paired with all others."""
        slots, partners = stretch.slots, len(self.circulation.trip_slots) / self.weeks
        count = -(-len(slots) // max(int(_PAIRS_A_SCREEN / max(partners, 1)), _LEAST_PORTION))
        portions = [
            slots[part * len(slots) // count : (part + 1) * len(slots) // count] for part in range(count)
        ]
        self.random.shuffle(portions)
        return portions

    def settle(self, level: Request, budget: Budget | None = None, most_tried: int = 12) -> None:
        """Mend all that can be mended at this level, within ``budget`` if the level can be cut short."""
        excess = math.inf
        while 0 < (now := self.keep().excess) < 0.98 * excess:
            excess = now
            waiting = deque(stretch.slots[0] for stretch in self.intervals.broken)
            while waiting and not self.out_of_time() and not (budget and budget.spent()):
                mark = self.keep().mark
                stretch = self.intervals.of.get(waiting.popleft())
                if stretch and stretch.excess and self.mend(stretch, level, most_tried):
                    waiting.extend(stretch.slots[0] for stretch in self.broken_since(mark))

    def mend(self, stretch: Stretch, level: Request, most_tried: int = 12) -> bool:
        """Make the move that gives this stretch the most relief for its price, if there is one."""
        far_over = stretch.overload > 2.5  # It needs a visit, and small swaps only put that off.
        least = 0.4 if far_over else 0.99 * min(stretch.overload, level.least_relief)
        request = level._replace(least_relief=least, noise=0.3)
        portions = self.portions(stretch) if level.exchanges else [stretch.slots]
        return any(
            self._best(self._remedies(slots, request, most_tried), request)
            for slots in (portions if level.money > 0 else portions[:2])
        )

    def _best(self, moves: Iterator[Move], request: Request) -> bool:
        """Try moves until one is as good as its estimate, or no later one can beat the best so far."""
        before, best = self.state(), None
        for move in moves:
            if best and best.score <= move.score:
                break
            if self.make(move):
                after = self.state()
                relief = before.excess - after.excess
                cuts = request.whole and after.variety > before.variety
                if (
                    not cuts
                    and relief >= request.least_relief
                    and after.money - before.money <= request.money + TOLERANCE
                ):
                    score = (max(after.price - before.price, 0) + 1) / relief
                    if score <= 1.2 * move.score:
                        return True
                    if not best or score < best.score:
                        best = Move(score, move.make)
                self.circulation.undo(before.mark)
        return best is not None and self.make(best)

    def _remedies(self, slots: Sequence[Slot], request: Request, most: int) -> Iterator[Move]:
        kinds = [
            sorted(self.candidates.among_coupled(slots, request.least_relief), key=_SCORE)[:most],
            list(self.screened(slots, request, most)),
        ]
        if request.exchanges and self._most_minutes < math.inf:  # The screen does not see the cap.
            kinds.append(list(self.screened(slots, request._replace(exchanges=False), most)))
        return merge(*kinds, key=_SCORE)

    def broken_since(self, mark: Mark) -> list[Stretch]:
        self.intervals.update()
        stretches = dict.fromkeys(map(self.intervals.of.get, self._slots_since(mark)))
        return [stretch for stretch in stretches if stretch and stretch.excess]

    def _slots_since(self, mark: Mark) -> list[Slot]:
        return [slot for link in self.circulation.laid_since(mark) for slot in link.tails]

    def repair(self, before: State, level: Request, steps: int, allowance: float) -> State:
        """Mend what the edits since ``before`` broke, for at most ``allowance`` above the price then."""
        for _ in range(steps):
            money = min(level.money, max(before.price + allowance - self.state().price, 0.0))
            broken = sorted(self.broken_since(before.mark), key=lambda stretch: -stretch.excess)
            if not broken or not self.mend(broken[0], level._replace(money=money), 6):
                break
        return self.state()
