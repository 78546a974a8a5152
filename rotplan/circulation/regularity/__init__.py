"""Regularity: a trip is worked alike on each of its days, and so the days' diagrams read alike."""

from collections.abc import Sequence

from rotplan.circulation.regularity.alignment import align, make_alike
from rotplan.circulation.regularity.consensus import Relaxation, Solver, solve_for_consensus
from rotplan.circulation.regularity.daily_swaps import relieve_intervals
from rotplan.model.budget import Budget
from rotplan.model.plan import Rotation
from rotplan.model.problem import Problem

__all__ = ["make_alike", "regularise", "relieve_intervals"]


def regularise(
    problem: Problem,
    rotations: Sequence[Rotation],
    solver: Solver[Relaxation],
    *,
    budget: Budget | None = None,
) -> tuple[Rotation, ...]:
    """Make the days alike where that is free, or worth ``costs.irregularity`` for each run that it mends.

    The result covers no fewer runs. It may have lost workshop visits, so maintenance comes afterwards.
    """
    best, budget = tuple(rotations), budget or Budget()
    if problem.days == 1 or not best or budget.spent():
        return best
    aligned = align(problem, best, budget)
    if problem.costs.irregularity > 0 and not problem.now:
        return solve_for_consensus(problem, aligned, solver, budget)
    return aligned.rotations
