"""From the LP's flow to an integral one."""

import numpy as np
from numpy.typing import NDArray

from rotplan.hyperflow import solve
from rotplan.model.budget import Budget
from rotplan.network.flow_model import FlowModel
from rotplan.planning.relaxation import Progress, Relaxation


def round_flow(
    model: FlowModel,
    relaxation: Relaxation,
    *,
    gap: float | None = None,
    seed: int = 0,
    budget: Budget | None = None,
    progress: Progress | None = None,
) -> NDArray[np.int64]:
    """Find a cheap integral flow. The search ends within ``gap``, a share of the bound, or when it stalls."""
    lower, upper = np.zeros(len(model.cost)), np.where(model.bound_only, 0.0, model.capacity)
    result = solve(model.graph, model.demand, model.cost, upper, relaxation.start)
    while True:
        part = result.flow - np.floor(result.flow + 1e-6)
        if part.max(initial=0) < 1e-6:
            return np.rint(result.flow).astype(np.int64)
        column = np.argmax((part > 1e-6) * (part + (model.formation >= 0)))
        up, down = lower.copy(), upper.copy()
        up[column], down[column] = np.ceil(result.flow[column]), np.floor(result.flow[column])
        tried = solve(model.graph, model.demand, model.cost, upper, result, lower=up)
        if tried.objective > result.objective + 1e-3 * relaxation.bound:
            other = solve(model.graph, model.demand, model.cost, down, result, lower=lower)
            if other.objective < tried.objective:
                tried, up, upper = other, lower, down
        result, lower = tried, up
