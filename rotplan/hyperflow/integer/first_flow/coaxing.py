"""Leading a fractional flow's choices towards 0 or 1 by changes of cost, followed by first-order steps.

A choice is rewarded by its own flow, and fined for each round in which it stays open. Rewards alone come
to rest where halves hold each other up; the fines are random, and break such ties. Unlike fixing, neither
can make a demand impossible to meet.
"""

import math
import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rotplan.hyperflow.integer.problem import Problem
from rotplan.hyperflow.integer.relaxation import Meter
from rotplan.hyperflow.jit import Floats
from rotplan.hyperflow.program import Program
from rotplan.hyperflow.warm_start import WarmStart

SETTLED = 0.03  # how near to a whole number an estimated flow counts as whole

# In typical costs. Few choices stay open against the sure reward.
_FIRST_REWARD, _SURE_REWARD, _LAST_REWARD = 0.02, 30, 200
_GROWTH, _LATE_GROWTH, _MOST_GROWTH = 1.035, 1.15, 1.5
_TIME_SHARE = 0.5  # of the time to the deadline, by when the sure reward must be reached
_ROUNDS, _STEPS = 400, 150
_FEW = 25


class Solution(NamedTuple):
    """Of a problem's LP, whose program may have the further vertices and hyperarcs of cuts."""

    program: Program
    flow: Floats
    potential: Floats


class _Pace:
    """How fast rewards grow: mainly where choices are open, so that the others stay cheap to change.

    Half a unit can move from one vertex to the next for ever, so without progress they grow everywhere.
    """

    def __init__(self, deadline: float, rough: bool) -> None:
        self.usual = _GROWTH ** (1 + rough)
        self.began, self.deadline = time.monotonic(), deadline
        self.rounds = self.most = self.waited = 0
        self.fewest = math.inf

    def growth(self, count: int, reward: float) -> tuple[float, float]:
        """After a round that began with ``count`` open choices: for their vertices, and for the others."""
        self.rounds, self.most, self.waited = self.rounds + 1, max(self.most, count), self.waited + 1
        if count < 0.9 * self.fewest or reward < 1:
            self.fewest, self.waited = count, 0
        spent = max(time.monotonic() - self.began, 1e-3)
        rounds_left = (_TIME_SHARE * (self.deadline - self.began) - spent) / spent * self.rounds
        hurried = min((_SURE_REWARD / reward) ** (1 / max(rounds_left, 1)), _MOST_GROWTH)
        growth = max(_LATE_GROWTH if count < 0.1 * self.most or self.waited > 16 else self.usual, hurried)
        return growth, growth ** min(0.05 * 1.2 ** max(self.waited - 7, 0), 1)


def coax(
    problem: Problem,
    start: Solution,
    typical: float,
    random: np.random.Generator,
    meter: Meter,
    deadline: float,
    rough: bool,
) -> tuple[Floats, Floats]:
    """The problem's estimated flow and potentials, with few choices left open.

    A ``rough`` start is one for which the LP was too large, so speed counts most and no cuts need a core.
    """
    program, choices = start.program, np.flatnonzero((problem.choice >= 0) & problem.deciding)
    # Rewards change the potentials only nearby, so clusters would be a waste.
    estimate = WarmStart(replace(program, clusters=None), start.flow, start.potential)
    pace = _Pace(deadline, rough)
    vertex, fines = problem.choice[choices], np.zeros(len(choices))
    reward = _FIRST_REWARD * random.uniform(1, 1.3, len(choices))
    for _ in range(_ROUNDS):
        share = estimate.flow[choices]
        is_open = (share > SETTLED) & (share < 1 - SETTLED)
        count, greatest = int(is_open.sum()), reward.max(initial=_FIRST_REWARD)
        few = max(_FEW, program.rows / 5000)
        is_met = np.abs(estimate.unmet).sum() < (few / 10 if rough else 1)
        if count <= few and (is_met or greatest >= _LAST_REWARD):
            break
        if count and reward[is_open].min() >= _LAST_REWARD:
            break
        fines = 0.7 * fines + is_open * 2 * reward * (1 - share) * random.random(len(share))
        cost = program.cost.copy()
        cost[choices] += typical * (fines - reward * share)
        # The potentials must keep up with the rewards, or limits are broken.
        estimate.reprice(cost, balance=1.5 * typical * max(1, np.median(reward[is_open]) if count else 1))
        if not estimate.epoch(_STEPS, lambda _: meter(0), on_two_cores=rough) or meter(
            0.25 * _STEPS * program.rows
        ):
            break
        growth = pace.growth(count, greatest)
        reward = np.minimum(
            reward * np.where(np.bincount(vertex, is_open)[vertex] > 0, *growth), _LAST_REWARD
        )
    return estimate.flow[: problem.program.columns], estimate.potential[: problem.program.rows]
