"""Where the steps come from: the price of a change falls, and at each price the plan takes what pays.

A high price lets only a few changes pay, so the difference to the cheapest plan at that price is small and
falls apart into short cycles. The difference to the cheapest plan of all would be one tangle.
"""

import math
from dataclasses import replace

from rotplan.model.problem import Problem
from rotplan.model.wording import counted
from rotplan.ownplan.improvement.approach import approach
from rotplan.ownplan.improvement.duties import Duties, take_apart
from rotplan.ownplan.improvement.moves import Move
from rotplan.ownplan.improvement.ordering import in_best_order
from rotplan.ownplan.improvement.targets import SMALL_MODEL, Neighbourhood, narrowed
from rotplan.ownplan.improvement.walk import Walk
from rotplan.planning import Relaxed, Rounded

# Each share is of the time that is left when its stage begins.
FRESH_SHARE, SEARCH_SHARE, PRICE_SHARE = 0.5, 0.85, 0.5
PRICE_FALL = 2.5
MOST_PRICES = 9
# A change must save this share of what an average run costs.
LEAST_PRICE = 0.001
# With room for changes to fewer than this share of the runs, the cheapest plan of all is no guide.
FEW_CHANGES = 0.1


def search(start: Walk, relaxed: Relaxed) -> tuple[Walk, Rounded]:
    """The steps in their order, and what the fresh plan, if one was made, has proved."""
    job, walk = start.job, start.fork()
    small = len(relaxed.network.model.cost) <= SMALL_MODEL
    problem = _keeping_cover(walk, relaxed)
    rounded, fresh, guides = Rounded(()), None, []
    if small or walk.room >= FEW_CHANGES * len(problem.runs):
        planner = replace(job, problem=problem, budget=job.budget.share(FRESH_SHARE))
        lp = relaxed if problem is job.problem else planner.relax()
        rounded = planner.round(lp)
        fresh = take_apart(problem, planner.finish(lp, rounded).rotations)
        guides = [walk.duties, fresh, take_apart(problem, rounded.rotations)]

    job.progress.stage("Finding steps")
    walk.job = replace(job, budget=job.budget.share(SEARCH_SHARE))
    prices = _prices(walk)
    walk.take(walk.attempt(Move({}, {})))  # Visits and the order of units may be mended with no change.
    descent = _Descent(walk, problem, narrowed(problem, *guides) if guides and not small else problem)
    for price in prices:
        descent.at(price)
    if fresh:
        _close_gap(walk, fresh, prices[-1], small)
    if walk.room < math.inf:
        descent.use_room(prices[-1])
    if small and walk.room < math.inf:
        # Taking the best for each change first need not give the best for all of them.
        other = replace(start.fork(), job=walk.job)
        other.take(other.attempt(Move({}, {})))
        _Descent(other, problem, problem).use_room(prices[-1])
        walk = other if _beats(other, walk) else walk
    job.progress.detail(_state(walk))
    job.progress.stage("Ordering the steps")
    return in_best_order(start, walk), rounded


class _Descent:
    """Rules are mended in the whole problem, The rest is sought in ``narrow``."""

    def __init__(self, walk: Walk, whole: Problem, narrow: Problem) -> None:
        self._walk, self._whole, self._narrow = walk, whole, narrow
        self._around: Neighbourhood | None = None
        self._mending = not walk.judge.is_sound(walk.standing)

    def at(self, price: float) -> None:
        walk, budget = self._walk, self._walk.job.budget
        if budget.spent() or (walk.room <= 0 and walk.steps):
            return
        around = self._neighbourhood(self._whole if self._mending else self._narrow)
        self._mending = False
        if target := around.at_price(price, _running_cost(walk), budget.share(PRICE_SHARE)):
            approach(walk, target, price / 2)
        walk.job.progress.detail(_state(walk))

    def use_room(self, price: float) -> None:
        """No price may single out the best that fits: a larger and better move hides it."""
        walk, budget = self._walk, self._walk.job.budget
        most = int(walk.room)
        while most > 0 and not budget.spent():
            steps = len(walk.steps)
            target = self._neighbourhood(self._narrow).within(most, price, budget.share(PRICE_SHARE))
            if not target:
                return
            # The model cannot count the changes to turns that break a rule, or that end a unit's work.
            excess = Move.leap(walk.duties, target).changes - walk.room
            if excess <= 0:
                approach(walk, target, price / 2)
                return
            most = int(min(most - excess, most * 0.75))
            if most <= 0 and steps == len(walk.steps):
                approach(walk, target, price / 2)

    def _neighbourhood(self, problem: Problem) -> Neighbourhood:
        around, walk = self._around, self._walk
        if not around or around.problem is not problem or around.duties is not walk.duties:
            around = self._around = None  # Free one model before building the next.
            around = self._around = Neighbourhood(problem, walk.duties, walk.job.options.seed)
        return around


def _close_gap(walk: Walk, fresh: Duties, price: float, small: bool) -> None:
    """Where time ran out or rules stood in the way, go on to the fresh plan: in pieces, or else at once."""

    def is_behind() -> bool:
        step = walk.attempt(Move.leap(walk.duties, fresh)).step
        return bool(step.mended) or step.saving > (0 if small else LEAST_PRICE * _running_cost(walk))

    if is_behind():
        approach(walk, fresh, 0 if small else price / 2)
        if is_behind():
            walk.take(walk.attempt(Move.leap(walk.duties, fresh)), price / 2)


def _running_cost(walk: Walk) -> float:
    problem = walk.problem
    penalties = sum(problem.uncovered_cost(run.trip) for run in problem.runs if run.key not in walk.duties)
    return max(walk.standing.cost - penalties, 1.0)


def _prices(walk: Walk) -> list[float]:
    """From half a unit's day, which two changes may save, down to the least."""
    problem = walk.problem
    average = _running_cost(walk) / max(len(walk.duties), 1)
    first = max(average / 2, *(unit.cost_per_day / 2 for unit in problem.unit_types))
    last = LEAST_PRICE * average
    falls = min(math.ceil(math.log(first / last, PRICE_FALL)), MOST_PRICES - 1)
    return [first * (last / first) ** (number / falls) for number in range(falls + 1)]


def _keeping_cover(walk: Walk, relaxed: Relaxed) -> Problem:
    """No step gives up a run. If the LP does, search with dear penalties and the limits that the plan has."""
    problem, standing = walk.problem, walk.standing
    if relaxed.relaxation.summary.status != "optimal":
        return problem
    if relaxed.covered > len(problem.runs) - standing.uncovered - 1e-3:
        return problem
    dear, overfull = _running_cost(walk), walk.judge.overfull(standing)
    return replace(
        problem,
        trips=tuple(
            replace(trip, uncovered_cost=max(problem.uncovered_cost(trip), dear)) for trip in problem.trips
        ),
        unit_types=tuple(
            unit
            if unit.available is None
            else replace(unit, available=max(unit.available, standing.units[unit.name]))
            for unit in problem.unit_types
        ),
        stations=tuple(
            replace(each, stabling_m=None) if each.name in overfull else each for each in problem.stations
        ),
    )


def _beats(walk: Walk, other: Walk) -> bool:
    def merit(each: Walk) -> tuple[int, float, float]:
        return sum(len(step.mended) for step in each.steps), -round(each.standing.cost, 2), each.room

    return merit(walk) >= merit(other)


def _state(walk: Walk) -> str:
    changes = sum(step.move.changes for step in walk.steps)
    return f"{counted(len(walk.steps), 'step')} of {counted(changes, 'change')} in all"
