"""How early a unit of a dated problem could be at each station, if it had nothing else to do."""

import heapq
import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate

from rotplan.model.problem import Formation
from rotplan.verify.possibilities.possibilities import Possibilities

_Departures = tuple[str, list[int], list[int]]
"""A destination, the rising starts of the runs to it, and for each the earliest arrival from then on."""


class Reach:
    """Never later than any plan can be: coupling takes no time here, and nor does a through train's turn."""

    def __init__(self, possible: Possibilities) -> None:
        self._possible = possible
        problem = possible.problem
        self._through = {row.from_trip for row in problem.connections if row.rule == "through"}
        self._stops = {station.name for station in problem.stations if station.yard}
        self._stops |= {each.station for each in problem.workshops}
        self._stops |= {each.station for each in problem.bookings}
        self._of_any: dict[str, dict[str, int]] = {}
        self._departures: dict[tuple[str, bool], dict[str, list[_Departures]]] = {}

    def earliest(self, formation: Formation, station: str) -> float:
        """When vehicles of each of a formation's types can leave a station, wherever they stand at first."""
        for unit in set(formation.units) - set(self._of_any):
            vehicles = self._possible.problem.vehicles
            self._of_any[unit] = self.ready(
                unit, {(v.station, v.ready) for v in vehicles if v.unit_type == unit}
            )
        return max(self._of_any[unit].get(station, math.inf) for unit in formation.units)

    def ready(self, unit_type: str, starts: Iterable[tuple[str, int]]) -> dict[str, int]:
        """By station, when a unit from any of these stations and times can leave on a trip."""
        found: dict[str, int] = {}
        for (station, _), time in self._search(unit_type, starts).items():
            found.setdefault(station, time)
        return found

    def arrivals(self, unit_type: str, starts: Iterable[tuple[str, int]]) -> dict[str, int]:
        """By station, when it can stand there."""
        found = self.ready(unit_type, starts)
        for origin, time in list(found.items()):
            for station, arrival in self._by_trips(unit_type, origin, time, turned=False):
                found[station] = min(found[station], arrival)
        return found

    def _search(self, unit_type: str, starts: Iterable[tuple[str, int]]) -> dict[tuple[str, bool], int]:
        """The earliest time for each station, with and without the right to run empty from it, rising."""
        queue, found = sorted((time, station, True) for station, time in starts), {}
        while queue:
            time, station, may_run_empty = heapq.heappop(queue)
            if (station, may_run_empty) in found:
                continue
            found[station, may_run_empty] = time
            for destination, ready in self._by_trips(unit_type, station, time, turned=True):
                heapq.heappush(queue, (ready, destination, True))
            for run in self._possible.empty_runs[station] if may_run_empty else ():
                if run.allows([unit_type]):
                    heapq.heappush(
                        queue, (time + run.minutes, run.destination, run.destination in self._stops)
                    )
        return found

    def _by_trips(self, unit_type: str, origin: str, time: int, turned: bool) -> Iterable[tuple[str, int]]:
        if (unit_type, turned) not in self._departures:
            self._departures[unit_type, turned] = self._timetable(unit_type, turned)
        for destination, starts, ends in self._departures[unit_type, turned].get(origin, ()):
            if (index := bisect_left(starts, time)) < len(starts):
                yield destination, ends[index]

    def _timetable(self, unit_type: str, turned: bool) -> dict[str, list[_Departures]]:
        possible = self._possible
        times: dict[tuple[str, str], list[tuple[int, int]]] = defaultdict(list)
        for trip, runs in possible.runs_of_rows():
            if any(unit_type in formation.units for formation in possible.formations(trip)):
                turn = possible.turn_minutes(trip) if turned and trip.id not in self._through else 0
                times[trip.origin, trip.destination] += ((run.start, run.end + turn) for run in runs)
        found = defaultdict(list)
        for (origin, destination), pairs in times.items():
            pairs.sort()
            ends = list(accumulate((end for _, end in reversed(pairs)), min))[::-1]
            found[origin].append((destination, [start for start, _ in pairs], ends))
        return found
