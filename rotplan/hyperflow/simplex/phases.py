"""The hypergraph network simplex: phases of primal and dual pivots between factorisations."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from rotplan.hyperflow.jit import Floats, Ints
from rotplan.hyperflow.program import Program
from rotplan.hyperflow.result import Status, Watch
from rotplan.hyperflow.simplex import basis as bases
from rotplan.hyperflow.simplex.dual import dual_pivots
from rotplan.hyperflow.simplex.primal import primal_pivots, push
from rotplan.hyperflow.simplex.settling import bring_into_play, find_candidates, settle_flows, settle_prices
from rotplan.hyperflow.simplex.steepest_edge import project
from rotplan.hyperflow.simplex.tableau import PROJECTIONS, Point, Rules, Scratch, Stop, Tableau
from rotplan.hyperflow.sparse_vector import Vectors, shortest_first, vector, vectors_of

_PERTURBED_ROUNDS = 4
_MOST_ROUNDS = 60
_CHANGED_BY_PIVOTS = "basis", "point", "scratch"


def _patience(rows: int) -> int:
    """How many pivots without progress are borne before the least-index rule takes over."""
    return 1000 + 2 * rows


def _copy(arrays: Any) -> Any:
    """Of an array, or of a named tuple of such things."""
    return arrays.copy() if isinstance(arrays, np.ndarray) else type(arrays)(*map(_copy, arrays))


class Simplex:
    """A basic solution of a program, and the pivots that lead from it to an optimal one.

    Column ``program.columns + v`` is an artificial arc from the ground to vertex ``v``, with both bounds
    zero. It may stay basic, and its cost then holds that vertex's potential. Once out, it never returns.

    No phase needs a feasible start or a big cost. Dual pivots begin by shifting costs until the potentials
    are feasible, and primal pivots by shifting the demand until the flow is. Shifts are undone afterwards.
    """

    def __init__(self, program: Program, basic: Ints, flow: Floats, potential: Floats) -> None:
        self.counts, self._shifted = np.zeros(2, np.int64), np.inf
        self.random = np.random.default_rng(0)
        self.load(program, basic, flow, potential)

    def load(self, program: Program, basic: Ints, flow: Floats, potential: Floats) -> None:
        """Go on in a program that may have other vertices and hyperarcs."""
        rows, total, matrix = program.rows, program.columns + program.rows, program.matrix
        tail, head = program.ends
        self.program, self.demand, self.potential = program, program.demand, potential.copy()
        vertices, zeros = np.arange(rows), np.zeros(rows)
        columns = Vectors(
            np.concatenate([matrix.indptr, matrix.nnz + 1 + vertices], dtype=np.uint32, casting="unsafe"),
            np.concatenate([matrix.indices, vertices], dtype=np.uint32, casting="unsafe"),
            np.concatenate([matrix.data, np.ones(rows)]),
        )
        self.digraph = bases.Digraph(
            columns,
            np.append(tail, np.full(rows, rows, np.int32)),
            np.append(head, vertices.astype(np.int32)),
        )
        self.by_vertex = vectors_of(matrix.tocsr())
        self.by_length = shortest_first(np.diff(matrix.indptr) + (tail < 0)).astype(np.int32)
        self.point = Point(
            np.concatenate([program.cost, potential]), np.concatenate([program.lower, zeros]),
            np.concatenate([program.upper, zeros]), np.concatenate([flow, zeros]),
            np.zeros(total), np.zeros(total, np.int8), np.ones(total),
            np.zeros(total, np.uint32), np.zeros((rows + 1, PROJECTIONS), np.float32),
        )  # fmt: skip
        touched, listed, playing = np.zeros((3, total), np.bool_)
        self.scratch = Scratch(
            vector(rows), vector(rows), vector(rows), vector(total), vector(total),
            np.zeros(total + 1), touched, vector(total), listed, vector(total), playing,
        )  # fmt: skip
        self.updates = int(np.clip(np.sqrt(total) * 0.7, 80, 400))
        self.rules = Rules(0.0, 0.0, False)
        self.basis = bases.factorise(self.digraph, basic, rows, self.updates)

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        """Change the bounds of the first hyperarcs. The program keeps its own."""
        self.point.lower[: len(lower)], self.point.upper[: len(upper)] = lower, upper

    def return_to(self, basic: Ints, flow: Floats) -> None:
        """Go back to an earlier basis of this program."""
        self.flow[:] = flow
        self.basis = bases.factorise(self.digraph, basic, self.program.rows, self.updates)

    @property
    def flow(self) -> Floats:
        return self.point.flow[: self.program.columns]

    @property
    def objective(self) -> float:
        """Under the present shifts, and with the artificial arcs. Dual pivots raise it."""
        return float((self.point.cost * self.point.flow).sum())

    @property
    def basic(self) -> Ints:
        return np.flatnonzero(self.basis.slot >= 0).astype(np.int32)

    @property
    def pivots(self) -> int:
        return int(self.counts[0])

    @property
    def root_matrix_size(self) -> int:
        return int(self.basis.factors.sizes[0])

    @property
    def ray(self) -> Floats:
        """After INFEASIBLE: up to its sign, the weights by vertex under which no flow meets the demands."""
        found, ray = self.scratch.potential, np.zeros(self.program.rows)
        ray[found.at[: found.filled[0]]] = found.value[: found.filled[0]]
        return ray

    def is_above(self, cutoff: float) -> bool:
        """A guess, amid dual pivots, at whether the optimum will cost more than this."""
        lead = self.objective - self._shifted - cutoff
        return bool(lead > 0 and lead > -(self.point.move * self.point.reduced).clip(max=0).sum())

    def absorb(self, loose: Ints, watch: Watch) -> bool:
        """Make a basic solution of a flow that is ``loose`` on some columns. False if stopped."""
        self.demand = self.program.matrix @ self.flow
        self._set_rules(np.abs(self.flow).max(initial=0), np.abs(self.potential).max(initial=0))
        while len(loose):
            loose = loose[push(self._tableau(), loose) :]
            self._factorise()
            if watch(f"{len(loose):,} hyperarcs to bring into the basis"):
                return False
        return True

    def optimise(self, watch: Watch, *, primal_first: bool = False) -> Status:
        """Alternate dual and primal phases until one basis is feasible in both senses."""
        self._settle()
        if primal_first and self._primal_phase(1.0, watch) is None:
            return Status.TIME_LIMIT
        ray = False
        for round_ in range(_MOST_ROUNDS):
            noise = 0.1**round_ if round_ < _PERTURBED_ROUNDS else 0.0
            self._restore()
            if find_candidates(self._tableau(), True):
                stop = self._dual_phase(noise, watch)
                if stop != Stop.DONE:
                    return Status.TIME_LIMIT if stop is None else Status.INFEASIBLE
            if ray:
                return Status.UNBOUNDED
            self._restore()
            if not find_candidates(self._tableau(), True) and not find_candidates(self._tableau(), False):
                return Status.OPTIMAL
            stop = self._primal_phase(noise, watch)
            if stop is None:
                return Status.TIME_LIMIT
            ray = stop == Stop.RAY
        return Status.INACCURATE

    def prober(self) -> Callable[[int, float, float], float]:
        """At an optimum: a guess at what other bounds on a basic hyperarc would add to the cost.

        Each is one run of dual pivots in a copy. Only the shifts stay, which the next solve undoes.
        """
        self._settle()
        _, held = self._prepare_dual(1.0, True, False)
        start, objective = self._tableau(), self.objective

        def probe(column: int, lower: float, upper: float) -> float:
            tableau = start._replace(**{name: _copy(getattr(start, name)) for name in _CHANGED_BY_PIVOTS})
            point = tableau.point
            point.lower[column], point.upper[column] = lower, upper
            find_candidates(tableau, True)
            if dual_pivots(tableau) == Stop.RAY and not held:
                return np.inf
            return float((point.cost * point.flow).sum()) - objective

        return probe

    def _dual_phase(self, noise: float, watch: Watch) -> Stop | None:
        return self._phase(dual_pivots, partial(self._prepare_dual, noise), watch)

    def _prepare_dual(self, noise: float, first: bool, everything: bool) -> tuple[int, int]:
        point, size = self.point, 1e-5 * noise * self.program.cost_unit
        margin = point.move * point.reduced
        weak = np.flatnonzero((margin < (size if first else -self.rules.cost_tolerance)) & (point.move != 0))
        shift = point.move[weak] * (size * (1 + self.random.random(len(weak))) - margin[weak])
        self._shifted = (0 if first else self._shifted) - margin[weak].clip(max=0).sum()
        point.cost[weak] += shift
        point.reduced[weak] += shift
        held = self._bring_into_play(everything)
        if first:
            project(self._tableau())
        return find_candidates(self._tableau(), True), held

    def _primal_phase(self, noise: float, watch: Watch) -> Stop | None:
        point = self.point
        point.weight[:], self._shifted = 1, np.inf

        def prepare(first: bool, everything: bool) -> tuple[int, int]:
            wrong = self.scratch.candidates.at[: find_candidates(self._tableau(), True)]
            columns = self.basic if first else wrong
            lower, upper = point.lower[columns], point.upper[columns]
            size = 1e-6 * noise * self.program.flow_unit * (1 + self.random.random(len(columns)))
            margin = np.minimum(size, (upper - lower) / 2)
            point.flow[columns] = np.clip(point.flow[columns], lower + margin, upper - margin)
            if len(columns):
                start, at, value = self.digraph.columns
                self.demand = np.bincount(  # type: ignore[assignment]
                    at, value * np.repeat(point.flow, np.diff(start)), self.program.rows
                )
            held = self._bring_into_play(everything)
            return find_candidates(self._tableau(), False), held

        return self._phase(primal_pivots, prepare, watch)

    def _phase(
        self,
        pivots: Callable[[Tableau], Stop],
        prepare: Callable[[bool, bool], tuple[int, int]],
        watch: Watch,
    ) -> Stop | None:
        """Pivot to the phase's end, or None if stopped.

        ``prepare`` shifts data, and counts the candidates and the hyperarcs out of play.
        """
        first, stop, self.counts[1] = True, Stop.FULL, 0
        while True:
            before = self.pivots
            candidates, held = prepare(first, stop == Stop.RAY or self.rules.least_index)
            first, stop = False, pivots(self._tableau())
            if self.pivots > before:
                self._factorise()
            elif stop != Stop.RAY or not held:  # only a fresh factorisation is trusted to end a phase
                if held:
                    self._settle()
                return stop
            self._settle()
            if watch(f"{self.pivots:,} pivots, {candidates:,} to mend"):
                return None
            if stop == Stop.DONE and not find_candidates(self._tableau(), pivots is dual_pivots):
                return stop

    def _bring_into_play(self, everything: bool) -> int:
        """Hold the hyperarcs whose reduced costs are so large that a run of pivots seldom uses them up."""
        wanted, reach = int(0.8 * self.program.rows) + 2500, np.inf
        if not everything and self.program.columns - self.program.rows > 1.3 * wanted:
            stride = wanted // 500
            move = self.point.move[::stride]
            margin = (move * self.point.reduced[::stride])[move != 0]
            rank = wanted // stride + np.count_nonzero(margin < 0)
            if rank < len(margin):
                reach = max(float(np.partition(margin, rank)[rank]), self.program.cost_unit / 10)
        return bring_into_play(self._tableau(), self.by_length, reach)

    def _tableau(self) -> Tableau:
        return Tableau(
            self.digraph, self.by_vertex, self.basis, self.point, self.scratch, self.rules, self.counts
        )

    def _factorise(self) -> None:
        self.basis = bases.factorise(self.digraph, self.basic, self.program.rows, self.updates)

    def _restore(self) -> None:
        """Undo all shifts."""
        cost = self.point.cost[: self.program.columns]
        if self.demand is not self.program.demand or not np.array_equal(cost, self.program.cost):
            self.demand, cost[:] = self.program.demand, self.program.cost
            self._settle()

    def _settle(self) -> None:
        tableau = self._tableau()
        self._set_rules(
            settle_flows(tableau, self.demand, self.program.flow_unit),
            settle_prices(tableau, self.potential, self.program.cost_unit),
        )

    def _set_rules(self, greatest_flow: float, greatest_potential: float) -> None:
        self.rules = Rules(
            float(1e-9 * self.program.flow_unit + 1e-13 * greatest_flow),
            float(1e-9 * self.program.cost_unit + 1e-13 * greatest_potential),
            bool(self.counts[1] >= _patience(self.program.rows)),
        )
