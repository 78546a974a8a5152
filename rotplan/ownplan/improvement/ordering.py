"""The order of the steps: those that mend a rule, then the most saving for each change."""

from collections.abc import Sequence

from rotplan.ownplan.improvement.moves import Move, Side
from rotplan.ownplan.improvement.walk import Taken, Walk


def in_best_order(start: Walk, found: Walk) -> Walk:
    """Walk the steps again, always taking the best that can be taken. If that fails, their order stays."""
    steps = found.steps
    ranked = sorted(range(len(steps)), key=lambda at: steps[at].rank)
    if ranked == list(range(len(steps))) and len({step.move.likeness for step in steps}) == len(steps):
        return found
    walk, needs = start.fork(), _needs(steps)
    left = dict.fromkeys(ranked)
    while left:
        ready = [at for at in left if not any(earlier in left for earlier in needs[at])]
        for at in ready:
            alike = [other for other in ready if steps[other].move.likeness == steps[at].move.likeness]
            if done := _take(walk, steps, alike) or (len(alike) > 1 and _take(walk, steps, [at])):
                break
        else:
            return found
        for at in done:
            del left[at]
    worse = (
        walk.judge.breaks(found.standing, walk.standing) or walk.standing.cost > found.standing.cost * 1.0001
    )
    return found if worse else walk


def _take(walk: Walk, steps: Sequence[Taken], chosen: list[int]) -> list[int]:
    if walk.job.budget.spent():
        return []
    move = steps[chosen[0]].move if len(chosen) == 1 else Move.of(steps[at].move for at in chosen)
    return chosen if walk.take(walk.attempt(move)) else []


def _needs(steps: Sequence[Taken]) -> list[set[int]]:
    """For each step, the earlier ones that left the runs as it finds them."""
    last: dict[Side, int] = {}
    needs = []
    for at, step in enumerate(steps):
        needs.append({last[side] for side in step.move.sides if side in last})
        last |= dict.fromkeys(step.move.sides, at)
    return needs
