"""From a flow to rotations, and what is done to rotations: regularity, maintenance, even wear and timing."""

from rotplan.circulation.arranging import arrange
from rotplan.circulation.booked_vehicles import meet_bookings
from rotplan.circulation.empty_runs import Routes, rerouted, routed
from rotplan.circulation.maintenance import (
    add_visits,
    compile_kernels,
    compiling_aside,
    is_compiled,
    maintain,
    mend_visits,
)
from rotplan.circulation.naming import name_diagrams
from rotplan.circulation.regularity import regularise
from rotplan.circulation.timing import time_empty_runs
from rotplan.circulation.tracing import trace
from rotplan.circulation.wear import merge_rotations
from rotplan.circulation.wished_turns import restore_turns

__all__ = [
    "Routes",
    "add_visits",
    "arrange",
    "compile_kernels",
    "compiling_aside",
    "is_compiled",
    "maintain",
    "meet_bookings",
    "mend_visits",
    "merge_rotations",
    "name_diagrams",
    "regularise",
    "rerouted",
    "restore_turns",
    "routed",
    "time_empty_runs",
    "trace",
]
