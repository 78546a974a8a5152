"""A whole flow from a coaxed estimate: a dive settles the region around the choices that are still open."""

import math

import numpy as np

from rotplan.hyperflow.integer.dive import dive
from rotplan.hyperflow.integer.first_flow.coaxing import SETTLED
from rotplan.hyperflow.integer.neighbourhood import Guide, Regions, Shape
from rotplan.hyperflow.integer.presolve import presolve_all
from rotplan.hyperflow.integer.problem import WHOLE
from rotplan.hyperflow.integer.relaxation import Meter, Relaxation
from rotplan.hyperflow.jit import Floats

_TRIES = 4  # to avoid a penalty that the estimate does not pay


def finish(
    flow: Floats, potential: Floats, regret: Floats, regions: Regions, meter: Meter, rough: bool = False
) -> Floats | None:
    """The region is widened until it holds a whole flow. None if stopped, or if the dive finds none.

    What keeps the last choices open is mostly parity, which takes unusual hyperarcs to mend. So a region
    that is small and wide does better than one that is large and narrow.
    """
    problem, typical, whole = regions.problem, regions.typical, np.rint(flow)
    program, guide = problem.program, Guide(flow, regret)
    seeds = np.flatnonzero(problem.deciding & (np.abs(flow - whole) > SETTLED))
    held = np.where(problem.deciding, whole, program.lower)
    from_ground = np.diff(program.matrix.indptr) == 1
    network = ~problem.deciding & ((flow > program.lower + WHOLE) | (regret <= 0) | from_ground)
    if rough and (program.matrix.data[program.matrix.indptr[problem.slacks]] < 0).any():
        # Where flow may begin and end in the ground, the free arcs make up for what an estimate leaves unmet.
        network |= ~problem.deciding & (program.cost == 0)
    shape = Shape(1500 + 20 * int(np.count_nonzero(problem.choice[seeds] >= 0)), width=4)
    flows: list[Floats] = []

    def penalties(flow: Floats) -> float:
        return float((np.maximum(program.cost, 0) * flow)[problem.penalties].sum())

    while not meter(30 * int(network.sum())):
        freed = network.copy()
        freed[regions.around(seeds, whole, guide, shape)] = True
        if everything := shape.vertices > 2 * program.rows + 3000:
            freed[:] = True
        part = presolve_all(problem, np.flatnonzero(freed), held)
        if part is not None:
            lp = Relaxation.estimated(part.problem, flow[part.columns], potential[part.rows], meter)
            if lp is not None and lp.solve() and lp.strengthen(2, math.inf, 0.1):
                found = dive(lp, regions.random, fair=1.5 * typical, share=0.2)
                if found is not None:
                    flows.append(part.spread(found))
                    if (
                        len(flows) == _TRIES
                        or penalties(flow) > typical
                        or penalties(flows[-1]) < 30 * typical
                    ):
                        break
        if everything:
            break
        network |= flow > SETTLED  # so that settled choices may be given up
        shape = Shape(int(1.4 * shape.vertices), shape.width + 0.5)
        network |= ~problem.deciding & (regret < 0.1 * shape.width * typical)
    return min(flows, key=problem.cost, default=None)
