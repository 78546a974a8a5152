"""From a planner's own plan to a better one, in steps that can be followed and refused."""

from collections.abc import Iterable
from dataclasses import replace

from rotplan.model.plan import Step
from rotplan.ownplan.improvement.duties import put_together
from rotplan.ownplan.improvement.moves import Move
from rotplan.ownplan.improvement.search import search
from rotplan.ownplan.improvement.walk import Taken, Walk
from rotplan.ownplan.improvement.wording import describe
from rotplan.planning import Job, Relaxed, Rotations, Rounded

__all__ = ["in_steps"]


def in_steps(
    job: Job, relaxed: Relaxed, rotations: Rotations, max_changes: int | None, most_steps: int | None
) -> tuple[Rounded, Step, tuple[Step, ...]]:
    """The rotations after the first ``most_steps``, the figures before any step, and those steps."""
    start = Walk.begin(job, rotations, max_changes, most_steps)
    before = Step("The plan as it is", 0, start.standing.cost, start.standing.units.total())
    if most_steps == 0:
        return Rounded(rotations), before, ()
    walk, rounded = search(start, relaxed)
    steps = tuple(
        Step(
            describe(job.problem, walk.judge.runs, step),
            step.changes,
            step.after.cost,
            step.after.units.total(),
        )
        for step in _with_amendments(walk.steps)[:most_steps]
    )
    if steps:
        rotations = put_together(job.problem, walk.marked or walk.duties)
    return replace(rounded, rotations=rotations), before, steps


def _with_amendments(steps: Iterable[Taken]) -> list[Taken]:
    told: list[Taken] = []
    for step in steps:
        if step.amends:
            last = told.pop()
            move = Move(step.move.old | last.move.old, last.move.new | step.move.new)
            step = Taken(
                move, last.changes + step.changes, last.before, step.after, last.mended + step.mended
            )
        told.append(step)
    return told
