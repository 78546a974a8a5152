"""A first integral flow near the LP's: choices are coaxed to 0 or 1, and the last few are forced."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from rotplan.hyperflow import Estimate, Hypergraph, Result, solve
from rotplan.hyperflow.jit import Floats
from rotplan.hyperflow.warm_start import WarmStart
from rotplan.model.budget import Budget
from rotplan.planning.rounding.task import WHOLE, Task, is_integral

# Rewards and steps' costs are in multiples of the task's cost of a run.
_FIRST_REWARD, _LAST_REWARD = 0.03, 200
_FAIR_STEP, _DEAR_STEP = 0.2, 8
_ROUNDS, _STEPS = 200, 150
_FEW = 10


def dive(task: Task, random: np.random.Generator, budget: Budget) -> Floats:
    """An integral flow or, if time runs out, the nearest to one that was reached."""
    if budget.spent() or (task.solved and is_integral(task.flow)):
        return task.flow
    estimate = _coax(task, random, budget)
    return _Forcing(task, estimate.program.cost, budget).finish(estimate.flow, estimate.potential)


def _coax(task: Task, random: np.random.Generator, budget: Budget) -> WarmStart:
    """Reward each choice by its own flow, more so round by round, and follow with first-order steps.

    Unlike fixing, this can never make a run impossible to cover. Rewards grow mainly on the runs that are
    still open, so that the others stay cheap to change.
    """
    estimate = WarmStart(task.program, task.flow, task.potential)
    choices = np.flatnonzero(task.choosing & ~task.uncovering)
    runs, count = task.run[choices], 0
    reward = _FIRST_REWARD * task.run_cost * random.uniform(1, 1.3, len(choices))
    for _ in range(_ROUNDS):
        share = estimate.flow[choices]
        is_open = np.abs(share - 0.5) < 0.47
        count, before = np.count_nonzero(is_open), count
        settled = count <= _FEW and np.abs(estimate.unmet).sum() < 1
        if settled or reward.max(initial=0) > _LAST_REWARD * task.run_cost or budget.spent():
            break
        task.progress(f"{count:,} choices open")
        cost = task.program.cost.copy()
        cost[choices] -= reward * share
        estimate.reprice(cost, balance=2.0)
        estimate.epoch(_STEPS, lambda _: budget.spent())
        growth = 1.2 if abs(before - count) <= 0.01 * count else 1.07
        reward *= np.where(np.bincount(runs, is_open)[runs] > 0, growth, growth**0.05)
    return estimate


@dataclass(frozen=True)
class _Node:
    lower: Floats
    upper: Floats
    result: Result


class _Forcing:
    """Rounds flows up in batches and solves again from the last basis. A dear step is halved, then reversed.

    Choices that were whole at the start are held so, which keeps pivots sparse, until that proves dear.
    """

    def __init__(self, task: Task, cost: Floats, budget: Budget) -> None:
        self.task, self.cost, self.budget = task, cost, budget
        self.graph = Hypergraph.from_incidence(task.program.matrix)
        self.dear = _DEAR_STEP * task.run_cost

    def finish(self, flow: Floats, potential: Floats) -> Floats:
        task, program = self.task, self.task.program
        held = task.choosing & ~task.uncovering & (flow > 0.97)
        node = self._solve(program.lower, program.upper, Estimate(flow, potential))
        held &= node.result.flow > 1 - WHOLE
        node = replace(node, lower=held * 1.0)
        while node.result.status == "optimal":
            flow = node.result.flow
            if is_integral(flow) or self.budget.spent():
                break
            child = self._step(node)
            if held.any() and not child.result.objective <= node.result.objective + self.dear:
                child = self._solve(node.lower * ~held, node.upper, node.result)
                held[:] = False
            node = child
        return flow

    def _solve(self, lower: Floats, upper: Floats, start: Result | Estimate) -> _Node:
        program = self.task.program
        result = solve(
            self.graph,
            program.demand,
            self.cost,
            upper,
            start,
            lower=lower,
            callback=lambda _: self.budget.spent(),
        )
        return _Node(lower, upper, result)

    def _candidates(self, flow: Floats) -> NDArray[np.intp]:
        """Fractional flows, the nearest to the next whole number first: choices, else hyperarcs, else any."""
        task, part = self.task, flow - np.floor(flow + WHOLE)
        fractional = part > WHOLE
        for kind in (task.choosing & ~task.uncovering, task.program.ends[0] < 0, fractional):
            if len(columns := np.flatnonzero(fractional & kind)):
                break
        task.progress(f"{len(columns):,} flows to make whole")
        columns = columns[np.argsort(-part[columns], kind="stable")]
        return columns[: max(min(int(0.15 * len(columns)), np.count_nonzero(part[columns] > 0.6)), 1)]

    def _step(self, node: _Node) -> _Node:
        flow, columns = node.result.flow, self._candidates(node.result.flow)
        while True:
            lower = node.lower.copy()
            lower[columns] = np.ceil(flow[columns])
            raised = self._solve(lower, node.upper, node.result)
            fair = _FAIR_STEP * self.task.run_cost * np.sqrt(len(columns))
            if raised.result.objective <= node.result.objective + fair or self.budget.spent():
                return raised
            if len(columns) == 1:
                break
            columns = columns[: len(columns) // 2]
        upper = node.upper.copy()
        upper[columns] = np.floor(flow[columns])
        lowered = self._solve(node.lower, upper, node.result)
        return lowered if lowered.result.objective < raised.result.objective else raised
