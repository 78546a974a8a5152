"""A problem in some of its hyperarcs, and the way back to the whole."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from rotplan.hyperflow.integer.presolve.contraction import (
    ENTRIES,
    REPLACED,
    Lists,
    Shrinking,
    restore,
    shrink,
)
from rotplan.hyperflow.integer.problem import Problem
from rotplan.hyperflow.jit import Floats, Ints, ints
from rotplan.hyperflow.sparse_vector import Vectors, vectors, vectors_of


@dataclass(frozen=True)
class Part:
    """A ``problem`` whose vertices and hyperarcs are the ``rows`` and ``columns`` of a larger one.

    It decides the flows in the ``freed`` hyperarcs of that, of which it has ``kept`` some. A flow of the
    larger problem costs ``offset`` more than its own.
    """

    problem: Problem
    rows: NDArray[np.intp]
    freed: NDArray[np.intp]
    kept: NDArray[np.intp]
    offset: float
    _rest: Floats
    _steps: tuple[Ints, Floats, Vectors]
    _held: Floats | None = None

    @property
    def columns(self) -> NDArray[np.intp]:
        return self.freed[self.kept]

    def expand(self, flow: Floats) -> Floats:
        """The flows in the freed hyperarcs."""
        result = self._rest.copy()
        result[self.kept] = flow
        restore(*self._steps, result)
        return result

    def spread(self, flow: Floats) -> Floats:
        """The flows in all hyperarcs, for a part that ``presolve_all`` made."""
        assert self._held is not None
        result = self._held.copy()
        result[self.freed] = self.expand(flow)
        return result


def presolve(problem: Problem, freed: NDArray[np.intp], flow: Floats) -> Part | None:
    """The flows in the ``freed`` hyperarcs that do what ``flow`` does in them. Only their cost counts."""
    matrix = problem.program.matrix[:, freed]
    rows, place = np.unique(matrix.indices, return_inverse=True)
    matrix = sparse.csc_array((matrix.data, place, matrix.indptr), shape=(len(rows), len(freed)))
    return _shrink(problem, matrix, rows, freed, matrix @ flow)


def presolve_all(problem: Problem, freed: NDArray[np.intp], held: Floats) -> Part | None:
    """Hold all but the ``freed`` hyperarcs at ``held``. None if that is seen to leave no whole flow."""
    program, held = problem.program, held.copy()
    held[freed] = 0
    demand = program.demand - program.matrix @ held
    part = _shrink(problem, program.matrix[:, freed], np.arange(program.rows), freed, demand)
    return part and replace(part, offset=part.offset + problem.cost(held), _held=held)


def _shrink(
    problem: Problem,
    matrix: sparse.csc_array,
    rows: NDArray[np.intp],
    freed: NDArray[np.intp],
    demand: Floats,
) -> Part | None:
    program = problem.program
    size, count, room = len(rows), len(freed), 3 * matrix.nnz + 64
    row, column, next_in_row, next_in_column = np.empty((4, room), np.int32)
    lists = Lists(
        row, column, np.empty(room), next_in_row, next_in_column, ints(size) - 1, ints(count) - 1, ints(count)
    )
    state = Shrinking(
        lists, demand, program.cost[freed], program.lower[freed], program.upper[freed],
        problem.contractible[rows], np.ones(count, np.bool_), ints(size), np.zeros(size), vectors(size, room),
        ints(size + 1), np.zeros(size, np.bool_), ints(4),
    )  # fmt: skip
    whole = problem.whole[freed]
    if not shrink(vectors_of(matrix), state, whole, ints(2 * count + 1)):
        return None

    live, kept = np.flatnonzero(lists.value[: state.counts[ENTRIES]]), np.flatnonzero(state.kept)
    left = (np.bincount(row[live], minlength=size) > 0) | (state.demand != 0)
    entries = (np.cumsum(left) - 1)[row[live]], (np.cumsum(state.kept) - 1)[column[live]]
    small = replace(
        program,
        matrix=sparse.csc_array((lists.value[live], entries), shape=(int(left.sum()), len(kept))),
        clusters=None,
        demand=state.demand[left],
        cost=state.cost[kept],
        lower=state.lower[kept],
        upper=state.upper[kept],
    )
    vars(small).update(cost_unit=program.cost_unit, flow_unit=program.flow_unit)
    steps = state.replaced[: state.counts[REPLACED]], state.constant, state.terms
    part = Part(Problem(small, whole[kept]), rows[left], freed, kept, 0.0, state.lower, steps)
    return replace(part, offset=float((program.cost[freed] * part.expand(np.zeros(len(kept)))).sum()))
