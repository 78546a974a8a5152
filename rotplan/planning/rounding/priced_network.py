"""A model as a pure network, once each run has one hyperarc and the limits have prices."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from rotplan import hyperflow
from rotplan.model.budget import Budget
from rotplan.network import FlowModel

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

_PRICE_ROUNDS = 16


class PricedNetwork:
    """The ``bare`` graph lacks the vertices of choices and limits. A chosen arc earns its run's penalty back.

    Arrays are by hyperarc. The ``choosing`` ones are those of runs that have several.
    """

    def __init__(self, model: FlowModel, estimate: Floats, potential: Floats) -> None:
        matrix, self.model = model.graph.incidence, model
        self.choosing: Flags = np.append(model.choice_vertex, -1)[model.run] >= 0
        self.uncovering: Flags = (model.run >= 0) & (model.formation < 0)
        self.vertices = np.setdiff1d(
            np.arange(len(potential)), np.append(model.choice_vertex, model.limit_vertices)
        )
        self.bare = hyperflow.Hypergraph.from_incidence(matrix[self.vertices])
        self.plain: Flags = ~self.bare.proper & ~model.bound_only
        self.slack = (
            (model.run < 0) & (np.diff(self.bare.incidence.indptr) == 0) & (np.diff(matrix.indptr) == 1)
        ) & (~model.bound_only & (model.cost == 0))
        self.limits = matrix[model.limit_vertices].tocsr()
        penalty = np.zeros(len(model.choice_vertex) + 1)
        penalty[model.run[self.uncovering]] = model.cost[self.uncovering]
        self.cost = model.cost - penalty[model.run]
        self.price = np.maximum(-potential[model.limit_vertices], 0)
        spent = (np.maximum(model.cost, 0) * estimate)[~self.uncovering].sum()
        self.run_cost = float(spent) / max(len(model.choice_vertex), 1) or 1.0

    def solve(self, optional: Flags, fixed: Flags, budget: Budget) -> tuple[Floats, Flags]:
        """A whole flow, and the vertices whose demand it misses.

        A run's ``optional`` arc may be used, and the ``fixed`` hyperarcs are. The price of a broken limit
        rises from its potential until it holds.
        """
        model, matrix = self.model, self.bare.incidence
        arcs = np.flatnonzero(self.plain & ~self.slack & (optional | ~self.choosing))
        flow, demand = fixed.astype(float), model.demand[self.vertices] - matrix @ fixed.astype(float)
        # Each demand can be met from the ground, at a cost that no way through the network comes near.
        needy = np.flatnonzero(demand)
        last_resort = sparse.csc_array(
            (np.sign(demand[needy]), (needy, np.arange(len(needy)))), shape=(len(demand), len(needy))
        )
        graph = hyperflow.Hypergraph.from_incidence(sparse.hstack([matrix[:, arcs], last_resort]))
        capacity = np.append(model.capacity[arcs], np.abs(demand[needy]))
        price, longest = self.price.copy(), np.ones(len(self.price))
        np.maximum.at(longest, self.limits.tocoo().row, self.limits.data)
        rise = self.run_cost / longest
        for _ in range(_PRICE_ROUNDS):
            cost = (self.cost + self.limits.T @ price)[arcs]
            cost = np.append(cost, np.full(len(needy), 100 * np.abs(cost).max(initial=1)))
            result = hyperflow.solve(graph, demand, cost, capacity, callback=lambda _: budget.spent())
            flow[arcs] = np.rint(result.flow[: len(arcs)])
            short, broken = matrix @ flow != model.demand[self.vertices], self.broken(flow)
            if short.any() or not broken.any() or budget.spent():
                break
            price[broken] += rise[broken]
            rise[broken] *= 6
        return self.completed(flow), short

    def broken(self, flow: Floats) -> Flags:
        """By limit: whether the flow, without what only fills limits, exceeds it."""
        return (
            self.limits @ np.where(self.slack, 0, flow) > self.model.demand[self.model.limit_vertices] + 1e-6
        )

    def completed(self, flow: Floats) -> Floats:
        """Add the flow that leaves runs uncovered and fills limits."""
        matrix = self.model.graph.incidence
        filling = np.flatnonzero(self.slack | (self.uncovering & self.choosing))
        flow[filling] += (self.model.demand - matrix @ flow)[matrix.indices[matrix.indptr[filling]]]
        return flow

    def is_feasible(self, flow: Floats) -> bool:
        model = self.model
        within = ((flow >= 0) & (flow <= model.capacity)).all()
        return bool(within and np.abs(model.graph.incidence @ flow - model.demand).max(initial=0) < 1e-6)
