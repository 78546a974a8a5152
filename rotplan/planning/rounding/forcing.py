"""Making a nearly integral flow whole, by raising bounds and solving again from the last basis."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rotplan.hyperflow import Estimate, Hypergraph, Result, solve
from rotplan.hyperflow.jit import Floats
from rotplan.hyperflow.program import Program
from rotplan.model.budget import Budget
from rotplan.planning.rounding.task import WHOLE, Task, is_integral

_FAIR_STEP = 0.2  # in costs of a run
_BATCH = 0.15  # of the fractional flows


@dataclass(frozen=True)
class _Node:
    lower: Floats
    upper: Floats
    result: Result


class Forcing:
    """Rounds flows up in batches, using only some ``columns``. A dear step is halved, then reversed."""

    def __init__(self, task: Task, program: Program, columns: NDArray[np.intp], budget: Budget) -> None:
        self.task, self.columns, self.budget = task, columns, budget
        self.program = program.restricted(columns, program.lower)
        self.graph = Hypergraph.from_incidence(self.program.matrix)
        self.choices = (task.choosing & ~task.uncovering)[columns]

    def finish(self, start: Estimate, most_uncovered: float) -> Floats:
        """An integral flow, or the last one before time ran out or too many runs were left uncovered."""
        flow = np.array(start.flow)
        node = self._solve(
            self.program.lower, self.program.upper, Estimate(flow[self.columns], start.potential)
        )
        while node.result.status == "optimal":
            flow[:] = 0
            flow[self.columns] = node.result.flow
            if is_integral(flow) or self.task.uncovered(flow) > most_uncovered or self.budget.spent():
                break
            node = self._step(node)
        return flow

    def _solve(self, lower: Floats, upper: Floats, start: Result | Estimate) -> _Node:
        demand, cost = self.program.demand, self.program.cost
        result = solve(
            self.graph, demand, cost, upper, start, lower=lower, callback=lambda _: self.budget.spent()
        )
        return _Node(lower, upper, result)

    def _batch(self, flow: Floats) -> NDArray[np.intp]:
        """Fractional flows, the nearest to the next whole number first: choices, else hyperarcs, else any."""
        part = flow - np.floor(flow + WHOLE)
        fractional = part > WHOLE
        for kind in (self.choices, self.program.ends[0] < 0, fractional):
            if len(columns := np.flatnonzero(fractional & kind)):
                break
        self.task.progress(f"{len(columns):,} flows to make whole")
        columns = columns[np.argsort(-part[columns], kind="stable")]
        return columns[: max(min(int(_BATCH * len(columns)), np.count_nonzero(part[columns] > 0.6)), 1)]

    def _step(self, node: _Node) -> _Node:
        flow, columns = node.result.flow, self._batch(node.result.flow)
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
