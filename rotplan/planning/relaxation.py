"""The LP relaxation of a flow model."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from rotplan import hyperflow
from rotplan.model.budget import Budget
from rotplan.model.plan import LpSummary
from rotplan.network import FlowModel
from rotplan.planning import highs

Solver = Literal["hyperflow", "highs"]
Progress = Callable[[str], None]

# The pivots to the optimum grow in number and in cost with the vertices. Beyond this they would take hours.
MOST_VERTICES = 400_000
MOST_ROUGH_VERTICES = 30_000
# Clusters bring the potentials near in far fewer steps.
STEPS, CLUSTERED_STEPS, ROUGH_STEPS = 10_000, 3_000, 2_500


@dataclass(frozen=True)
class Relaxation:
    """The LP's flow and potentials: optimal, or estimates if time ran out. ``bound`` is proved either way."""

    summary: LpSummary
    bound: float
    flow: NDArray[np.float64]
    potential: NDArray[np.float64]
    result: hyperflow.Result | None = field(default=None, repr=False)

    @property
    def start(self) -> hyperflow.Result | hyperflow.Estimate:
        """Where a further solve goes on from: the basis, unless flow or potential were replaced."""
        if self.result and self.result.flow is self.flow and self.result.potential is self.potential:
            return self.result
        return hyperflow.Estimate(self.flow, self.potential)


def relax(
    model: FlowModel,
    *,
    solver: Solver = "hyperflow",
    budget: Budget | None = None,
    start: Relaxation | None = None,
    progress: Progress | None = None,
    exact: bool = True,
    rough: bool = False,
) -> Relaxation:
    """Solve the LP. ``start`` is the relaxation of a model with the same vertices and hyperarcs.

    Unless it must be ``exact``, a very large one is only estimated. A ``rough`` one serves as a bound alone,
    and gets a short estimate unless it is small.
    """
    budget, began = budget or Budget(), time.perf_counter()

    def watch(note: str) -> bool:
        if progress:
            progress(note)
        # A plan needs one network flow in any case, so stopping this one would only lose time.
        return budget.spent() and bool(model.graph.proper.any())

    stopped, most = "time_limit", MOST_ROUGH_VERTICES if rough else MOST_VERTICES
    if solver == "highs":
        result = highs.solve_lp(model, budget)
    elif not exact and model.graph.vertex_count > most and model.graph.proper.any():
        steps = ROUGH_STEPS if rough else STEPS if model.graph.clusters is None else CLUSTERED_STEPS
        guess = hyperflow.estimate(
            model.graph, model.demand, model.cost, model.capacity, steps=steps, callback=watch
        )
        flow, potential = np.asarray(guess.flow), np.asarray(guess.potential)
        result = hyperflow.Result(hyperflow.Status.TIME_LIMIT, math.nan, flow, potential)
        stopped = stopped if budget.spent() else "estimated"
    else:
        result = hyperflow.solve(
            model.graph,
            model.demand,
            model.cost,
            model.capacity,
            start.start if start else None,
            callback=watch,
        )
    seconds = time.perf_counter() - began
    if math.isinf(result.objective):
        raise AssertionError(f"the LP is {result.status}, though leaving all runs uncovered is a plan")
    if result.status == "optimal":
        status, objective = "optimal", result.objective + model.offset
        bound = result.objective + model.offset
    else:
        stopped = "interrupted" if budget.interrupted.is_set() else stopped
        status, objective = "inaccurate" if result.status == "inaccurate" else stopped, None
        bound = model.offset + hyperflow.lower_bound(
            model.graph, model.demand, model.cost, model.capacity, result
        )
    summary = LpSummary(status, objective, solver, result.pivots, seconds)
    return Relaxation(
        summary, bound, result.flow, result.potential, result if solver == "hyperflow" else None
    )
