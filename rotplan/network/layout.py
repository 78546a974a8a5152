"""The timelines of a network, before it has hyperarcs."""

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
    resting
        The places of vehicles that have not worked.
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
        self.offset = 0.0

    @property
    def free(self) -> Ints:
        """By run, the place that takes its parts."""
        return self.private.after_runs(self.places.free[self.tables.runs.destination])

    @property
    def needed(self) -> Ints:
        """By run, the place that gives its parts."""
        return self.private.before_runs(self.places.needed[self.tables.runs.origin])
