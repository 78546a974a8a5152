"""The days and km that vehicles keep in hand at a horizon's end, so that the next one can be planned.

One reserve for all vehicles of a type is enough: their last visits fitted the workshops' tracks, and so
their next ones fall due about as far apart.
"""

from collections import Counter
from itertools import pairwise

from rotplan.circulation.maintenance.candidates import Move
from rotplan.circulation.maintenance.resorts import plan_cheap_visits
from rotplan.circulation.maintenance.search import Search
from rotplan.circulation.moves import Intervals, Slot
from rotplan.model.problem import DAY, Workshop

# The time in which a unit can work its way to a workshop and find a track there.
MINUTES_TO_A_TRACK = 2 * DAY
MOST_OF_AN_INTERVAL = 0.25


def leave_reserve(search: Search, seed: int) -> None:
    """Go on from a finished search. The reserve is an aim, and no interval or unit is given for it."""
    plan_cheap_visits(_ReserveSearch(search, seed))


class _ReserveSearch(Search):
    def __init__(self, search: Search, seed: int) -> None:
        circulation = search.circulation
        intervals = Intervals(circulation, _reserves(search))
        super().__init__(circulation, seed, search.budget, likeness=search.likeness, intervals=intervals)
        self._true_intervals = search.intervals
        self._units = {name: circulation.added_units(name) for name in circulation.problem.unit_type}
        self._broken = self._excesses()

    def make(self, move: Move) -> bool:
        mark = self.circulation.mark()
        if not super().make(move):
            return False
        if any(excess > self._broken.get(slot, 0) for slot, excess in self._excesses().items()) or any(
            self.circulation.added_units(name) > units for name, units in self._units.items()
        ):
            self.circulation.undo(mark)
            return False
        return True

    def _excesses(self) -> dict[Slot, int]:
        self._true_intervals.update()
        return {stretch.slots[0]: stretch.excess for stretch in self._true_intervals.broken}


def _reserves(search: Search) -> dict[tuple[str, str], complex]:
    """The load of an average unit's work until it can have a visit, by its type and last station."""
    problem, reserves = search.circulation.problem, {}
    for name, km_a_minute in _km_a_minute(search).items():
        workshops = [row for row in problem.workshops if row.days and row.serves(problem.unit_type[name])]
        for station in problem.station if workshops else ():
            minutes = min(
                _longest_closed(row) + MINUTES_TO_A_TRACK * (row.station != station or row.tracks is not None)
                for row in workshops
            )
            per_km, per_minute = search.intervals.rates[name]
            reserves[name, station] = complex(
                min(minutes * km_a_minute * per_km, MOST_OF_AN_INTERVAL),
                min(minutes * per_minute, MOST_OF_AN_INTERVAL),
            )
    return reserves


def _km_a_minute(search: Search) -> dict[str, float]:
    circulation = search.circulation
    working = [first for first in circulation.firsts if not first.link.idle]
    minutes = circulation.problem.days * DAY
    return {
        name: sum(slot.job.km for slot in circulation.trip_slots if slot.unit.name == name) / units / minutes
        for name, units in Counter(first.unit.name for first in working).items()
    }


def _longest_closed(workshop: Workshop) -> int:
    days = max((later - day for day, later in pairwise(sorted(workshop.days))), default=1)
    return max(days * DAY - (workshop.closes - workshop.opens), 0)
