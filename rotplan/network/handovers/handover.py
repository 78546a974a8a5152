"""The handovers of a layout, and the lanes by which the units of each can go."""

from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from rotplan.network.handovers.itineraries import Itineraries, Itinerary
from rotplan.network.handovers.schedules import Layover, Schedule, Schedules
from rotplan.network.hyperarcs.splits import Slot
from rotplan.network.tables import EDGES, UNLIMITED, Pair, Tables


class Lane(NamedTuple):
    """Schedules that leave time to ``split`` the first run and ``join`` the second, or do not."""

    split: bool
    join: bool
    ready: int
    needed: int
    schedules: list[Schedule]


class Handover(NamedTuple):
    """Units go from the run ``before`` to the run ``after``: some if ``binding``, and ``wished`` if it pays.

    ``wished`` is a group of units, or -1. Times are on the scale of the run ``before``. A binding one may
    name the groups that it ``takes``. It is ``evadable`` if its rule can be kept in a way that it lacks, so
    that the bound must do without it. Units that stay ``aboard`` are a portion of a through train.
    Others may go ``in_parts`` where their order could call for that.
    """

    before: int
    after: int
    departure: int
    binding: bool
    wished: int
    lanes: list[Lane]
    takes: frozenset[int] | None = None
    evadable: bool = False
    aboard: bool = False
    in_parts: bool = False

    @property
    def arrival_slot(self) -> Slot:
        return Slot(
            self.binding, self.wished, tuple(lane.split for lane in self.lanes), self.takes, self.in_parts
        )

    @property
    def departure_slot(self) -> Slot:
        return Slot(
            self.binding, self.wished, tuple(lane.join for lane in self.lanes), self.takes, self.in_parts
        )


class Handovers:
    """Rules put handovers into ``of``, by pair of runs. A wished one that is not made costs ``wish_price``.

    ``binding`` and ``wished`` work one out, and add nothing.
    """

    def __init__(self, tables: Tables, itineraries: Itineraries) -> None:
        self.of: dict[Pair, Handover] = {}
        self.wish_price = 0.0
        self._tables, self._itineraries, self._runs = tables, itineraries, tables.runs
        self._couples = tables.stations.coupling.tolist()
        self._minutes = tables.stations.coupling_minutes.tolist()

    @cached_property
    def _schedules(self) -> Schedules:
        return Schedules(self._tables, self._tables.stations.moments)

    @cached_property
    def _few_schedules(self) -> Schedules:
        """No bound rests on a wish, so its empty runs need not be tried all through a window."""
        return Schedules(self._tables, np.where(self._tables.stations.limited, EDGES, UNLIMITED))

    def binding(self, pair: Pair, *, aboard: bool, whole: bool) -> Handover:
        """Some units must go on: staying ``aboard``, with no turn or empty run, or the ``whole`` train."""
        layover = self._layover(pair)
        itineraries = self._itineraries.between(layover.origin, layover.destination)
        ready = self._runs.ready.item(pair[0])
        if aboard:
            itineraries, ready = [each for each in itineraries if not each.empties], layover.arrival
        splits = (False,) if whole else (True, False)
        lanes = self._lanes(self._schedules, layover, ready, itineraries, splits, (True, False))
        return Handover(*pair, layover.departure, True, -1, lanes, aboard=aboard)

    def wished(self, pair: Pair, group: int, split: bool, join: bool, barred: bool) -> Handover | None:
        """The wish is for the first departure that the units can reach."""
        layover, parts, period = self._layover(pair), self._tables.parts, self._tables.period
        itineraries = [
            itinerary
            for itinerary in self._itineraries.between(layover.origin, layover.destination)
            if not itinerary.bound_only
            and itinerary.takes(group)
            and (group < parts.count or not itinerary.empties)
        ]
        if not itineraries:
            return None
        split, join = split and self._couples[layover.origin], join and self._couples[layover.destination]
        coupling = split * self._minutes[layover.origin] + join * self._minutes[layover.destination]
        ready = self._runs.ready.item(pair[0])
        earliest = ready + coupling + min(each.minutes for each in itineraries)
        laps = max(-((layover.departure - earliest) // period), barred)
        layover = layover._replace(departure=layover.departure + laps * period)
        if self._tables.problem.dated and layover.departure >= period:
            return None
        splits, joins = ((True,) if wished else (True, False) for wished in (split, join))
        lanes = self._lanes(self._few_schedules, layover, ready, itineraries, splits, joins)
        in_parts = self._tables.has_lineups and parts.size.item(group) > 1
        return Handover(*pair, layover.departure, False, group, lanes, in_parts=in_parts)

    def _layover(self, pair: Pair) -> Layover:
        arrival = self._runs.end.item(pair[0])
        departure = arrival + self._tables.gap(*pair)
        return Layover(
            self._runs.destination.item(pair[0]), arrival, self._runs.origin.item(pair[1]), departure
        )

    def _lanes(
        self,
        finder: Schedules,
        layover: Layover,
        turned: int,
        itineraries: list[Itinerary],
        splits: tuple[bool, ...],
        joins: tuple[bool, ...],
    ) -> list[Lane]:
        """A lane with less coupling is kept only if the time that it saves opens a better schedule."""
        lanes: list[Lane] = []
        for split, join in product(splits, joins):
            if split > self._couples[layover.origin] or join > self._couples[layover.destination]:
                continue
            ready = turned + split * self._minutes[layover.origin]
            needed = layover.departure - join * self._minutes[layover.destination]
            wider = [lane for lane in lanes if lane.split >= split and lane.join >= join]
            rivals = [each for lane in wider for each in lane.schedules]
            found = finder.within(layover, ready, needed, itineraries)
            if schedules := [each for each in found if not any(rival.beats(each) for rival in rivals)]:
                lanes.append(Lane(split, join, ready, needed, schedules))
        return lanes
