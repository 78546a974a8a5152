"""From the LP's flow to an integral one."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from rotplan.model.budget import Budget
from rotplan.network.flow_model import FlowModel
from rotplan.planning import highs
from rotplan.planning.relaxation import Relaxation


def round_flow(
    model: FlowModel,
    relaxation: Relaxation,
    *,
    gap: float | None = None,
    seed: int = 0,
    budget: Budget | None = None,
    progress: Callable[[str], None] | None = None,
) -> NDArray[np.int64]:
    """Find a cheap integral flow. The search ends within ``gap``, a share of the bound, or when it stalls."""
    capacity = np.where(model.bound_only, 0.0, model.capacity)
    whole = np.ones(len(capacity), bool)
    mip = highs.load(
        model.graph.incidence, model.demand, model.cost, capacity, offset=model.offset, integer=whole
    )
    mip.setOptionValue("mip_rel_gap", gap or 0.0)
    mip.run()
    return np.rint(mip.getSolution().col_value).astype(np.int64)
