"""From the present plan towards another, by those pieces of their difference that pay."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial

from rotplan.circulation import maintain, meet_bookings, merge_rotations
from rotplan.ownplan.improvement.duties import Duties, put_together, take_apart
from rotplan.ownplan.improvement.moves import Move, moves_between
from rotplan.ownplan.improvement.targets import wishes_for
from rotplan.ownplan.improvement.walk import LEAST_SAVING, Trial, Walk, least_saving, per_change

# Finding what a blocked move needs takes many checks, so only the best few of an approach get that.
MOST_HELPED = 6
# Each trial holds a whole plan.
MOST_KEPT = 3
# Once an approach has checked so many runs in full, it tries no day by itself and seeks no helping moves.
RUNS_TO_CHECK = 30_000
# Rules of whole rotations, which swaps of further work between units may keep.
KEPT_BY_SWAPS = {"max_km", "max_days", "bookings", "max_rotation_days"}


def approach(walk: Walk, target: Duties, price: float) -> None:
    """Mend what can be mended, and then take what saves ``price`` for each change."""
    _Approach(walk, moves_between(walk.problem, walk.duties, target), price).run()


class _Approach:
    def __init__(self, walk: Walk, moves: Sequence[Move], price: float) -> None:
        self._walk, self._price = walk, price
        self._left = dict.fromkeys(moves)
        self._blocked: dict[Move, None] = {}
        self._trials: dict[frozenset[Move], Trial] = {}
        self._last_check = walk.judge.checked_runs + RUNS_TO_CHECK

    def run(self) -> None:
        walk = self._walk
        if walk.judge.faults(walk.standing):
            for alike in self._by_merit(move for move in self._left if walk.may_mend(move)):
                self._try_alike([move for move in alike if walk.may_mend(move)], mending=True)
        tried: set[Move] = set()
        while chosen := self._affordable([move for move in self._left if move not in tried]):
            tried.update(chosen)
            for alike in self._by_merit(chosen):
                self._try_alike(alike)
        for alike in self._by_merit(self._blocked)[:MOST_HELPED]:
            if alike := [move for move in alike if move in self._left]:
                self._help(alike)

    def _by_merit(self, moves: Iterable[Move]) -> list[list[Move]]:
        """Those that are the same on several days come together."""
        groups: dict[Hashable, list[Move]] = defaultdict(list)
        for move in moves:
            groups[move.likeness].append(move)
        saving = self._walk.saving
        return sorted(groups.values(), key=lambda alike: -per_change(saving(alike[0]), alike[0].changes))

    def _affordable(self, moves: list[Move]) -> list[Move]:
        """Those that save most together within the changes that are left."""
        walk, room = self._walk, self._walk.room
        items = [(move, walk.saving(move), max(walk.changes(move), 0)) for move in moves]
        items = [item for item in items if item[1] >= least_saving(self._price, item[0])]
        if sum(changes for _, _, changes in items) <= room:
            return [move for move, _, _ in items]
        best: list[tuple[float, tuple[Move, ...]]] = [(0.0, ())] * (int(room) + 1)
        for move, saving, changes in items:
            for used in range(int(room), changes - 1, -1):
                saved, chosen = best[used - changes]
                if saved + saving > best[used][0]:
                    best[used] = saved + saving, (*chosen, move)
        return list(best[-1][1])

    @property
    def _is_tired(self) -> bool:
        job = self._walk.job
        return job.budget.spent() or (
            self._walk.judge.checked_runs > self._last_check and job.budget.deadline == math.inf
        )

    def _try_alike(self, alike: list[Move], *, mending: bool = False) -> None:
        if not self._try(alike, mending=mending) and len(alike) > 1 and (mending or not self._is_tired):
            for move in alike:
                self._try([move], mending=mending)

    def _try(self, moves: list[Move], *, mending: bool = False) -> bool:
        walk = self._walk
        if sum(map(walk.changes, moves)) > walk.room or walk.job.budget.spent():
            return False
        trial = self._attempt(moves)
        if (trial.step.mended or not mending) and walk.take(trial, self._price):
            self._done(moves)
            return True
        if trial.breaks:
            self._blocked |= dict.fromkeys(moves)
        return False

    def _attempt(self, moves: list[Move]) -> Trial:
        if (key := frozenset(moves)) not in self._trials:
            if len(self._trials) >= MOST_KEPT:
                del self._trials[next(iter(self._trials))]
            self._trials[key] = self._walk.attempt(moves[0] if len(moves) == 1 else Move.of(moves))
        return self._trials[key]

    def _done(self, moves: Iterable[Move]) -> None:
        self._trials.clear()
        for move in moves:
            self._left.pop(move, None)
            self._blocked.pop(move, None)

    def _help(self, blocked: list[Move]) -> None:
        """Make blocked moves together with the fewest others that let them keep the rules."""
        walk = self._walk

        def within_limits(moves: list[Move]) -> bool:
            return not walk.breaks_limits(Move.of(moves))

        def within_rules(moves: list[Move]) -> bool:
            return not self._is_tired and not self._attempt(moves).breaks - KEPT_BY_SWAPS

        others = [move for move in self._left if move not in blocked]
        others.sort(key=lambda move: self._price * move.changes - walk.saving(move))
        moves = _with_fewest(blocked, others, within_limits)
        if not moves or not (
            walk.may_mend(both := Move.of(moves)) or walk.saving(both) >= least_saving(self._price, both)
        ):
            return
        if not self._try(moves) and not self._is_tired:
            moves = _with_fewest(moves, [move for move in others if move not in moves], within_rules)
            if moves and not self._try(moves):
                self._with_swaps(moves)

    def _with_swaps(self, moves: list[Move]) -> None:
        """Where these moves break only rules of whole rotations, let units swap work as well."""
        walk, move = self._walk, Move.of(moves)
        job, problem = walk.job, walk.problem
        if walk.changes(move) >= walk.room or job.budget.spent():
            return
        trial = self._attempt(moves)
        if not trial.breaks or trial.breaks - KEPT_BY_SWAPS or not trial.step.pays(self._price):
            return
        wishes = wishes_for(problem, trial.duties, max(self._price, trial.step.saving / 10, LEAST_SAVING))
        rotations = meet_bookings(problem, put_together(problem, trial.duties), budget=job.budget)
        for stage in (maintain, merge_rotations) if problem.max_rotation_days else (maintain,):
            rotations = stage(
                problem, rotations, seed=job.options.seed, budget=job.budget, preferences=wishes
            )
        target = take_apart(problem, rotations)
        whole = Move.of(moves_between(problem, walk.duties, target))
        if any(
            walk.take(walk.attempt(each), self._price) for each in (whole, Move.leap(walk.duties, target))
        ):
            self._done([other for other in self._left if not other.sides.isdisjoint(whole.sides)])


def _with_fewest(moves: list[Move], others: list[Move], allowed: Callable[[list[Move]], bool]) -> list[Move]:
    """These moves, with as few and as early of the others as make them allowed. Or nothing."""

    def is_enough(moves: list[Move], others: list[Move], count: int) -> bool:
        return allowed(moves + others[:count])

    if not allowed(moves):
        if not allowed(moves + others):
            return []
        while others:
            enough = bisect_left(range(1, len(others)), True, key=partial(is_enough, moves, others))
            moves, others = [*moves, others[enough]], others[:enough]
            if allowed(moves):
                return moves
        return []
    return moves
