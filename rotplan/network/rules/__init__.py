"""One file for each rule, named as in ``verify.rules``. No rule imports another."""

from rotplan.network.rule import Rule
from rotplan.network.rules.connections import Connections
from rotplan.network.rules.coupling import Coupling
from rotplan.network.rules.dated.bookings import Bookings
from rotplan.network.rules.dated.end_stock import EndStock
from rotplan.network.rules.dated.open_ends import OpenEnds
from rotplan.network.rules.dated.vehicles import Vehicles
from rotplan.network.rules.empty_runs import EmptyRuns
from rotplan.network.rules.fleet import Fleet
from rotplan.network.rules.formations import Formations
from rotplan.network.rules.lengths import Lengths
from rotplan.network.rules.locks import Locks
from rotplan.network.rules.maintenance import Maintenance
from rotplan.network.rules.order import Order
from rotplan.network.rules.sidings import Sidings
from rotplan.network.rules.turns import Turns
from rotplan.network.rules.wear import Wear
from rotplan.network.rules.yards import Yards

# Within a step a rule sees what those before it have added. Their order is also that of their hyperarcs
# and limits in the model, on which the plan of a given seed depends.
RULES: tuple[Rule, ...] = (
    Formations(),
    Lengths(),
    Order(),
    Turns(),
    Coupling(),
    EmptyRuns(),
    Yards(),
    Fleet(),
    Maintenance(),
    Sidings(),
    Connections(),
    Locks(),
    Wear(),
    Vehicles(),
    EndStock(),
    Bookings(),
    OpenEnds(),
)
