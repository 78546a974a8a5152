"""A proved lower bound from potentials that are only estimates."""

import numpy as np

from rotplan.hyperflow.integer.problem import Problem
from rotplan.hyperflow.jit import Flags, Floats, kernel
from rotplan.hyperflow.program import Program
from rotplan.hyperflow.sparse_vector import Vectors, dot

_NOISE = 1e-11  # of a small cost: a reduced cost that is only the rounding of its sum
_SWEEPS = 200
_GENTLE_SWEEPS = 100  # these move both ends, so that one stray potential does not drag all others down
_TAILS, _BOTH, _HEADS = -1, 0, 1


def lagrangian_bound(program: Program, flow: Floats, potential: Floats) -> float:
    """No flow, whole or not, costs less than this, whatever the potentials.

    They are moved, most where the estimated ``flow`` is least, until no hyperarc without a capacity has a
    negative reduced cost. Every other hyperarc is then charged for at its capacity. Zero potentials give
    the floor.
    """
    problem = Problem(program, np.ones(program.columns, np.bool_))
    repaired, unlimited = potential.copy(), np.isinf(problem.capped)
    slack_entries = program.matrix.indptr[problem.slacks[unlimited[problem.slacks]]]
    filling = program.matrix.data[slack_entries] > 0
    held = program.matrix.indices[slack_entries[filling]]
    repaired[held] = np.minimum(repaired[held], 0)
    give = 1 / (0.01 + abs(program.matrix) @ np.where(unlimited, 0, np.abs(flow)))
    give[held] = 0
    # Lowering heads cannot mend an arc into the ground. Once tails are raised, it breaks none either.
    draining = () if filling.all() else ((_TAILS, _SWEEPS),)
    for ends, sweeps in ((_BOTH, _GENTLE_SWEEPS), *draining, (_HEADS, _SWEEPS)):
        for _ in range(sweeps):
            if not _repair(problem.columns, program.cost, unlimited, give, repaired, ends):
                break
    return max(_dual_value(problem, repaired), _dual_value(problem, np.zeros(program.rows)))


def _dual_value(problem: Problem, potential: Floats) -> float:
    """The dual objective, with each vertex of a choice at its best potential: that of its cheapest one."""
    program, choices = problem.program, np.flatnonzero(problem.choice >= 0)
    reduced, vertex = program.reduced_cost(potential), problem.choice[choices]
    # Where some of a vertex's hyperarcs count for another one, taking none of the rest is a choice too.
    has_all = np.bincount(vertex, minlength=program.rows) == problem.degree
    cheapest = np.where(has_all & (problem.degree > 0), np.inf, 0.0)
    np.minimum.at(cheapest, vertex, reduced[choices])
    reduced[choices] = 0
    charges = reduced * np.where(reduced < -_NOISE * program.cost_unit, program.upper, program.lower)
    terms = np.concatenate([program.demand * potential, cheapest, charges])
    return float(terms.sum() - 1e-14 * np.abs(terms).sum())


@kernel
def _repair(
    columns: Vectors, cost: Floats, unlimited: Flags, give: Floats, potential: Floats, ends: int
) -> bool:
    """One sweep that lowers heads or raises tails, each by its share of ``give``. True if any moved."""
    changed = False
    for turn in range(len(cost)):
        column = len(cost) - 1 - turn if ends == _TAILS else turn
        excess = dot(columns, column, potential) - cost[column] if unlimited[column] else 0.0
        if excess > 0:
            total = 0.0
            for entry in range(columns.start[column], columns.start[column + 1]):
                if ends * columns.value[entry] >= 0:
                    total += abs(columns.value[entry]) * give[columns.at[entry]]
            for entry in range(columns.start[column], columns.start[column + 1]):
                vertex = columns.at[entry]
                if ends * columns.value[entry] >= 0 and give[vertex] > 0:
                    changed, step = True, excess * give[vertex] / total + 4e-16 * abs(potential[vertex])
                    potential[vertex] -= step if columns.value[entry] > 0 else -step
    return changed
