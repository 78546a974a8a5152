"""Even wear: the units of a rotation all do the same work, so fewer rotations wear a fleet more evenly."""

from collections.abc import Sequence

from rotplan.circulation.moves import Circulation, Intervals, likeness_of
from rotplan.circulation.rotation_lengths import Lengths
from rotplan.model.budget import Budget
from rotplan.model.collector import collector_paused
from rotplan.model.plan import Rotation
from rotplan.model.preferences import Preferences
from rotplan.model.problem import Problem

# Making the circulation and reading it back cannot be cut short, and take about this long.
SETUP_SECONDS_A_LEG = 4e-5


@collector_paused()
def merge_rotations(
    problem: Problem,
    rotations: Sequence[Rotation],
    *,
    seed: int = 0,
    budget: Budget | None = None,
    preferences: Preferences | None = None,
) -> tuple[Rotation, ...]:
    """Merge each type's rotations into as few as possible, none longer than ``max_rotation_days``.

    Units only swap work where that costs nothing, breaks no rule or maintenance interval, and changes no
    wished turn, nor a regular one if irregularity has a price. Diagrams that read alike stay so.
    A rotation that no such swap brings
    within the cap is left for the check to report. With dates each rotation is one unit's, and stays.
    """
    budget = budget or Budget()
    alone = len({rotation.unit_type for rotation in rotations}) == len(rotations)
    too_late = budget.remaining() < SETUP_SECONDS_A_LEG * sum(len(rotation.legs) for rotation in rotations)
    if problem.dated or too_late or budget.spent() or (alone and problem.max_rotation_days is None):
        return tuple(rotations)
    circulation = Circulation(problem, rotations, preferences)
    if budget.spent():
        return tuple(rotations)
    lengths = Lengths(
        circulation, Intervals(circulation), likeness_of(circulation, preferences), seed, budget
    )
    lengths.shorten()
    lengths.merge()
    return circulation.rotations() if circulation.mark().steps else tuple(rotations)
