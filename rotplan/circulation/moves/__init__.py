"""The one set of moves by which rotations are edited. Each keeps the rules, and can be taken back.

A ``Circulation`` offers ``exchange``, ``swap_coupled`` and ``rewire``. ``Swaps`` finds those that cost
nothing, and ``Intervals`` follows what the moves do to maintenance.
"""

from rotplan.circulation.moves.bookings import Stop, gaps
from rotplan.circulation.moves.editing import Circulation, Mark, Path, straight
from rotplan.circulation.moves.free_swaps import Swap, Swaps, coupled_swaps
from rotplan.circulation.moves.graph import (
    ANYWHERE,
    MOST_EMPTY_RUNS,
    Job,
    Link,
    Slot,
    cycle_from,
    cycles_through,
    minutes_round,
)
from rotplan.circulation.moves.intervals import Intervals, Stretch, excess, share
from rotplan.circulation.moves.likeness import Likeness, likeness_of, working_days
from rotplan.circulation.moves.routing import Margins
from rotplan.circulation.moves.sidings import Sidings, Stand, stands
from rotplan.circulation.moves.turns import next_trip_slot, trip_slot, turn_after
from rotplan.circulation.moves.writing import Writer

__all__ = [
    "ANYWHERE",
    "Circulation",
    "Intervals",
    "Job",
    "Likeness",
    "Link",
    "MOST_EMPTY_RUNS",
    "Margins",
    "Mark",
    "Path",
    "Sidings",
    "Slot",
    "Stand",
    "Stop",
    "Stretch",
    "Swap",
    "Swaps",
    "Writer",
    "coupled_swaps",
    "cycle_from",
    "cycles_through",
    "excess",
    "gaps",
    "likeness_of",
    "minutes_round",
    "next_trip_slot",
    "share",
    "stands",
    "straight",
    "trip_slot",
    "turn_after",
    "working_days",
]
