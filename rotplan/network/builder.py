"""The steps from a Problem to its Network."""

import numpy as np

from rotplan.model.preferences import Preferences
from rotplan.model.problem import Problem
from rotplan.network import timelines
from rotplan.network.assembly import assemble
from rotplan.network.columns import Columns, Places
from rotplan.network.links import links, station_routes, useful_empties
from rotplan.network.network import Network
from rotplan.network.runs import Prices, Side, run_columns
from rotplan.network.tables import Tables


def build(problem: Problem, preferences: Preferences | None = None) -> Network:
    """Build the hypergraph whose integral flows are the problem's plans."""
    tables = Tables(problem)
    runs, costs = tables.runs, problem.costs
    empty, every = useful_empties(tables), np.arange(len(tables.stations))
    apart = np.isin(every, tables.empties.origin[empty]) & np.isin(every, tables.empties.destination[empty])
    places = Places(len(tables.parts.keys), apart)
    departure = Side(-1, runs.origin, places.needed[runs.origin], runs.start, runs.start, costs.coupling, {})
    arrival = Side(
        1, runs.destination, places.free[runs.destination], runs.ready, runs.end, costs.uncoupling, {}
    )
    worked = run_columns(tables, places, departure, arrival, Prices(np.zeros(runs.cost.shape), 0))
    free, needed = timelines.heads(tables.period, worked.ends), timelines.tails(tables.period, worked.ends)
    columns = Columns.join([worked, links(tables, places, free, needed, station_routes(tables, places))])
    return assemble(tables, places, columns, np.full(len(runs), float(costs.uncovered_trip)))
