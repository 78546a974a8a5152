"""An estimate of the optimum by a restarted first-order method. It only chooses where the simplex begins."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from rotplan.hyperflow.halpern import Iterate, Side, advance
from rotplan.hyperflow.jit import Floats, Singles
from rotplan.hyperflow.program import Program
from rotplan.hyperflow.simplex import Watch
from rotplan.hyperflow.sliced_matrix import padded, sliced

P = dict(
    extra=0.5,
    lo=0.03,
    hi=3.0,
    power=0.5,
    art=0.3,
    maxlen=2000,
    smooth=0.5,
    first=50,
    bias=1.0,
    full=150,
    eta=1.0,
    dw=0,
    b0=0.2,
    pe=0.4,
    de=5,
    ew=0,
    clip=100,
    mp=1,
    base=0,
)

_ENTRIES_PER_CALL = 20_000_000
_HUGE = 1e15


class WarmStart:
    """A flow within its bounds and potentials, which each epoch of steps brings nearer to the optimum.

    ``balance`` is the ratio of the potentials' steps to the flows'. It follows the ratio of the distances
    that the two have moved.
    """

    def __init__(self, program: Program, flow: Floats | None = None, potential: Floats | None = None) -> None:
        self.program = program
        self.flow = np.clip(np.zeros(program.columns) if flow is None else flow, program.lower, program.upper)
        self.potential = np.zeros(program.rows) if potential is None else potential.copy()
        self.informed = flow is not None
        self.steps = 0
        self.flow_unit = program.flow_unit
        self.work = 0
        self.by_length = np.argsort(np.diff(program.matrix.indptr).astype(np.uint16), kind="stable")
        self.mass = np.maximum(abs(program.matrix).sum(axis=0), 1e-9)
        sizes = np.abs(program.cost[program.cost != 0])
        self.typical_cost = float(np.median(sizes)) if len(sizes) else 1.0
        self.balance = P["b0"]
        self.usage = np.zeros(program.columns)
        self._measure()

    def refine(self, watch: Watch) -> bool:
        """Go on until pivots are the cheaper way to finish. False if stopped."""
        rows = self.program.rows
        while self.steps < min(20 * rows, 60_000):
            flow_error, cost_error = self.errors()
            if self.steps and flow_error * rows**0.5 < P["pe"] and cost_error * rows**0.5 < P["de"]:
                break
            if not self.epoch(int(np.clip(P["art"] * self.steps, P["first"], P["maxlen"])), watch):
                return False
        return True

    def errors(self) -> tuple[float, float]:
        """The Euclidean lengths of the unmet demand and of the reduced costs of the wrong sign."""
        wrong = np.where(self.reduced > 0, self.flow > self.program.lower, self.flow < self.program.upper)
        return float(np.sqrt(np.square(self.unmet).sum())), float(
            np.sqrt(np.square(self.reduced[wrong]).sum())
        )

    def epoch(self, steps: int, watch: Watch) -> bool:
        """Take steps from the present point as the anchor, and move there. False if stopped."""
        columns, weight = self._working_set()
        rows, iterate = self._iterate(columns, weight)
        stride, going = _ENTRIES_PER_CALL // (len(iterate.flow.matrix.at) + 1) + 1, True
        for first in range(0, steps, stride):
            advance(iterate, first, min(first + stride, steps), steps - 1)
            if watch(f"warm start, {self.steps + first:,} steps"):
                going = False
                break
        self.steps += steps
        self.work += steps * (len(iterate.flow.matrix.at) + self.program.rows) + 25 * self.program.matrix.nnz
        self._move(columns, rows, iterate)
        return going

    def reprice(self, cost: Floats, balance: float) -> None:
        """Go on under other costs. While they keep changing, the distances moved are no guide to the balance."""
        self.program, self.balance = replace(self.program, cost=cost), balance
        self._measure()

    def _measure(self) -> None:
        program = self.program
        self.reduced = program.reduced_cost(self.potential) / self.typical_cost
        self.unmet = (program.demand - program.matrix @ self.flow) / self.flow_unit

    def _working_set(self) -> tuple[NDArray[np.intp], Floats]:
        """The columns in use or nearest to it, shortest first, and the weights of their steps."""
        program = self.program
        above, below = self.flow - program.lower, program.upper - self.flow
        depth, kept = np.minimum(above, below) / self.flow_unit, program.lower < program.upper
        if not self.informed and self.steps < P["full"]:
            columns = self.by_length[kept[self.by_length]]
            return columns, np.ones(len(columns))
        margin = np.where(
            kept, np.where(depth > 0, 0, np.where(above > 0, -self.reduced, self.reduced)), np.inf
        )
        count = np.count_nonzero(margin <= 0) + int(P["extra"] * program.rows) + 100
        if count < program.columns:
            kept &= margin <= np.partition(margin, count)[count]
        columns = self.by_length[kept[self.by_length]]
        self.usage = np.maximum(depth + P["base"] * above * (depth == 0), P["dw"] * self.usage)
        return columns, np.clip(self.usage[columns] ** P["power"], P["lo"], P["hi"])

    def _iterate(self, columns: NDArray[np.intp], weight: Floats) -> tuple[NDArray[np.intp], Iterate]:
        """Lay out the working set, with the diagonal step sizes of Pock and Chambolle."""
        program, matrix = self.program, self.program.matrix[:, columns]
        rows = np.argsort(
            np.bincount(matrix.indices, minlength=program.rows).astype(np.uint16), kind="stable"
        )
        place = np.empty(program.rows, matrix.indices.dtype)
        place[rows] = np.arange(program.rows)
        matrix = sparse.csc_array((matrix.data, place[matrix.indices], matrix.indptr), shape=matrix.shape)
        load = np.maximum(
            sparse.csc_array((np.abs(matrix.data), matrix.indices, matrix.indptr), shape=matrix.shape)
            @ weight,
            P["lo"],
        )
        flow = self.flow[columns]
        return rows, Iterate(
            _side(matrix, self.reduced[columns], P["eta"] * weight / self.mass[columns] / self.balance),
            _side(matrix.tocsr(), self.unmet[rows], self.balance / load),
            _singles((program.lower[columns] - flow) / self.flow_unit),
            _singles((program.upper[columns] - flow) / self.flow_unit),
            np.zeros(padded(len(columns)), np.float32),
        )

    def _move(self, columns: NDArray[np.intp], rows: NDArray[np.intp], iterate: Iterate) -> None:
        program, count = self.program, len(columns)
        flow, potential = (
            iterate.flow.change[:count].astype(float),
            iterate.potential.change[: len(rows)].astype(float),
        )
        if not (np.abs(flow).max(initial=0) < _HUGE and np.abs(potential).max(initial=0) < _HUGE):
            return  # it runs away: there is no optimum, which the simplex will prove
        moved = np.where(
            flow <= iterate.lower[:count], -np.inf, np.where(flow >= iterate.upper[:count], np.inf, flow)
        )
        moved = self.flow[columns] + moved * self.flow_unit
        self.flow[columns] = np.clip(moved, program.lower[columns], program.upper[columns])
        self.potential[rows] += potential * self.typical_cost
        self._measure()
        flow_way = (flow**2 / iterate.flow.step[:count]).sum()
        potential_way = (potential**2 / iterate.potential.step[: len(rows)]).sum()
        if flow_way > 0 and potential_way > 0:
            factor = (P["bias"] * np.sqrt(potential_way / flow_way)) ** P["smooth"]
            self.balance = float(np.clip(self.balance * np.clip(factor, 1 / P["clip"], P["clip"]), 1e-6, 1e6))


def _singles(values: Floats) -> Singles:
    result = np.zeros(padded(len(values)), np.float32)
    result[: len(values)] = np.clip(values, -_HUGE, _HUGE)
    return result


def _side(matrix: sparse.csc_array | sparse.csr_array, gradient: Floats, step: Floats) -> Side:
    change, product = np.zeros((2, padded(len(step))), np.float32)
    return Side(sliced(matrix), _singles(gradient), _singles(step), change, product)
