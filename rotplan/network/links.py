"""Links: the arcs from where a part is free to where it is needed, at one station or by an empty run."""

from dataclasses import dataclass

import numpy as np

from rotplan.network.columns import Columns, Places, Rows, Work
from rotplan.network.grid import Grid, Ints, matches
from rotplan.network.tables import Tables
from rotplan.network.windows import Passages, windows

STAY = -1


@dataclass(frozen=True)
class Routes(Rows):
    """From the place ``source`` to the place ``sink``, by an ``empty`` run or ``STAY``."""

    source: Ints
    sink: Ints
    empty: Ints


def useful_empties(tables: Tables) -> Ints:
    """All empty runs but those that lead back to their own station, which only help to clear its sidings."""
    empties = tables.empties
    return np.flatnonzero((empties.origin != empties.destination) | tables.stations.limited[empties.origin])


def station_routes(tables: Tables, places: Places) -> Routes:
    apart, empty = np.flatnonzero(places.free != places.needed), useful_empties(tables)
    origin, destination = tables.empties.origin[empty], tables.empties.destination[empty]
    stays = Routes.of(places.free[apart], places.needed[apart], STAY)
    return Routes.join([stays, Routes(places.free[origin], places.needed[destination], empty)])


def links(tables: Tables, places: Places, free: Grid, needed: Grid, routes: Routes) -> Columns:
    route, line = matches(places.place(free.lines), routes.source)
    routes, part = routes.take(route), places.group(free.lines[line])
    moves = routes.empty != STAY
    fits = ~moves
    fits[moves] = tables.fits(routes.empty[moves], part[moves])
    routes, part, moves = routes.take(fits), part[fits], moves[fits]

    minutes, cost = np.zeros(len(part), np.int64), np.zeros(len(part))
    minutes[moves] = tables.empties.minutes[routes.empty[moves]]
    cost[moves] = tables.empty_cost(routes.empty[moves], part[moves])
    tail, head = places.line(routes.source, part), places.line(routes.sink, part)
    limited = [moves & tables.stations.limited[places.station(end)] for end in (routes.source, routes.sink)]
    way, start, _ = windows(tables, free, needed, Passages.of(tail, head, 0, minutes, 0, *limited))

    end = start + minutes[way]
    work = Work.new(cost[way], empty=routes.empty[way], part=part[way], start=start, movable=True)
    return Columns.arcs(work, (tail[way], start, start), (head[way], end, end))
