"""A first integral flow near the LP's: choices are coaxed to 0 or 1, and the last few are forced."""

import numpy as np

from rotplan.hyperflow import Estimate
from rotplan.hyperflow.jit import Flags, Floats
from rotplan.hyperflow.warm_start import WarmStart
from rotplan.model.budget import Budget
from rotplan.planning.rounding.forcing import Forcing
from rotplan.planning.rounding.task import Task, is_integral

_FIRST_REWARD, _LAST_REWARD = 0.03, 200  # in costs of a run
_ROUNDS, _STEPS = 200, 150
_FEW = 10
_QUICK_TO_FORCE = 500_000  # vertices times open choices; coaxing is quicker, but bends the costs
_SETTLED = 0.03  # how near to 0 or 1 an estimated choice counts as made


def dive(task: Task, random: np.random.Generator, budget: Budget) -> Floats:
    """An integral flow or, if time runs out, the nearest to one that was reached.

    Forcing is tried first with few hyperarcs, which is much quicker, and with all if that loses a run.
    """
    if budget.spent() or (task.solved and is_integral(task.flow)):
        return task.flow
    if task.program.rows * np.count_nonzero(np.abs(task.flow - 0.5)[task.choosing] < 0.5) < _QUICK_TO_FORCE:
        forcing = Forcing(task, task.program, np.arange(len(task.flow)), budget)
        return forcing.finish(Estimate(task.flow, task.potential), np.inf)
    coaxed = _coax(task, random, budget)
    flow, start = coaxed.flow, Estimate(coaxed.flow, coaxed.potential)
    most_uncovered = np.ceil(task.uncovered(task.flow) - 1e-3) + 1e-3
    for usable, limit in ((_promising(task, coaxed), most_uncovered), (np.ones(len(flow), np.bool_), np.inf)):
        if budget.spent():
            break
        flow = Forcing(task, coaxed.program, np.flatnonzero(usable), budget).finish(start, limit)
        if is_integral(flow) and task.uncovered(flow) <= limit:
            break
    return flow


def _promising(task: Task, coaxed: WarmStart) -> Flags:
    """The hyperarcs of low reduced cost, less the rivals of choices made. Any run may stay uncovered."""
    made = task.choosing & (coaxed.flow > 1 - _SETTLED)
    rival = task.choosing & ~made & np.isin(task.run, task.run[made])
    reduced = np.where(rival, np.inf, coaxed.reduced)
    count = min(2 * task.program.rows, len(reduced) - 1)
    cheap = (reduced <= np.partition(reduced, count)[count]) | (coaxed.flow > 0) | task.choosing
    return (cheap & ~rival) | (np.diff(task.program.matrix.indptr) == 1)


def _coax(task: Task, random: np.random.Generator, budget: Budget) -> WarmStart:
    """Reward each choice by its own flow, more so round by round, and follow with first-order steps.

    Unlike fixing, this can never make a run impossible to cover. Rewards grow mainly on the runs that are
    still open, so that the others stay cheap to change.
    """
    estimate = WarmStart(task.program, task.flow, task.potential)
    choices = np.flatnonzero(task.choosing & ~task.uncovering)
    runs, count = task.run[choices], 0
    reward = _FIRST_REWARD * task.run_cost * random.uniform(1, 1.3, len(choices))
    ceiling = _LAST_REWARD * task.run_cost
    for _ in range(_ROUNDS):
        share = estimate.flow[choices]
        is_open = (share > _SETTLED) & (share < 1 - _SETTLED)
        count, before = int(is_open.sum()), count
        settled = count <= _FEW and np.abs(estimate.unmet).sum() < 1
        if settled or (count and reward[is_open].min() >= ceiling) or budget.spent():
            break
        task.progress(f"{count:,} choices open")
        cost = task.program.cost.copy()
        cost[choices] -= reward * share
        estimate.reprice(cost, balance=2 * task.run_cost)
        estimate.epoch(_STEPS, lambda _: budget.spent())
        growth = 1.2 if abs(before - count) <= 0.01 * count else 1.07
        reward *= np.where(np.bincount(runs, is_open)[runs] > 0, growth, growth**0.05)
        np.minimum(reward, ceiling, out=reward)
    return estimate
