"""A Plan against a Problem: violations, contradictions and accounts.

All is worked out from the legs and the input alone, with no code of the model builder.
"""

from rotplan.verify.accounts import Accounts, account
from rotplan.verify.checking import audit, check, contradictions
from rotplan.verify.claims import check_claims
from rotplan.verify.clocks import clock_warnings
from rotplan.verify.connected_runs import first_after, run_connections, runs_by_trip
from rotplan.verify.rules.connections import broken_connections
from rotplan.verify.rules.dated.bookings import booking_name, unreachable_bookings
from rotplan.verify.stock import Stay, Stock, stays
from rotplan.verify.traffic import Handover, Parts, Stand, Traffic, Train
from rotplan.verify.uncovered import explain

__all__ = [
    "Accounts",
    "Handover",
    "Parts",
    "Stand",
    "Stay",
    "Stock",
    "Traffic",
    "Train",
    "account",
    "audit",
    "booking_name",
    "broken_connections",
    "check",
    "check_claims",
    "clock_warnings",
    "contradictions",
    "explain",
    "first_after",
    "run_connections",
    "runs_by_trip",
    "stays",
    "unreachable_bookings",
]
