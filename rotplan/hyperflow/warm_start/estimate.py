"""An estimate of the optimum by a restarted first-order method. It only chooses where the simplex begins."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from rotplan.hyperflow.jit import Floats, Singles, kernel
from rotplan.hyperflow.program import Program
from rotplan.hyperflow.result import Watch
from rotplan.hyperflow.sparse_vector import Vectors, dot, shortest_first, vectors_of
from rotplan.hyperflow.warm_start.halpern import Iterate, Side, advance
from rotplan.hyperflow.warm_start.sliced_matrix import Sliced, padded, submatrix
from rotplan.hyperflow.warm_start.teamwork import share

_ENTRIES_PER_CALL = 20_000_000
_ENTRIES_TO_SHARE = 30_000
_HUGE = 1e15
_STEPS_ON_ALL_COLUMNS = 150
_WIDE_FACE = 1.3  # columns in use for each row
_LEAST_ROWS_FOR_A_CORNER = 1000
_LEAST_WEIGHT, _MOST_WEIGHT = 0.03, 3.0
# In typical costs. Where the working set cannot meet a demand, potentials would otherwise run away.
_LEAST_RADIUS = 50
# With clusters the potentials settle long before the flows, which then gain from a higher balance.
_CLUSTERED_LEAN = 1.3


class WarmStart:
    """A flow within its bounds and potentials, which each epoch of steps brings nearer to the optimum.

    ``reduced`` and ``unmet`` are their reduced costs and unmet demands, in typical costs and small flows.
    ``balance`` is the ratio of the potentials' steps to the flows'. It follows the ratio of the distances
    that the two have moved. ``drift`` is how the potentials have lately moved in an epoch.

    A step carries news of a price only to the next vertex. So each of the program's clusters is one more row,
    the sum of its vertices' rows, which binds nothing new but carries the news across at once.
    """

    def __init__(self, program: Program, flow: Floats | None = None, potential: Floats | None = None) -> None:
        self.program = program
        self.flow = np.clip(np.zeros(program.columns) if flow is None else flow, program.lower, program.upper)
        self.potential = np.zeros(program.rows) if potential is None else potential.copy()
        self.informed = flow is not None
        self.steps = 0
        self.balance = 0.2
        self.clusters = _clusters(program)
        crossing = sparse.csc_array(self.clusters @ program.matrix)
        crossing.eliminate_zeros()
        self.columns = vectors_of(program.matrix)
        self.stacked = self.columns
        if self.clusters.nnz:
            self.stacked = vectors_of(sparse.vstack([program.matrix, crossing], format="csc"))
        self.drift = np.zeros(program.rows + self.clusters.shape[0])
        self.by_length = shortest_first(np.diff(program.matrix.indptr))
        self.mass = np.maximum(_sizes(program.matrix).sum(axis=0) + _sizes(crossing).sum(axis=0), 1e-9)
        sizes = np.abs(program.cost[program.cost != 0])
        self.typical_cost = float(np.median(sizes)) if len(sizes) else 1.0
        self.flow_unit = program.flow_unit
        self._measure()

    def refine(self, watch: Watch, least_steps: int = 0, most_steps: int = 60_000) -> bool:
        """Go on until pivots are the cheaper way to finish. False if stopped."""
        most_steps = min(20 * self.program.rows, most_steps)
        while self.steps < least_steps or (self.steps < most_steps and not self._is_near()):
            if not self.epoch(int(np.clip(0.3 * self.steps, 50, 2000)), watch, on_two_cores=True):
                return False
        return True

    def corner(self, watch: Watch) -> Floats | None:
        """The flow or, amid many optima, one of them that uses few hyperarcs. None if stopped.

        Steps end in the middle of the optima, a pivot for each hyperarc away from a basis. Random costs
        on the hyperarcs in use lead to a corner far sooner.
        """
        program, flow = self.program, self.flow.copy()
        used = np.flatnonzero((flow > program.lower) & (flow < program.upper))
        if len(used) <= _WIDE_FACE * program.rows or program.rows < _LEAST_ROWS_FOR_A_CORNER:
            return flow
        face = replace(program.restricted(used, flow), cost=np.random.default_rng(0).random(len(used)))
        tied = WarmStart(face, flow[used], np.zeros(program.rows))
        if not tied.refine(watch):
            return None
        flow[used] = tied.flow
        return flow

    def reprice(self, cost: Floats, balance: float) -> None:
        """Go on under other costs, with a balance in cost per flow.

        While costs keep changing, the distances moved are no guide to it.
        """
        self.program = replace(self.program, cost=cost)
        self.balance = balance * self.flow_unit / self.typical_cost
        self._measure()

    def epoch(self, steps: int, watch: Watch, *, on_two_cores: bool = False) -> bool:
        """Take steps from the present point as the anchor, and move there. False if stopped."""
        columns, weight = self._working_set()
        rows, iterate = self._iterate(columns, weight)
        stride = _ENTRIES_PER_CALL // (len(iterate.flow.matrix.at) + 1) + 1
        for first in range(0, steps, stride):
            work = partial(advance, iterate, first, min(first + stride, steps), steps - 1)
            share(work, on_two_cores and len(iterate.flow.matrix.at) > _ENTRIES_TO_SHARE)
            if watch(f"warm start, {self.steps + first:,} steps"):
                return False
        self.steps += steps
        self._move(columns, rows, iterate)
        return True

    def _is_near(self) -> bool:
        """Larger problems need smaller errors, since both their pivots' number and cost grow.

        Unmet demand weighs more: the dual pivots that mend it are dense, and primal ones mostly sparse.
        It weighs far more amid many optima, where the way to a basis is long and magnifies it.
        """
        program = self.program
        flow_error = np.square(self.unmet).sum() * program.rows / 0.4**2
        if flow_error >= 1:
            return False
        wrong = np.where(self.reduced > 0, self.flow > program.lower, self.flow < program.upper)
        cost_error = np.square(self.reduced[wrong]).sum()
        # Costs in use set the scale, since the typical one may be a penalty that is never paid.
        paid = np.abs(program.cost[(self.flow > program.lower) & (self.flow < program.upper)])
        if len(paid) > _WIDE_FACE * program.rows:
            flow_error *= 1e4
        scale = min(np.median(paid[paid > 0]) / self.typical_cost, 1.0) if paid.any() else 1.0
        return bool(flow_error < 1 and cost_error * program.rows < (5 * scale) ** 2)

    def _measure(self) -> None:
        program = self.program
        self.reduced, self.unmet = np.empty(program.columns), np.zeros(program.rows)
        _multiply_both_ways(self.columns, self.flow, self.potential, self.unmet, self.reduced)
        self.reduced = (program.cost - self.reduced) / self.typical_cost
        self.unmet = (program.demand - self.unmet) / self.flow_unit

    def _working_set(self) -> tuple[NDArray[np.intp], Floats]:
        """The columns in use or nearest to it, shortest first, and the weights of their steps."""
        program = self.program
        kept = program.lower < program.upper
        if not self.informed and self.steps < _STEPS_ON_ALL_COLUMNS:
            columns = self.by_length[kept[self.by_length]]
            return columns, np.ones(len(columns))
        above, below = self.flow - program.lower, program.upper - self.flow
        depth = np.minimum(above, below) / self.flow_unit
        margin = np.where(depth > 0, 0, np.where(above > 0, -self.reduced, self.reduced))
        margin[~kept] = np.inf
        count = np.count_nonzero(margin <= 0) + program.rows // 2 + 100
        if count < program.columns:
            kept &= margin <= np.partition(margin, count)[count]
        columns = self.by_length[kept[self.by_length]]
        return columns, np.clip(np.sqrt(depth[columns]), _LEAST_WEIGHT, _MOST_WEIGHT)

    def _iterate(self, columns: NDArray[np.intp], weight: Floats) -> tuple[NDArray[np.intp], Iterate]:
        """Lay out the working set, with the diagonal step sizes of Pock and Chambolle."""
        program, flow = self.program, self.flow[columns]
        unmet = (
            np.append(self.unmet, self.clusters @ self.unmet)
            if len(self.drift) > program.rows
            else self.unmet
        )
        by_column, by_row, rows, load = submatrix(
            self.stacked, len(unmet), columns, weight.astype(np.float32)
        )
        return rows, Iterate(
            _side(by_column, self.reduced[columns], weight / self.mass[columns] / self.balance),
            _side(by_row, unmet[rows], self.balance / np.maximum(load, _LEAST_WEIGHT)),
            _singles((program.lower[columns] - flow) / self.flow_unit),
            _singles((program.upper[columns] - flow) / self.flow_unit),
            np.zeros(padded(len(columns)), np.float32),
            _singles(_LEAST_RADIUS + 1.5 * np.abs(self.drift[rows])),
        )

    def _move(self, columns: NDArray[np.intp], rows: NDArray[np.intp], iterate: Iterate) -> None:
        count, lower, upper = len(columns), self.program.lower[columns], self.program.upper[columns]
        flow = iterate.flow.change[:count].astype(float)
        potential = iterate.potential.change[: len(rows)].astype(float)
        if not np.abs(np.append(flow, potential)).max(initial=0) < _HUGE / 2:
            return  # it runs away: there is no optimum, which the simplex will prove
        moved = np.clip(self.flow[columns] + flow * self.flow_unit, lower, upper)
        moved = np.where(flow <= iterate.lower[:count], lower, moved)
        self.flow[columns] = np.where(flow >= iterate.upper[:count], upper, moved)
        change = np.empty(len(rows))
        change[rows] = potential * self.typical_cost
        own, shared = np.split(change, [self.program.rows])
        self.potential += own + self.clusters.T @ shared if self.clusters.nnz else own
        self.drift[rows] = (potential + self.drift[rows]) / 2
        self._measure()
        flow_way = (flow**2 / iterate.flow.step[:count]).sum()
        potential_way = (potential**2 / iterate.potential.step[: len(rows)]).sum()
        if flow_way > 0 and potential_way > 0:
            factor = np.clip((potential_way / flow_way) ** 0.25, 0.01, 100)
            factor *= _CLUSTERED_LEAN if self.clusters.nnz else 1
            self.balance = float(np.clip(self.balance * factor, 1e-6, 1e6))


@kernel
def _multiply_both_ways(
    columns: Vectors, flow: Floats, potential: Floats, inflow: Floats, worth: Floats
) -> None:
    for column in range(len(flow)):
        worth[column] = dot(columns, column, potential)
        if flow[column] != 0:
            for entry in range(columns.start[column], columns.start[column + 1]):
                inflow[columns.at[entry]] += columns.value[entry] * flow[column]


def _clusters(program: Program) -> sparse.csr_array:
    given = sparse.csr_array((0, 0)) if program.clusters is None else program.clusters
    return sparse.csr_array((given.data, given.indices, given.indptr), shape=(given.shape[0], program.rows))


def _sizes(matrix: sparse.csc_array) -> sparse.csc_array:
    return sparse.csc_array((np.abs(matrix.data), matrix.indices, matrix.indptr), shape=matrix.shape)


def _singles(values: Floats) -> Singles:
    result = np.zeros(padded(len(values)), np.float32)
    result[: len(values)] = np.clip(values, -_HUGE, _HUGE)
    return result


def _side(matrix: Sliced, gradient: Floats, step: Floats) -> Side:
    change, product = np.zeros((2, padded(len(step))), np.float32)
    return Side(matrix, _singles(gradient), _singles(step), change, product)
