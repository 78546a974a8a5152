"""One file for each rule, named as in ``network.rules``. No rule imports another."""

from rotplan.verify.rules import (
    bookings,
    connections,
    coupling,
    empty_runs,
    end_stock,
    fleet,
    formations,
    lengths,
    maintenance,
    sidings,
    turns,
    vehicles,
    wear,
    yards,
)

# In the order in which their findings are reported.
RULES = (
    formations.RULE,
    lengths.RULE,
    coupling.RULE,
    turns.RULE,
    empty_runs.RULE,
    yards.RULE,
    connections.RULE,
    fleet.RULE,
    vehicles.RULE,
    bookings.RULE,
    end_stock.RULE,
    sidings.RULE,
    wear.RULE,
    maintenance.RULE,
)
