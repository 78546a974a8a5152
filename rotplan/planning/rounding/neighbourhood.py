"""Parts of the hypergraph in which an integral flow is likely to be improved."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from rotplan.hyperflow.jit import Floats
from rotplan.planning.rounding.task import Task

VERTICES = 3000
# The length of a hyperarc without regret, as a share of a run's cost. Regions grow mainly along timelines.
_RUN_TOLL, _OTHER_TOLL = 0.01, 0.002


class Neighbourhoods:
    """Grows regions from places where the flow is dearer than the LP's, along hyperarcs of low regret.

    The cost of a flow above the LP's is the sum of each hyperarc's regret times its change of flow, so
    the LP tells where that cost arises and which ways round it are cheap.
    """

    def __init__(self, task: Task, random: np.random.Generator) -> None:
        program = task.program
        self.task, self.random = task, random
        local = np.ones(program.rows)
        local[task.model.limit_vertices] = 0  # they touch everything, and belong to every region
        self.ends = (sparse.diags_array(local) @ abs(program.matrix)).tocsc()
        self.ends.eliminate_zeros()
        self.graph = sparse.block_array([[None, self.ends], [self.ends.T, None]], format="csr")
        self.graph.data[:] = 0
        self.crossed = self.graph.indices[: self.ends.nnz] - program.rows
        self.station = task.model.vertex_station[np.append(self.ends.indices, 0)[self.ends.indptr[:-1]]]
        self.toll = task.run_cost * np.where(task.run >= 0, _RUN_TOLL, _OTHER_TOLL)
        self.placed = np.diff(self.ends.indptr) > 0
        self.failures = np.zeros(program.columns)
        self.radius = task.run_cost

    def draw(self, flow: Floats, breadth: float, busy: list[NDArray[np.intp]]) -> NDArray[np.intp]:
        """The hyperarcs to set free. A ``breadth`` of 1 mostly gives a MIP that ends at or near its root.

        That takes few hyperarcs for each vertex, more than it takes few vertices. It seldom starts in a
        ``busy`` neighbourhood, whose change it would collide with.
        """
        task = self.task
        vertices = min(int(VERTICES * np.sqrt(breadth) * self.random.uniform(0.7, 1.3)), task.program.rows)
        loss = np.maximum(task.regret * (flow - np.where(task.choosing, 0, task.flow)), 0)
        chance = (loss + 1e-4 * task.run_cost * (flow > 0)) * self.placed / (1 + self.failures) ** 2
        for columns in busy:
            chance[columns] *= 0.05
        if not chance.any():
            chance = self.placed * 1.0
        seed = int(
            np.searchsorted(np.cumsum(chance), self.random.random() * chance.sum()).clip(0, len(flow) - 1)
        )
        regret = np.where(flow > 0, 0, np.maximum(task.regret, 0))
        outside = np.ones(task.program.rows)
        outside[self._region(seed, regret, vertices)] = 0
        columns = np.flatnonzero(self.ends.T @ outside == 0)
        width = 1 + self.random.uniform(0.2, 0.5) * breadth * (4 if loss[seed] > 50 * task.run_cost else 1)
        return np.sort(columns[np.argsort(regret[columns], kind="stable")[: int(width * vertices)]])

    def discourage(self, columns: NDArray[np.intp]) -> None:
        self.failures[columns] += 1

    def _region(self, seed: int, regret: Floats, vertices: int) -> NDArray[np.intp]:
        """The vertices nearest to a hyperarc, with some stations made nearer than others by chance."""
        rows = self.task.program.rows
        stretch = self.random.lognormal(0, 0.6, self.station.max() + 2)[self.station]
        length = (regret + self.toll) * stretch * self.random.uniform(0.5, 1.5, len(regret))
        self.graph.data[: len(self.crossed)] = length[self.crossed]
        for limit in (1.5 * self.radius, 6 * self.radius, np.inf):
            distance = dijkstra(self.graph, indices=rows + seed, limit=limit)[:rows]
            if len(reached := np.flatnonzero(distance < np.inf)) >= vertices:
                break
        nearest = reached[np.argsort(distance[reached], kind="stable")[:vertices]]
        self.radius = distance[nearest].max(initial=1e-3 * self.task.run_cost)
        return nearest
