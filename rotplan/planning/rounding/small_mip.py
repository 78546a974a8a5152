"""The best integral flow in a few hyperarcs, with all others held."""

from collections.abc import Callable
from itertools import count

import highspy
import numpy as np
from numpy.typing import NDArray

from rotplan.hyperflow.jit import Floats
from rotplan.hyperflow.program import Program
from rotplan.planning import highs
from rotplan.planning.rounding.task import is_integral

# These cost more than they find on neighbourhoods, which mostly end at the root. Older versions lack some.
_SWITCHED_OFF = (
    "mip_allow_cut_separation_at_nodes",
    "mip_allow_restart",
    "mip_detect_symmetry",
    "mip_heuristic_run_feasibility_jump",
    "mip_heuristic_run_rens",
    "mip_heuristic_run_rins",
    "mip_heuristic_run_root_reduced_cost",
)


def best_change(
    program: Program, flow: Floats, columns: NDArray[np.intp], effort: int, stop: Callable[[], bool]
) -> tuple[Floats, bool]:
    """A change of an integral flow on ``columns`` that costs no more, and whether none is better.

    ``effort`` counts HiGHS's checks for an interrupt. Unlike seconds, they are the same in every run.
    HiGHS fixes its number of threads once for each calling thread, so call this from a pool.
    """
    start, part = flow[columns], program.matrix[:, columns]
    part = part[np.unique(part.indices)].tocsc()
    if not part.nnz:
        return np.zeros(len(start)), False
    demand, cost, upper = part @ start, program.cost[columns], program.upper[columns]
    integer = program.ends[0][columns] < 0  # with these whole, the rest is a network
    mip = highs.load(part, demand, cost, upper, integer=integer)
    for option in _SWITCHED_OFF if len(columns) < program.columns else ():
        mip.setOptionValue(option, False)
    mip.setOptionValue("mip_pscost_minreliable", 0)
    mip.setOptionValue("mip_rel_gap", 0.0)
    mip.setOptionValue("threads", 1)
    mip.setSolution(len(columns), np.arange(len(columns), dtype=np.int32), start)
    checks = count()
    highs.run(mip, lambda: stop() or next(checks) >= effort, mip.cbMipInterrupt)
    proved, found = (
        mip.getModelStatus() == highspy.HighsModelStatus.kOptimal,
        np.array(mip.getSolution().col_value),
    )
    if len(found) != len(start) or not (cost * (found - start)).sum() <= 0:
        return np.zeros(len(start)), proved
    if not is_integral(found):
        fixed = np.where(integer, np.rint(found), 0)
        network = highs.load(part, demand - part @ fixed, cost, np.where(integer, 0, upper))
        network.setOptionValue("threads", 1)
        network.run()
        found = fixed + network.getSolution().col_value
    found = np.rint(found)
    if np.abs(part @ found - demand).max(initial=0) > 1e-6:
        return np.zeros(len(start)), False
    return found - start, proved
