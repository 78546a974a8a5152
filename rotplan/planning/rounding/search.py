"""Improving an integral flow, one neighbourhood after another."""

from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor

import numba
import numpy as np
from numpy.typing import NDArray

from rotplan.hyperflow.jit import Floats
from rotplan.model.budget import Budget
from rotplan.planning.rounding.neighbourhood import VERTICES, Neighbourhoods
from rotplan.planning.rounding.small_mip import best_change
from rotplan.planning.rounding.task import Task

_AHEAD = 2  # neighbourhoods drawn before the first of them is applied
_EFFORT = 60
_STEPS_TO_COVER = 16
_LONGEST_WAIT = 80  # neighbourhoods, unless one round of them is more or a gap was asked for
_GOOD = 0.005  # a gap that is not worth a long search, unless one was asked for


def improve(
    task: Task,
    flow: Floats,
    gap: float | None,
    provisional: bool,
    random: np.random.Generator,
    budget: Budget,
) -> Floats:
    """Search until the flow is within ``gap`` of the bound, the search stalls or the budget is spent."""
    floor = task.floor
    target = max(task.bound + (gap or 0) * abs(task.bound), floor) + 1e-9 * abs(floor)
    hasty = provisional and gap is None and not task.is_small
    if hasty:
        target = max(target, floor + _GOOD * task.all_runs_cost)
    if task.cost(flow) <= target or budget.spent():
        return flow
    with _Search(task, flow, random, budget) as search:
        if task.is_small and search.solve_whole():
            return search.flow
        costs = [task.cost(search.flow)]
        while costs[-1] > target and not budget.spent() and not _has_stalled(task, costs, gap, hasty):
            if task.bound > 0:
                task.progress(f"{costs[-1] / task.bound - 1:.2%} above the bound")
            search.step()
            costs.append(task.cost(search.flow))
        return search.flow


def cover(
    task: Task, flow: Floats, most_uncovered: float, random: np.random.Generator, budget: Budget
) -> Floats:
    """A short search for a flow with no more runs uncovered than this. Their penalty draws it to them."""
    if task.uncovered(flow) <= most_uncovered:
        return flow
    with _Search(task, flow, random, budget) as search:
        for _ in range(_STEPS_TO_COVER):
            if task.uncovered(search.flow) <= most_uncovered or budget.spent():
                break
            search.step()
        return search.flow


def _has_stalled(task: Task, costs: list[float], gap: float | None, hasty: bool) -> bool:
    """Whether the last steps, enough to visit each vertex a few times, have gained too little."""
    spent, excess = task.all_runs_cost, costs[-1] - task.floor
    patience = 8 if gap is not None else 3 if excess > _GOOD * spent and not hasty else 1
    visits = max(4 * task.program.rows // VERTICES, 16)
    window = patience * visits if gap is not None else min(patience * visits, max(visits, _LONGEST_WAIT))
    trifle = 2e-4 * spent if patience == 1 else 0
    return len(costs) > window and costs[-window - 1] - costs[-1] <= 0.02 * excess + trifle


class _Search:
    """A few neighbourhoods are solved at once, and their changes applied in the order they were drawn.

    A change keeps every vertex's balance, so it fits any flow whose bounds it keeps. The result does not
    depend on the number of cores.
    """

    def __init__(self, task: Task, flow: Floats, random: np.random.Generator, budget: Budget) -> None:
        self.program, self.flow, self.budget = task.program, flow, budget
        self.neighbourhoods = Neighbourhoods(task, random)
        self.pending: deque[tuple[NDArray[np.intp], Future[tuple[Floats, bool]]]] = deque()
        self.pool = ThreadPoolExecutor(min(_AHEAD, numba.config.NUMBA_NUM_THREADS))  # type: ignore[attr-defined]
        self.breadth = 1.0
        self.ended = False

    def __enter__(self) -> "_Search":
        return self

    def __exit__(self, *_: object) -> None:
        self.ended = True
        self.pool.shutdown(cancel_futures=True)

    def solve_whole(self) -> bool:
        """Returns whether the flow is then the best there is."""
        self._submit(np.arange(len(self.flow)), 10 * _EFFORT)
        return self._apply()[1]

    def step(self) -> None:
        while len(self.pending) < _AHEAD:
            self._submit(
                self.neighbourhoods.draw(self.flow, self.breadth, [busy for busy, _ in self.pending]), _EFFORT
            )
        gained, proved = self._apply()
        self.breadth = min(max(self.breadth * (0.85 if not proved else 1.0 if gained else 1.05), 0.3), 4)

    def _submit(self, columns: NDArray[np.intp], effort: int) -> None:
        job = self.pool.submit(
            best_change, self.program, self.flow, columns, effort, lambda: self.ended or self.budget.spent()
        )
        self.pending.append((columns, job))

    def _apply(self) -> tuple[bool, bool]:
        """Wait for the oldest neighbourhood. Returns whether it gained, and whether it was solved."""
        columns, job = self.pending.popleft()
        change, proved = job.result()
        changed = self.flow[columns] + change
        if fits := ((changed >= 0) & (changed <= self.program.upper[columns])).all():
            self.flow = self.flow.copy()  # the jobs under way still read the old one
            self.flow[columns] = changed
        gained = bool((self.program.cost[columns] * change).sum() < -1e-6 * self.program.cost_unit)
        if not gained:
            self.neighbourhoods.discourage(columns)
        elif not fits:
            self._submit(columns, _EFFORT)
        return gained, proved
