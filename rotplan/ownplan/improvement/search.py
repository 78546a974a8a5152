"""Where the steps come from: the price of a change falls, and at each price the plan takes what pays.

A high price lets only a few changes pay, so the difference to the cheapest plan at that price is small and
falls apart into short cycles. What is left at the end is the difference to a fresh plan, mostly one tangle.
"""

import math
from dataclasses import replace

from rotplan.circulation import rerouted, restore_turns
from rotplan.model.budget import Budget
from rotplan.model.problem import Problem
from rotplan.model.wording import counted
from rotplan.ownplan.improvement.approach import approach
from rotplan.ownplan.improvement.duties import Duties, put_together, take_apart
from rotplan.ownplan.improvement.moves import Move, moves_between
from rotplan.ownplan.improvement.narrowing import keeping_cover, narrowed, with_a_unit_less
from rotplan.ownplan.improvement.ordering import in_best_order
from rotplan.ownplan.improvement.targets import Neighbourhood, wishes_for
from rotplan.ownplan.improvement.walk import Walk
from rotplan.planning import Relaxed, Rotations, Rounded

# Each share is of the time that is left when its stage begins.
FRESH_SHARE, SEARCH_SHARE, DESCENT_SHARE, SOLVE_SHARE = 0.6, 0.85, 0.6, 0.4
# The models of one stage have about so many runs in all. With a time limit, every price is tried.
RUNS_TO_SOLVE = 5_000
MOST_PRICES, PRICE_FALL = 8, 2.5
# With fewer prices, the first is this share of the highest, at which little pays.
LATER_START = 0.25
# A model of at most so many hyperarcs is not narrowed.
SMALL_MODEL = 5_000
# A change must save this share of what an average run costs.
LEAST_PRICE = 0.001
# With room for changes to fewer than this share of the runs, a fresh plan is no guide.
FEW_CHANGES = 0.05
# Of two plans whose costs differ by less than this share, the one with fewer units is the better.
ALIKE_IN_COST = 0.002


def search(start: Walk, relaxed: Relaxed) -> tuple[Walk, Rounded]:
    """The steps in their order, and what the fresh plan, if one was made, has proved."""
    job, problem = start.job, keeping_cover(start, relaxed)
    rounded, fresh = Rounded(()), None
    if _is_small(relaxed) or start.room >= FEW_CHANGES * len(problem.runs):
        planner = replace(job, problem=problem, budget=job.budget.share(FRESH_SHARE))
        lp = relaxed if problem is job.problem else planner.relax()
        rounded = planner.round(lp)
        fresh = planner.finish(lp, rounded).rotations
    job.progress.stage("Finding steps")
    walk = replace(start.fork(), job=replace(job, budget=job.budget.share(SEARCH_SHARE)))
    walk = _Search(walk, problem, relaxed).best(fresh)
    job.progress.detail(_state(walk))
    job.progress.stage("Ordering the steps")
    return _with_cheapest_ways(in_best_order(start, walk)), rounded


def _with_cheapest_ways(walk: Walk) -> Walk:
    """Diagrams hold no empty runs, so only with the cheapest do they cost the same when they are read."""
    rotations = put_together(walk.problem, walk.duties)
    cheaper = rerouted(walk.problem, rotations, 0, walk.job.budget)
    if cheaper != rotations:
        walk.take(walk.attempt(Move.leap(walk.duties, take_apart(walk.problem, cheaper))))
    return walk


