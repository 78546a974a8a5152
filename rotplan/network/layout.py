"""The timelines of a network, before it has hyperarcs."""

import numpy as np

from rotplan.network.arrays import Ints
from rotplan.network.handovers.handover import Handovers
from rotplan.network.handovers.itineraries import Itineraries
from rotplan.network.handovers.keeper import Keeper
from rotplan.network.hyperarcs.private_timelines import PrivateTimelines
from rotplan.network.tables import Tables
from rotplan.network.timelines.places import Places


class Layout:
    """Starts with one place for each station, and one for each stopover. The rules add to it.

    Attributes
    ----------
    stopovers
        By station, the place where parts wait between two empty runs.
    private
        The timelines that keep one run's units from another run.
    handovers, keeper
        The units that go straight from one run to another, and who admits those that must.
    resting, last
        The places of vehicles that have not worked. By station, that where last empty runs end, or -1.
    offset
        The prices that hyperarcs earn back by keeping a rule.
    """

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.places = Places(len(tables.parts.keys), len(tables.stations))
        self.stopovers = {station: self.places.add_one(station) for station in sorted(tables.stopovers)}
        self.itineraries = Itineraries(tables)
        self.private = PrivateTimelines(tables, self.places, (), {}, {})
        self.handovers = Handovers(tables, self.itineraries)
        self.keeper = Keeper(tables)
        self.resting: list[Ints] = []
        self.last = np.full(len(tables.stations), -1)
        self.offset = 0.0

    def arrivals(self, empty: Ints) -> tuple[Ints, Ints]:
        """Each of these empty runs once for each place at which it can end, and that place."""
        station = self.tables.empties.destination[empty]
        final = self.last[station] >= 0
        return np.append(empty, empty[final]), np.append(
            self.places.needed[station], self.last[station[final]]
        )

    @property
    def free(self) -> Ints:
        """By run, the place that takes its parts."""
        return self.private.after_runs(self.places.free[self.tables.runs.destination])

    @property
    def needed(self) -> Ints:
        """By run, the place that gives its parts."""
        return self.private.before_runs(self.places.needed[self.tables.runs.origin])
