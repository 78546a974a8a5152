"""The proof that a flow is optimal."""

import numpy as np

from rotplan.hyperflow.jit import Floats
from rotplan.hyperflow.program import Program

_TOLERANCE = 1e-7  # of a small flow or cost of the problem
_ROUNDING = 1e-11  # of the largest number that a result was computed from


def fault(program: Program, flow: Floats, potential: Floats) -> str | None:
    """Check feasibility, complementary slackness and equal objectives. Returns the first that fails."""
    if not (np.isfinite(flow).all() and np.isfinite(potential).all()):
        return "a flow or potential is not finite"
    flow_slack = _TOLERANCE * program.flow_unit + _ROUNDING * np.abs(flow).max(initial=0)
    cost_slack = _TOLERANCE * program.cost_unit + _ROUNDING * np.abs(potential).max(initial=0)
    above, below = flow - program.lower, program.upper - flow
    if min(above.min(initial=0), below.min(initial=0)) < -flow_slack:
        return "a flow is outside its bounds"
    if np.abs(program.matrix @ flow - program.demand).max(initial=0) > flow_slack:
        return "a demand is not met"
    reduced = program.reduced_cost(potential)
    may_fall, may_rise = above > flow_slack, below > flow_slack
    if (may_fall & (reduced > cost_slack)).any() or (may_rise & (reduced < -cost_slack)).any():
        return "a reduced cost has the wrong sign"
    bound = np.where(may_rise, program.lower, program.upper)
    primal, dual = program.cost * flow, program.demand * potential
    size = np.abs(primal).sum() + np.abs(dual).sum() + program.cost_unit * program.flow_unit
    noise = 1e-14 * np.abs(potential).max(initial=0) * above.sum()
    if abs(primal.sum() - dual.sum() - (reduced * bound).sum()) > 1e-9 * size + noise:
        return "the primal and dual objectives differ"
    return None
