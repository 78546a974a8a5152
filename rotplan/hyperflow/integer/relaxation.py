"""The LP of a problem with its cuts, held by one simplex through a whole search."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from rotplan.hyperflow.integer.parity import separate
from rotplan.hyperflow.integer.problem import Problem
from rotplan.hyperflow.jit import Floats, Ints
from rotplan.hyperflow.linear import optimise
from rotplan.hyperflow.program import Program
from rotplan.hyperflow.result import Estimate, Result, Status
from rotplan.hyperflow.simplex import Simplex, forest_basis

# Gets the work done since its last call, and returns true to stop. Work grows about as the time does, but
# is the same in every run. Some thirty million units take a second.
Meter = Callable[[float], bool]

_NOISE = 1e-8  # of a small cost: a reduced cost that counts as none


class Node(NamedTuple):
    """A state of a relaxation to come back to. Its cuts hold only within its bounds."""

    program: Program
    cuts: sparse.csr_array
    lower: Floats
    upper: Floats
    basic: Ints
    flow: Floats
    potential: Floats


class Relaxation:
    """Each cut is one more vertex, and one more hyperarc that takes up the surplus two at a time.

    ``lower`` and ``upper`` are replaced, never changed in place.
    """

    def __init__(self, problem: Problem, simplex: Simplex, meter: Meter) -> None:
        self.problem, self.simplex, self.meter = problem, simplex, meter
        self.lower, self.upper = problem.program.lower, simplex.program.upper
        self._first_upper = self.upper
        self.cuts = sparse.csr_array((0, problem.program.columns))
        self.status = Status.TIME_LIMIT
        self.work, self._pivots = 0.0, 0

    @classmethod
    def near(cls, problem: Problem, flow: Floats, potential: Floats, meter: Meter) -> "Relaxation":
        """Begin with the arcs that have no reduced cost under these potentials, the most used first."""
        program = problem.program
        reduced, noise = program.reduced_cost(potential), 1e-6 * program.cost_unit
        tight = np.flatnonzero(np.abs(reduced) < noise).astype(np.int32)
        basic, _ = forest_basis(program, tight[np.argsort(-flow[tight], kind="stable")])
        rest = np.where((reduced < -noise) & (program.upper < np.inf), program.upper, program.lower)
        return cls(problem, Simplex(program, basic, rest, potential), meter)

    @classmethod
    def estimated(
        cls, problem: Problem, flow: Floats, potential: Floats, meter: Meter
    ) -> "Relaxation | None":
        """Begin with the LP's optimum, found from an estimate. None if it has none, or if stopped."""
        optimum = _optimal_basis(problem.program, flow, potential, meter)
        return None if optimum is None else cls(problem, Simplex(problem.program, *optimum), meter)

    @property
    def stopped(self) -> bool:
        return self.meter(0)

    @property
    def flow(self) -> Floats:
        return self.simplex.flow[: len(self.lower)]

    @property
    def potential(self) -> Floats:
        return self.simplex.potential[: self.problem.program.rows]

    @property
    def reduced(self) -> Floats:
        return self.simplex.point.reduced[: len(self.lower)]

    @property
    def objective(self) -> float:
        """Of the present flow. It only guides; ``proof`` proves."""
        if self.status == Status.INFEASIBLE:
            return math.inf
        return self.simplex.objective

    def solve(self, cutoff: float = math.inf) -> bool:
        """Go on from the last basis. False if no flow is below the cutoff, or none was found in time."""
        simplex = self.simplex
        simplex.set_bounds(self.lower, self.upper)
        self.status = Status.TIME_LIMIT
        self.status = simplex.optimise(lambda _: self._spend() or simplex.is_above(cutoff))
        self._spend(15)
        return self.status == Status.OPTIMAL and self.objective <= cutoff

    def prober(self) -> Callable[[int], Floats]:
        """After a solve: guesses at what it costs to round a hyperarc's flow down, and up."""
        self.simplex.set_bounds(self.lower, self.upper)
        probe = self.simplex.prober()
        self._spend(10)

        def rises(column: int) -> Floats:
            flow = self.flow[column]
            ways = (self.lower[column], math.floor(flow)), (math.ceil(flow), self.upper[column])
            found = np.array([probe(column, *bounds) for bounds in ways])
            self._spend(4)
            return found

        return rises

    def solve_from_estimate(self) -> bool:
        """As ``solve``, but by first-order steps and a new basis: quicker where pivots are many and dear."""
        simplex = self.simplex
        if optimum := _optimal_basis(simplex.program, simplex.flow, simplex.potential, self.meter):
            simplex.load(simplex.program, *optimum)
        return self.solve()

    def strengthen(self, rounds: int, cutoff: float, least_share: float) -> bool:
        """Cut and solve, while a round gains this share of the way to the cutoff, or of what the others have.

        Returns as ``solve`` does.
        """
        first = self.objective
        for _ in range(rounds):
            before = self.objective
            if not len(self.problem.open(self.flow)) or not self.cut():
                break
            if not self.solve(cutoff):
                return False
            if self.objective - before <= least_share * (
                cutoff - before if cutoff < math.inf else before - first
            ):
                break
        return True

    def proof(self) -> tuple[float, Floats]:
        """After a solve: a proved bound within the present bounds, and each hyperarc's price above that.

        The simplex's own word is checked here. Where its numbers are too uneven for that, the LP's
        certified solver decides.
        """
        simplex, base = self.simplex, self.problem.program
        size, noise = simplex.program.columns, _NOISE * min(base.cost_unit, 64)
        program = replace(simplex.program, lower=simplex.point.lower[:size], upper=simplex.point.upper[:size])
        no_prices = np.zeros(base.columns)
        if self.status == Status.OPTIMAL and np.abs(simplex.potential).max(initial=0) < 1e15 * noise:
            bound, reduced = _dual_value(program, program.cost, simplex.potential, simplex.flow, noise)
            if bound > self.objective - 1e-7 * abs(self.objective) - noise:
                return bound, reduced[: base.columns]
        elif self.status == Status.INFEASIBLE and program.spread < 1e4:
            ray = simplex.ray / np.abs(simplex.ray).max()
            if any(_dual_value(program, 0, sign * ray, simplex.flow, 1e-11)[0] > 1e-6 for sign in (1, -1)):
                return math.inf, no_prices
        elif self.status == Status.TIME_LIMIT:
            return -math.inf, no_prices
        start = Result(self.status, math.nan, simplex.flow, simplex.potential, _basic=simplex.basic)
        result = optimise(program, start, lambda _: self._spend(50))
        self.status = result.status
        if result.status == Status.OPTIMAL:
            simplex.flow[:] = result.flow
        return -math.inf if math.isnan(result.objective) else result.objective, no_prices

    def restrict(
        self, columns: NDArray[np.intp], lower: Floats | None = None, upper: Floats | None = None
    ) -> None:
        if lower is not None:
            self.lower = self.lower.copy()
            self.lower[columns] = lower
        if upper is not None:
            self.upper = self.upper.copy()
            self.upper[columns] = upper

    def cut(self) -> bool:
        """Add cuts that the present flow breaks, and drop those that are slack. False if none is found."""
        base, simplex, old = self.problem.program, self.simplex, self.simplex.program
        most = 100 + base.rows // 50
        # Cuts are stronger without the capacities that a choice implies.
        upper = np.where(self.upper == self._first_upper, base.upper, self.upper)
        rows, demand = separate(self.problem, (self.lower, upper), self.flow, self.reduced, most)
        self._spend(40)
        if not len(demand):
            return False
        sizes = np.cumsum([base.columns, self.cuts.shape[0], base.rows])
        hyperarcs, surpluses, vertices, artificial = np.split(simplex.basis.slot >= 0, sizes)
        tight, new = ~surpluses, np.ones(len(demand), np.bool_)
        self.cuts = sparse.vstack([self.cuts[tight], rows], format="csr")
        program = self._with_cuts(np.append(old.demand[base.rows :][tight], demand))
        basic = np.concatenate([hyperarcs, surpluses[tight], new, vertices, artificial[tight], ~new])
        potential = np.concatenate([self.potential, simplex.potential[base.rows :][tight], 0 * demand])
        flow = np.append(self.flow, np.zeros(self.cuts.shape[0]))
        simplex.load(program, np.flatnonzero(basic).astype(np.int32), flow, potential)
        return True

    def node(self) -> Node:
        simplex = self.simplex
        flow, potential = simplex.flow.copy(), simplex.potential.copy()
        return Node(simplex.program, self.cuts, self.lower, self.upper, simplex.basic, flow, potential)

    def return_to(self, node: Node) -> None:
        self.cuts, self.lower, self.upper = node.cuts, node.lower, node.upper
        if node.program is self.simplex.program:
            self.simplex.return_to(node.basic, node.flow)
        else:
            self.simplex.load(node.program, node.basic, node.flow, node.potential)

    def _with_cuts(self, demand: Floats) -> Program:
        base, count = self.problem.program, len(demand)
        matrix, cuts, zeros = base.matrix, self.cuts.tocsc(), np.zeros(count)
        shape, surplus = (base.rows + count, base.columns + count), np.arange(count, dtype=cuts.indptr.dtype)
        above = sparse.csc_array(
            (
                np.append(matrix.data, zeros - 2),
                np.append(matrix.indices, base.rows + surplus),
                np.append(matrix.indptr, matrix.nnz + 1 + surplus),
            ),
            shape,
        )
        below = sparse.csc_array(
            (cuts.data, cuts.indices + base.rows, np.append(cuts.indptr, 0 * surplus + cuts.nnz)), shape
        )
        program = replace(
            base,
            matrix=above + below,
            demand=np.append(base.demand, demand),
            cost=np.append(base.cost, zeros),
            lower=np.append(self.lower, zeros),
            upper=np.append(self.upper, zeros + np.inf),
        )
        vars(program).update(cost_unit=base.cost_unit, flow_unit=base.flow_unit)
        return program

    def _spend(self, overhead: int = 0) -> bool:
        pivots, self._pivots = self.simplex.pivots - self._pivots, self.simplex.pivots
        rows, columns = self.simplex.program.matrix.shape
        work = pivots * (0.6 * rows + 4 * self.simplex.root_matrix_size + columns / 40 + 100)
        work += overhead * (rows + columns / 8 + 2000)
        self.work += work
        return self.meter(work)


def _optimal_basis(
    program: Program, flow: Floats, potential: Floats, meter: Meter
) -> tuple[Ints, Floats, Floats] | None:
    """From an estimate: the basis with its flow and potentials, or None if there is none or if stopped."""
    result = optimise(program, Estimate(flow, potential), lambda _: meter(50 * program.rows))
    if result.status != Status.OPTIMAL or result._basic is None:
        return None
    return result._basic, result.flow, result.potential


def _dual_value(
    program: Program, cost: Floats | float, potential: Floats, flow: Floats, noise: float
) -> tuple[float, Floats]:
    """The least of ``cost @ x + potential @ unmet(x)`` within the bounds, less what rounding could add."""
    reduced = cost - program.matrix.T @ potential
    cheapest = np.where(reduced > 0, program.lower, program.upper)
    terms = np.append(
        program.demand * potential, reduced * np.where(np.abs(reduced) <= noise, flow, cheapest)
    )
    return float(terms.sum() - 1e-14 * np.abs(terms).sum()), reduced