class _Search:
    def __init__(self, start: Walk, whole: Problem, relaxed: Relaxed) -> None:
        self._start, self._whole, self._relaxed = start, whole, relaxed
        self._budget, self._small = start.job.budget, _is_small(relaxed)
        self._solves = max(RUNS_TO_SOLVE // max(len(whole.runs), 1), 1)
        average = start.running_cost / max(len(start.duties), 1)
        # Two changes may save a unit's day.
        self._highest = max(average, *(unit.cost_per_day for unit in whole.unit_types)) / 2
        self._lowest = LEAST_PRICE * average
        self._least = 0.0 if self._small else self._lowest / 2
        self._around: Neighbourhood | None = None

    def best(self, fresh: Rotations | None) -> Walk:
        mended = self._mended()
        walks = [] if fresh is None else [self._descended(mended, fresh)]
        if self._start.room == math.inf:
            return walks[0]
        if self._small or fresh is None:
            # Taking the best for each change first need not give the best for all of them.
            walks += [self._filled(each, self._whole) for each in dict.fromkeys((mended, self._start))]
        best = min(walks, key=_demerit)
        if best.standing.units.total() < mended.standing.units.total() or mended.room <= 0:
            return best
        return self._with_fewer_units(mended, best) or best

    def _mended(self) -> Walk:
        walk = self._start
        if walk.judge.faults(walk.standing):
            walk = walk.fork()
            walk.take(walk.attempt(Move({}, {})))  # Visits and the order of units may need no change.
            if walk.judge.faults(walk.standing):
                self._at_price(walk, self._whole, self._highest, self._budget)
        return walk

    def _descended(self, start: Walk, fresh: Rotations) -> Walk:
        walk, goal, problem = start.fork(), take_apart(start.problem, fresh), self._whole
        if not self._small:
            problem = narrowed(problem, (walk.duties, goal), self._relaxed)
        budget = self._budget.share(DESCENT_SHARE)
        for price in self._prices():
            self._at_price(walk, problem, price, budget)
        if self._is_behind(walk, goal):
            self._approach_fresh(walk, fresh, goal)
        return walk if walk.room == math.inf else self._filled(walk, problem)

    def _prices(self) -> list[float]:
        first = self._highest * (LATER_START if self._solves < MOST_PRICES else 1)
        count = min(self._solves, MOST_PRICES) if self._budget.deadline == math.inf else MOST_PRICES
        return [price for fall in range(count) if (price := first / PRICE_FALL**fall) >= self._lowest]

    def _at_price(self, walk: Walk, problem: Problem, price: float, budget: Budget) -> None:
        if budget.spent() or (walk.room <= 0 and walk.steps):
            return
        around = self._neighbourhood(walk, problem)
        if target := around.at_price(price, budget.share(SOLVE_SHARE), hurried=self._solves == 1):
            approach(walk, target, price / 2)
        walk.job.progress.detail(_state(walk))

    def _is_behind(self, walk: Walk, goal: Duties) -> bool:
        step = walk.attempt(Move.leap(walk.duties, goal)).step
        return bool(step.mended) or step.saving > self._least * len(walk.duties) + 0.005

    def _approach_fresh(self, walk: Walk, fresh: Rotations, goal: Duties) -> None:
        """With as many of the present turns as it can have; in pieces, or else at once."""
        problem = replace(walk.problem, costs=replace(walk.problem.costs, irregularity=0))
        wishes = wishes_for(problem, walk.duties, self._lowest)
        close = take_apart(problem, restore_turns(problem, fresh, wishes, self._budget))
        approach(walk, close, self._least)
        for target in (close, goal):
            if not self._is_behind(walk, goal):
                return
            walk.take(walk.attempt(Move.leap(walk.duties, target)), self._least)

    def _filled(self, start: Walk, problem: Problem) -> Walk:
        """The best that fits into the changes that are left. No price may single it out."""
        walks, most = [start], int(start.room)
        while most > 0 and len(walks) <= self._solves and (target := self._within(start, problem, most)):
            walks.append(start.fork())
            approach(walks[-1], target, self._least)
            # The model cannot count the changes to turns that break a rule, or that end a unit's work.
            excess = start.changes(Move.leap(start.duties, target)) - start.room
            if excess <= 0:
                break
            most -= int(max(min(excess, most // 3), 1))
        return min(walks, key=_demerit)

    def _with_fewer_units(self, start: Walk, best: Walk) -> Walk | None:
        """A plan that saves a unit within the changes, and is about as good as the best by cost."""
        units, judge = start.standing.units, start.judge
        dearest = best.standing.cost + ALIKE_IN_COST * best.running_cost
        for lp in (None, self._relaxed)[: self._solves]:
            problem = narrowed(self._whole, (start.duties,), lp, every_empty_run=True)
            walks = [
                walk
                for name, _ in (+units).most_common(self._solves)
                for walk in self._ways_to_best(start, with_a_unit_less(problem, units, name), dearest)
                if walk.standing.units.total() < units.total()
                and walk.standing.cost <= dearest
                and judge.faults(walk.standing) <= judge.faults(best.standing)
            ]
            if walks:
                return self._filled(min(walks, key=_demerit), self._whole)
        return None

    def _ways_to_best(self, start: Walk, problem: Problem, dearest: float) -> tuple[Walk, ...]:
        """In pieces and at once, since a piece that saves a unit may pay only together with others."""
        if not (target := self._within(start, problem, int(start.room), dearest)):
            return ()
        pieces, at_once = start.fork(), start.fork()
        approach(pieces, target, self._least)
        at_once.take(at_once.attempt(Move.of(moves_between(start.problem, start.duties, target))))
        return pieces, at_once

    def _within(self, walk: Walk, problem: Problem, changes: int, dearest: float = math.inf) -> Duties | None:
        if self._budget.spent():
            return None
        around = self._neighbourhood(walk, problem)
        return around.within(changes, self._lowest, dearest, self._budget.share(SOLVE_SHARE))

    def _neighbourhood(self, walk: Walk, problem: Problem) -> Neighbourhood:
        around = self._around
        if not around or around.problem is not problem or around.duties is not walk.duties:
            around = self._around = None  # Free one model before building the next.
            around = self._around = Neighbourhood(problem, walk.duties, walk.job.options.seed)
        return around


def _is_small(relaxed: Relaxed) -> bool:
    return len(relaxed.network.model.cost) <= SMALL_MODEL


def _demerit(walk: Walk) -> tuple[float, float, float]:
    return walk.judge.faults(walk.standing), round(walk.standing.cost, 2), -walk.room


def _state(walk: Walk) -> str:
    changes = sum(step.changes for step in walk.steps)
    return f"{counted(len(walk.steps), 'step')} with {counted(changes, 'change')} in all"
