"""How the units of given rotations stand, where their legs do not say."""

from collections.abc import Sequence

from rotplan.circulation.arranging.arrangement import Arrangement
from rotplan.circulation.arranging.twins import with_twins_in_turn
from rotplan.circulation.arranging.writing import arranged_rotations
from rotplan.model.collector import collector_paused
from rotplan.model.plan import Rotation
from rotplan.model.problem import Problem
from rotplan.verify import Traffic


@collector_paused()
def arrange(problem: Problem, rotations: Sequence[Rotation]) -> tuple[Rotation, ...]:
    """Fill in positions, leading ends and the courses of empty runs, with few broken rules and at least cost.

    What a leg states stays, and so does each unit's next trip. Units that wait between two trips may be sent
    round a loop. Like units that never part may come back in other rotations, as they change places.
    """
    if not problem.order:
        return tuple(rotations)
    traffic = Traffic(problem, rotations)
    if changed := with_twins_in_turn(traffic):
        traffic = Traffic(problem, changed)
    return tuple(arranged_rotations(traffic, Arrangement(traffic)))
