"""Rotations close to an earlier plan's, found with a price on each change."""

from rotplan.model.preferences import Preferences
from rotplan.model.problem import Problem
from rotplan.planning import Job, Relaxed, Rotations, Rounded
from rotplan.verify import account
from rotplan.whatif.again.earlier import Earlier
from rotplan.whatif.again.narrowing import narrowed
from rotplan.whatif.choices import choices

# A model with more hyperarcs than this is narrowed.
SMALL_MODEL = 5_000


def close_rotations(
    job: Job, unpriced: Relaxed, earlier: Earlier, wishes: Preferences, *, follow_lp: bool, gap: float
) -> Rounded:
    """Round with the prices of change: in a narrowed problem, unless that is small or loses runs.

    ``unpriced`` is the job's LP without those prices.
    """
    problem = job.problem
    if len(unpriced.network.model.cost) <= SMALL_MODEL:
        return job.round(job.relax(wishes, start=unpriced))
    narrow = job.with_problem(narrowed(problem, earlier, wishes, unpriced, follow_lp=follow_lp))
    rounded = narrow.round(narrow.relax(wishes), gap)
    if len(choices(rounded.rotations)) > unpriced.covered - 0.5 or job.budget.spent():
        return rounded
    wider = job.round(job.relax(wishes, start=unpriced), gap)
    return min(rounded, wider, key=lambda each: account(problem, each.rotations).cost)


def departures(problem: Problem, wishes: Preferences, rotations: Rotations) -> tuple[int, int]:
    """How many of the wished formations, and how many of the wished turns, these rotations do not keep."""
    chosen = choices(rotations, dated=problem.dated)
    now = [chosen.get(run.key) for run in problem.runs]
    formations = sum(
        (choice := now[run]) is None or choice.units != problem.formation[name].key
        for run, name in wishes.formations.items()
    )
    turns = sum(
        (choice := now[run]) is None or choice.turns.get(problem.runs[following].key) != units
        for (run, following), units in wishes.turns.items()
    )
    return formations, turns
