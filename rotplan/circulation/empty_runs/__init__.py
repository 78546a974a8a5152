"""The empty runs, splits and joins that take units from each trip to their next, once those are given."""

from rotplan.circulation.empty_runs.routes import Routes
from rotplan.circulation.empty_runs.routing import rerouted, routed

__all__ = ["Routes", "rerouted", "routed"]
