"""The places at which timelines lie, and how timelines are numbered."""

from typing import NamedTuple

import numpy as np

from rotplan.network.arrays import NOTHING, Ints, ints
from rotplan.network.lineups.lineup import Lineup


class Load(NamedTuple):
    """What a timeline carries: a group in one ``lineup`` or in any, and the types whose facing counts."""

    group: int
    tracked: frozenset[str] = frozenset()
    lineup: Lineup | None = None


class Places:
    """Where timelines lie. A place belongs to a station and has a timeline for each of the ``loads``.

    ``free`` and ``needed`` are each station's own two places, or twice the same one until they are kept
    apart. Yards, handovers, private timelines and the middles of runs add theirs. The first loads are the
    groups of units, in any lineup.

    ``portions`` has the place of each portion of a through train, with its rank from side a on arrival and at
    departure. ``standing`` has the place of each train of vehicles.
    """

    def __init__(self, groups: int, stations: int) -> None:
        self.carry([Load(group) for group in range(groups)])
        self.portions: dict[int, tuple[int, int]] = {}
        self.standing: list[int] = []
        self.free = 2 * np.arange(stations)
        self.needed = self.free.copy()
        self.stations: list[int] = np.repeat(np.arange(stations), 2).tolist()
        self._array = NOTHING

    def carry(self, loads: list[Load]) -> None:
        """This gives all timelines new numbers."""
        self.loads, self._group = loads, ints(load.group for load in loads)

    def keep_apart(self, stations: Ints) -> None:
        """Give these stations a second place, so that a part cannot take one link after another there."""
        self.needed[stations] = self.free[stations] + 1

    def add(self, stations: Ints) -> Ints:
        self.stations += stations.tolist()
        return np.arange(len(self.stations) - len(stations), len(self.stations))

    def add_one(self, station: int) -> int:
        self.stations.append(station)
        return len(self.stations) - 1

    def line(self, place: Ints, load: Ints) -> Ints:
        return place * len(self.loads) + load

    def place(self, line: Ints) -> Ints:
        return line // np.int64(len(self.loads))

    def load(self, line: Ints) -> Ints:
        return line % len(self.loads)

    def group(self, line: Ints) -> Ints:
        return self._group[self.load(line)]

    def station(self, place: Ints) -> Ints:
        if len(self._array) < len(self.stations):
            self._array = np.array(self.stations, np.int64)
        return self._array[place]
