"""Nudging choices towards 0 or 1, followed by first-order steps. It leaves a few open."""

import time

import numpy as np

from rotplan.hyperflow.warm_start import WarmStart
from rotplan.model.budget import Budget
from rotplan.planning.rounding.nudges import LAST_REWARD, Nudges
from rotplan.planning.rounding.task import Task

SETTLED = 0.03  # how near to 0 or 1 an estimated choice counts as made

_SURE_REWARD = 30  # in costs of a run; few choices stay open against it
_TIME_SHARE = 0.6  # of the time left, by when that reward must be reached
_GROWTH, _LATE_GROWTH, _MOST_GROWTH = 1.035, 1.15, 1.5
_LATE = 0.1  # of the most choices that were open
_ROUNDS, _STEPS = 400, 150
_FEW = 25
_FADE = 0.7


def coax(task: Task, reward: float, random: np.random.Generator, budget: Budget) -> WarmStart:
    """Begin with this ``reward``, in costs of a run.

    It grows mainly on the runs that are still open, so that the others stay cheap to change. It grows
    faster if time would run out.
    """
    estimate = WarmStart(task.program, task.flow, task.potential)
    choices = np.flatnonzero(task.choosing & ~task.uncovering)
    runs, most, ceiling = task.run[choices], 0, LAST_REWARD * task.run_cost
    nudges = Nudges(reward * task.run_cost * random.uniform(1, 1.3, len(choices)), _FADE, random)
    began = time.monotonic()
    for done in range(1, _ROUNDS + 1):
        share = estimate.flow[choices]
        is_open = (share > SETTLED) & (share < 1 - SETTLED)
        count = int(is_open.sum())
        most = max(most, count)
        settled = count <= _FEW and np.abs(estimate.unmet).sum() < 1
        if settled or (count and nudges.reward[is_open].min() >= ceiling) or budget.spent():
            break
        task.progress(f"{count:,} choices open")
        cost = task.program.cost.copy()
        cost[choices] += nudges.next(share, is_open)
        estimate.reprice(cost, balance=1.5 * task.run_cost)
        estimate.epoch(_STEPS, lambda _: budget.spent())
        rounds_left = _TIME_SHARE * budget.remaining() / max(time.monotonic() - began, 1e-3) * done
        hurried = (_SURE_REWARD * task.run_cost / nudges.reward.max(initial=1e-9)) ** (
            1 / max(rounds_left, 1)
        )
        growth = max(_LATE_GROWTH if count < _LATE * most else _GROWTH, min(hurried, _MOST_GROWTH))
        nudges.reward *= np.where(np.bincount(runs, is_open)[runs] > 0, growth, growth**0.05)
        np.minimum(nudges.reward, ceiling, out=nudges.reward)
    return estimate
