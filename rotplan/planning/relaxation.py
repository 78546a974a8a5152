"""The LP relaxation of a flow model."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from rotplan.model.budget import Budget
from rotplan.model.plan import LpSummary
from rotplan.network.flow_model import FlowModel
from rotplan.planning import highs

Solver = Literal["hyperflow", "highs"]


@dataclass(frozen=True)
class Relaxation:
    """The LP's flow and potentials: optimal, or estimates if time ran out. ``bound`` is proved either way."""

    summary: LpSummary
    bound: float
    flow: NDArray[np.float64]
    potential: NDArray[np.float64]


def relax(
    model: FlowModel,
    *,
    solver: Solver = "hyperflow",
    budget: Budget | None = None,
    start: Relaxation | None = None,
    progress: Callable[[str], None] | None = None,
) -> Relaxation:
    """Solve the LP. ``start`` is the relaxation of a model that differs only in costs and bounds."""
    began = time.perf_counter()
    lp = highs.load(model.graph.incidence, model.demand, model.cost, model.capacity, offset=model.offset)
    lp.run()
    info, solution = lp.getInfo(), lp.getSolution()
    value = info.objective_function_value
    summary = LpSummary("optimal", value, "highs", info.simplex_iteration_count, time.perf_counter() - began)
    return Relaxation(summary, value, np.array(solution.col_value), np.array(solution.row_dual))
