"""Rules that contradict each other or can never be kept, found from the input alone."""

from rotplan.model.problem import Problem
from rotplan.planning.check.conflicts import connections, limits, maintenance
from rotplan.planning.options import Options
from rotplan.planning.wording import sentence

_FINDERS = (
    connections.conflicts,
    limits.fleet,
    limits.sidings,
    limits.rotation_length,
    maintenance.workshops,
    maintenance.unit_types,
    maintenance.trips,
    maintenance.islands,
)


def contradictions(problem: Problem) -> tuple[str, ...]:
    """Name what no plan can keep. Each finding is certain, but not every such fault is found.

    A trip that no formation can work is not named here; reading the input warns of it, with its row.
    """
    options = Options(problem)
    return tuple(dict.fromkeys(sentence(message) for finder in _FINDERS for message in finder(options)))
