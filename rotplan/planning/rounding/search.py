"""Improving an integral flow, one neighbourhood after another."""

from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from threading import Event

import numba
import numpy as np
from numpy.typing import NDArray

from rotplan.hyperflow.jit import Floats
from rotplan.model.budget import Budget
from rotplan.planning.rounding.neighbourhood import Neighbourhoods
from rotplan.planning.rounding.small_mip import best_change
from rotplan.planning.rounding.task import Task

P = dict(size=2500, ahead=3, effort=30, sweeps=4, grow=1.04, shrink=0.85, log=None)
_SMALL = 6000  # hyperarcs in a problem that is first tried whole


def improve(
    task: Task, flow: Floats, gap: float | None, random: np.random.Generator, budget: Budget
) -> Floats:
    """Search until the flow is within ``gap`` of the bound, the search stalls or the budget is spent."""
    floor = task.cost(task.flow) if task.solved else task.bound
    target = max(task.bound + (gap or 0) * abs(task.bound), floor) + 1e-9 * abs(floor)
    if task.cost(flow) <= target or budget.spent():
        return flow
    if task.program.columns <= _SMALL:
        change, proved = best_change(task.program, flow, np.arange(len(flow)), 50 * P["effort"], budget)
        flow = flow + change
        if proved:
            return flow
    search = _Search(task, flow, random)
    window = max(P["sweeps"] * task.program.rows // P["size"], 16) * (1 if gap is None else 4)
    ended = Budget(budget.deadline, Event())
    with ThreadPoolExecutor(min(P["ahead"], numba.config.NUMBA_NUM_THREADS)) as pool:  # type: ignore[attr-defined]
        try:
            while search.costs[-1] > target and not budget.spent():
                search.step(pool, ended)
                cost, earlier = search.costs[-1], search.costs[-window - 1 :][0]
                task.progress(f"{(cost - task.bound) / max(abs(task.bound), 1e-9):.2%} above the bound")
                worthwhile = 0.02 * (cost - floor) + (1e-4 if gap is None else 0) * task.run_cost * len(
                    task.model.choice_vertex
                )
                if len(search.costs) > window and earlier - cost <= worthwhile:
                    break
        finally:
            ended.interrupted.set()
    return search.flow


class _Search:
    """A few neighbourhoods are solved at once, and their changes applied in the order they were drawn.

    A change keeps every vertex's balance, so it fits any flow whose bounds it keeps. The result does not
    depend on the number of cores.
    """

    def __init__(self, task: Task, flow: Floats, random: np.random.Generator) -> None:
        self.task, self.flow, self.costs = task, flow, [task.cost(flow)]
        self.neighbourhoods = Neighbourhoods(task, random)
        self.pending: deque[tuple[NDArray[np.intp], Future[tuple[Floats, bool]]]] = deque()
        self.size = float(min(P["size"], task.program.rows))

    def step(self, pool: ThreadPoolExecutor, budget: Budget) -> None:
        program = self.task.program
        while len(self.pending) < P["ahead"]:
            columns = self.neighbourhoods.draw(self.flow, int(self.size))
            self.pending.append(
                (columns, pool.submit(best_change, program, self.flow, columns, P["effort"], budget))
            )
        columns, future = self.pending.popleft()
        change, proved = future.result()
        changed, gain = self.flow[columns] + change, -(program.cost[columns] * change).sum()
        if gain >= 0 and ((changed >= 0) & (changed <= program.upper[columns])).all():
            self.flow = self.flow.copy()
            self.flow[columns] = changed
        if gain <= 0:
            self.neighbourhoods.discourage(columns)
        self.costs.append(self.task.cost(self.flow))
        if P["log"]:
            P["log"](self, gain, proved)
        factor = P["shrink"] if not proved else P["grow"] if gain <= 0 else 1.0
        self.size = min(max(self.size * factor, 300), 4 * P["size"], program.rows)
