"""One file for each rule, named as in ``network.rules``. No rule imports another."""

from rotplan.verify.rules import (
    connections,
    coupling,
    empty_runs,
    fleet,
    formations,
    lengths,
    locks,
    maintenance,
    order,
    sidings,
    turns,
    wear,
    yards,
)
from rotplan.verify.rules.dated import bookings, end_stock, open_ends, vehicles

# In the order in which their findings are reported.
RULES = (
    formations.RULE,
    lengths.RULE,
    coupling.RULE,
    turns.RULE,
    empty_runs.RULE,
    yards.RULE,
    connections.RULE,
    order.RULE,
    locks.RULE,
    fleet.RULE,
    open_ends.RULE,
    vehicles.RULE,
    bookings.RULE,
    end_stock.RULE,
    sidings.RULE,
    wear.RULE,
    maintenance.RULE,
)
