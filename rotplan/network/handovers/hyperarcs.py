"""Gives each lane of a handover its own timelines, and columns for the schedules between them."""

from collections import defaultdict

import numpy as np

from rotplan.model import order
from rotplan.network.arrays import Ints, spread
from rotplan.network.handovers.handover import Handovers, Lane
from rotplan.network.hyperarcs.links import STAY, empty_terms
from rotplan.network.hyperarcs.runs import Attachments, Side
from rotplan.network.lineups.lineup import portion_ranks
from rotplan.network.tables import Pair, Tables
from rotplan.network.timelines.columns import Columns, Work
from rotplan.network.timelines.places import Places

# A hop is: tail place and time, head place and time, empty run, start, bound only, group (-1 for any).
Hop = tuple[int, int, int, int, int, int, bool, int]


class Lanes:
    """The lanes of all handovers. One that only stays at the station is one place."""

    def __init__(self, tables: Tables, places: Places, handovers: Handovers) -> None:
        self._tables, self._places, self._wish_price = tables, places, handovers.wish_price
        self._hops: list[Hop] = []
        self._arrivals: dict[int, Attachments] = defaultdict(Attachments)
        self._departures: dict[int, Attachments] = defaultdict(Attachments)
        ranks = _ranks(tables, handovers)
        for index, handover in enumerate(handovers.of.values()):
            arrival, departure = self._arrivals[handover.before], self._departures[handover.after]
            for side, slot in ((arrival, handover.arrival_slot), (departure, handover.departure_slot)):
                side.slots.append(slot)
                side.connections.append(index if handover.binding else -1)
            shift = int(tables.runs.start[handover.after]) - handover.departure
            for lane in handover.lanes:
                first = places.add_one(tables.runs.destination[handover.before])
                last, needed = first, lane.ready
                if any(schedule.itinerary.empties for schedule in lane.schedules):
                    last, needed = places.add_one(tables.runs.origin[handover.after]), lane.needed
                    self._connect(
                        lane, first, last, -1 if handover.binding or handover.in_parts else handover.wished
                    )
                if handover.aboard:
                    places.portions[first] = ranks[handover.before, handover.after]
                arrival.lanes.append((first, lane.ready))
                departure.lanes.append((last, needed + shift))

    def _connect(self, lane: Lane, first: int, last: int, group: int) -> None:
        for itinerary, starts, _ in lane.schedules:
            stops = [(first, lane.ready), (last, lane.needed)]
            if len(starts) == 2:
                yard = self._places.add_one(self._tables.empties.destination[itinerary.empties[0]])
                stops.insert(1, (yard, starts[1]))
            for at, hop in enumerate(zip(itinerary.empties or [STAY], starts or [lane.ready], strict=True)):
                self._hops.append((*stops[at], *stops[at + 1], *hop, itinerary.bound_only, group))

    def sides(self, needed: Ints, free: Ints) -> tuple[Side, Side]:
        """The departures and the arrivals of all runs, with their handovers and these places for the rest."""
        runs, costs, wish = self._tables.runs, self._tables.problem.costs, self._wish_price
        return (
            Side(-1, runs.origin, needed, runs.start, runs.start, costs.coupling, 0, self._departures),
            Side(1, runs.destination, free, runs.ready, runs.end, costs.uncoupling, wish, self._arrivals),
        )

    def columns(self) -> Columns:
        hops = np.array(self._hops, np.int64).reshape(-1, 8)
        hop, rank = spread(np.where(hops[:, -1] < 0, self._tables.parts.count, 1))
        tail, ready, head, needed, empty, start, bound_only, group = hops[hop].T
        part = np.where(group < 0, rank, group)
        minutes, cost, fits = empty_terms(self._tables, empty, part)
        work = Work.new(cost, empty=empty, part=part, start=start, bound_only=bound_only > 0)
        line = self._places.line
        return Columns.arcs(
            work, (line(tail, part), ready, start), (line(head, part), needed, start + minutes)
        ).keep(fits)


def _ranks(tables: Tables, handovers: Handovers) -> dict[Pair, tuple[int, int]]:
    """Where each portion of a through train stands among the others from side a, on arrival and leaving."""
    runs, pairs = tables.problem.runs, [pair for pair, each in handovers.of.items() if each.aboard]
    portions: dict[tuple[int, bool], dict[Pair, tuple[order.Side, int]]] = defaultdict(dict)
    for before, after in pairs:
        gap = tables.gap(before, after)
        portions[before, True][before, after] = runs[after].trip.course.from_side, gap
        portions[after, False][before, after] = runs[before].trip.course.to_side, gap
    rank = {
        (pair, arriving): each
        for (_, arriving), own in portions.items()
        for pair, each in zip(own, portion_ranks(list(own.values())), strict=True)
    }
    return {pair: (rank[pair, True], rank[pair, False]) for pair in pairs}
