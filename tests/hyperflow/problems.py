"""Seeded random problems, and HiGHS's answer to them."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rotplan.hyperflow import Hypergraph, solve
from rotplan.planning import highs


@dataclass
class Case:
    graph: Hypergraph
    demand: np.ndarray
    cost: np.ndarray
    capacity: np.ndarray

    def solve(self, **options):
        return solve(self.graph, self.demand, self.cost, self.capacity, **options)

    def reference(self):
        """HiGHS's status and objective. Feasibility is asked apart, so that it is never left open."""
        for cost, failure in ((np.zeros_like(self.cost), "infeasible"), (self.cost, "unbounded")):
            lp = highs.load(self.graph.incidence, self.demand, cost, self.capacity)
            lp.setOptionValue("presolve", "off")
            lp.run()
            if lp.getModelStatus().name != "kOptimal":
                return failure, None
        return "optimal", lp.getInfo().objective_function_value


def _data(random, graph, *, degenerate=False):
    """Mostly feasible demands, some capacities, and costs that are at times negative or fractional."""
    count = graph.hyperarc_count
    flow = random.integers(0, 2 if degenerate else 6, count) * (
        random.random(count) < random.uniform(0.1, 0.7)
    )
    if not degenerate and random.random() < 0.3:
        flow = flow * random.random(count)
    demand = graph.incidence @ flow.astype(float)
    if random.random() < 0.15:
        np.add.at(demand, random.integers(0, graph.vertex_count, 2), [1, -1])
    capacity = np.where(
        random.random(count) < random.choice([0, 0.3, 1]), flow + random.integers(0, 3, count), np.inf
    )
    lowest = random.choice([0, 0, -1, -5])
    cost = random.integers(lowest, 2 if degenerate else 30, count).astype(float)
    if not degenerate and random.random() < 0.5:
        cost += random.random(count)
    return Case(graph, demand, cost, capacity)


def graph_based(random, size, *, degenerate=False):
    """Often disconnected, with arcs that are no hyperarc of their own."""
    vertices = int(random.integers(2, size + 1))
    arcs = random.integers(0, vertices, (int(random.integers(1, 4 * vertices)), 2))
    hyperarcs = [[arc] for arc in np.flatnonzero(random.random(len(arcs)) < random.choice([0.3, 0.8, 1]))]
    for _ in range(random.integers(1, 3 * vertices)):
        hyperarcs.append(random.choice(len(arcs), min(len(arcs), random.integers(2, 5)), replace=False))
    return _data(random, Hypergraph(vertices, arcs, hyperarcs), degenerate=degenerate)


def degenerate(random, size):
    return graph_based(random, size, degenerate=True)


def network(random, size):
    """Plain arcs only, in half of the cases also to and from the ground."""
    vertices = int(random.integers(2, size + 1))
    graph = Hypergraph(vertices, random.integers(0, vertices, (int(random.integers(1, 6 * vertices)), 2)))
    if random.random() < 0.5:
        graph = Hypergraph.from_incidence(graph.incidence[1:])
    return _data(random, graph, degenerate=random.random() < 0.5)


def general(random, size):
    """Multiplicities, and unequal numbers of heads and tails."""
    vertices = int(random.integers(2, size + 1))
    count = int(random.integers(1, 4 * vertices))
    columns = np.repeat(np.arange(count), random.integers(1, 5, count))
    values = random.choice([-1, -1, -1, 1, 1, 1, 2, -2, 3, 0.5], len(columns))
    rows = random.integers(0, vertices, len(columns))
    matrix = sparse.coo_array((values, (rows, columns)), shape=(vertices, count))
    return _data(random, Hypergraph.from_incidence(matrix))


def hyperassignment(random, size):
    """Each left vertex is matched to a right one, alone or together with its twin."""
    side = 2 * int(random.integers(1, max(size // 4, 1) + 1))
    arcs = [(left, side + right) for left in range(side) for right in range(side)]
    hyperarcs = [[arc] for arc in range(len(arcs)) if random.random() < 0.7]
    cost = list(random.integers(5, 12, len(hyperarcs)))
    for _ in range(4 * side):
        left, right = 2 * random.integers(0, side // 2), random.choice(side, 2, replace=False)
        hyperarcs.append([left * side + right[0], (left + 1) * side + right[1]])
        cost.append(random.integers(5, 14))
    demand = np.repeat([-1.0, 1.0], side)
    return Case(
        Hypergraph(2 * side, arcs, hyperarcs), demand, np.array(cost, float), np.full(len(cost), np.inf)
    )


KINDS = [graph_based, degenerate, network, general, hyperassignment]
