"""An integral flow from any estimate, by network flows alone: quick, sure, and not very cheap."""

import numpy as np
from scipy import sparse

from rotplan.hyperflow.forest import spanning_arcs
from rotplan.hyperflow.jit import Flags, Floats
from rotplan.hyperflow.network_simplex import NetworkSimplex
from rotplan.hyperflow.program import Program
from rotplan.model.budget import Budget
from rotplan.planning import highs
from rotplan.planning.rounding.task import WHOLE, Task

_REPAIRS = 3
_PRICE_ROUNDS = 12


def network_flow(task: Task, estimate: Floats, budget: Budget) -> Floats:
    """The best of a few ways to give each run one hyperarc. The first is tried even with no time left.

    It keeps every formation whole. The next keeps the estimate's couplings where they can be supplied,
    and the last gives as many runs as it can the same formation, which balances any timetable that returns.
    """
    network, nothing = _Network(task), np.zeros(len(estimate), np.bool_)
    working = task.formation >= 0
    key = np.where(working, task.run * (task.formation.max(initial=0) + 1) + task.formation, 0)
    share = np.bincount(key, estimate * working)[key]
    whole = network.pick(share - 1e-3 * task.regret / (np.abs(task.regret) + task.run_cost), network.plain)
    flows = [network.complete(np.zeros(len(estimate))), network.solve(whole, nothing, Budget())[0]]

    chosen = network.pick(share + estimate, ~nothing) | (~task.choosing & (estimate > 0.5))
    coupled = chosen & ~network.plain
    for _ in range(_REPAIRS):
        if budget.spent() or not (coupled := network.balanced(coupled, estimate)).any():
            break
        flow, short = network.solve(whole & ~np.isin(task.run, task.run[coupled]), coupled, budget)
        flows.append(flow)
        coupled &= network.touching(short) == 0 if short.any() else False
    if not budget.spent():
        common = np.bincount(task.formation + 1, network.plain)[task.formation + 1].astype(float)
        flows.append(network.solve(network.pick(common, network.plain), nothing, budget)[0])
    return min((flow for flow in flows if task.is_feasible(flow)), key=task.cost)


class _Network:
    """The model without its choice and limit vertices. A chosen plain arc earns its run's penalty back."""

    def __init__(self, task: Task) -> None:
        program, model = task.program, task.model
        self.task = task
        self.vertices = np.setdiff1d(
            np.arange(program.rows), np.append(model.choice_vertex, model.limit_vertices)
        )
        self.matrix = program.matrix[self.vertices].tocsc()
        self.limits = program.matrix[model.limit_vertices].tocsr()
        bare = Program(self.matrix, program.demand[self.vertices], program.cost, program.lower, program.upper)
        self.bare, self.plain = bare, bare.ends[0] >= 0
        self.slack = (
            (task.run < 0) & (np.diff(self.matrix.indptr) == 0) & (np.diff(program.matrix.indptr) == 1)
        )
        penalty = np.zeros(len(model.choice_vertex) + 1)
        penalty[task.run[task.uncovering]] = program.cost[task.uncovering]
        self.cost = program.cost - penalty[task.run]

    def pick(self, score: Floats, allowed: Flags) -> Flags:
        """For each run with a choice, its allowed hyperarc of highest score."""
        task = self.task
        columns = np.flatnonzero(task.choosing & ~task.uncovering & allowed)
        columns = columns[np.lexsort((-score[columns], task.run[columns]))]
        picked = np.zeros(len(score), np.bool_)
        picked[columns[np.diff(task.run[columns], prepend=-1) > 0]] = True
        return picked

    def balanced(self, coupled: Flags, score: Floats) -> Flags:
        """Most of these hyperarcs, such that each kind of part is made as often as it is used up."""
        arcs, columns = np.flatnonzero(self.plain).astype(np.int32), np.flatnonzero(coupled)
        kind = spanning_arcs(*self.bare.ends, arcs, self.bare.rows)[1][:-1]
        ends = self.matrix[:, columns].tocoo()
        kinds, row = np.unique(kind[ends.row], return_inverse=True)
        net = sparse.csc_array((ends.data, (row, ends.col)), shape=(len(kinds), len(columns)))
        net.eliminate_zeros()
        kept, ones = np.zeros(len(coupled), np.bool_), np.ones(len(columns))
        if len(columns):
            mip = highs.load(
                net, np.zeros(len(kinds)), -np.round(0.5 + score[columns], 1), ones, integer=ones > 0
            )
            mip.setOptionValue("mip_rel_gap", 0.01)
            mip.setOptionValue("mip_max_nodes", 20)
            mip.run()
            kept[columns] = np.array(mip.getSolution().col_value) > 0.5
        return kept

    def solve(self, optional: Flags, fixed: Flags, budget: Budget) -> tuple[Floats, Flags]:
        """A flow, and the vertices whose demand it misses. Broken limits are priced until they hold."""
        task, bare = self.task, self.bare
        free = self.plain & ~self.slack & (optional | ~task.choosing)
        limit = task.program.demand[task.model.limit_vertices]
        price = np.maximum(-task.potential[task.model.limit_vertices], 0)
        least_price = (
            task.run_cost / np.maximum(self.limits.max(axis=1).toarray().ravel(), 1) if len(limit) else price
        )
        for _ in range(_PRICE_ROUNDS):
            cost = self.cost + self.limits.T @ price
            simplex = NetworkSimplex(
                Program(
                    bare.matrix, bare.demand, cost, fixed.astype(float), np.where(free, bare.upper, fixed)
                )
            )
            simplex.optimise(lambda _: budget.spent())
            flow = simplex.flow
            short, broken = (
                np.abs(bare.matrix @ flow - bare.demand) > WHOLE,
                self.limits @ flow > limit + WHOLE,
            )
            if short.any() or not broken.any() or budget.spent():
                break
            price[broken] = np.maximum(6 * price, least_price)[broken]
        return self.complete(flow), short

    def touching(self, short: Flags) -> Floats:
        """By hyperarc, how many of its ends are at the stations of these vertices."""
        station = self.task.model.vertex_station[self.vertices]
        return abs(self.matrix).T @ np.isin(station, station[short])

    def complete(self, flow: Floats) -> Floats:
        """Add the flow that leaves runs uncovered and fills limits."""
        program = self.task.program
        filling = np.flatnonzero(self.slack | (self.task.uncovering & self.task.choosing))
        unmet = program.demand - program.matrix @ flow
        flow[filling] += unmet[program.matrix.indices[program.matrix.indptr[filling]]]
        return flow
