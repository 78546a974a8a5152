"""Rotations that could be added to a plan for a run that it leaves uncovered, on units of their own."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from rotplan.model.plan import Rotation
from rotplan.model.problem import EmptyRun, Formation, Run, Trip
from rotplan.verify.connected_runs import run_connections
from rotplan.verify.possibilities import Possibilities
from rotplan.verify.stock import Stock

Way = tuple[EmptyRun, ...]
Stand = tuple[str, int, int]
"""A station, and the minutes from and until which the formation stands there."""


class OwnRotation(NamedTuple):
    """``sets`` of a formation work ``runs`` in turn, and keep the rules for turns, lengths and empty runs.

    ``stabling_m`` has the stations whose sidings are too short for it and the plan, with what would do.
    """

    formation: Formation
    runs: tuple[Run, ...]
    sets: int
    cost: float
    stabling_m: dict[str, float]


class _Turn(NamedTuple):
    minutes: int
    km: float
    stands: list[Stand]


class OwnRotations:
    """``others`` are the uncovered runs that may bring the units back. With dates they need not come back."""

    def __init__(self, possible: Possibilities, rotations: Sequence[Rotation], others: Sequence[Run]) -> None:
        self._possible, self._problem = possible, possible.problem
        self._stock = Stock(self._problem, rotations)
        self._metres = {station: self._stock.metres(station) for station in self._stock.room}
        self._forbidden = {
            (link.before.key, link.after.key, link.wait)
            for link in run_connections(self._problem)
            if link.rule == "forbidden"
        }
        self._runs: dict[tuple[str, str], dict[str, list[Run]]] = defaultdict(lambda: defaultdict(list))
        for run in others:
            for formation in possible.formations(run.trip):
                self._runs[formation.name, run.trip.origin][run.trip.destination].append(run)
        self._ways: dict[tuple[str, str], dict[str, list[Way]]] = {}
        self._chains: dict[tuple[str, str, str], list[list[Run]]] = {}

    def of(self, run: Run, formation: Formation) -> Iterator[OwnRotation]:
        """The run alone, and the run with the fewest others, as far as the units can come back."""
        trip = run.trip
        if self._problem.dated:
            yield OwnRotation(formation, (run,), 1, self._cost([run], formation, 1, 0), {})
            return
        if trip.origin in self._ways_from(trip.destination, formation):
            yield self._rotation([run], formation)
        runs = [run]
        for alike in self._chain_back(trip, formation):
            ready = runs[-1].end + self._possible.turn_minutes(runs[-1].trip)
            runs.append(min(alike, key=lambda each: (each.start - ready) % self._problem.minutes))
        if len(runs) > 1:
            yield self._rotation(runs, formation)

    def comes_back(self, trip: Trip, formation: Formation) -> bool:
        """Whether ``of`` finds any rotation for the trip's runs."""
        alone = self._problem.dated or trip.origin in self._ways_from(trip.destination, formation)
        return alone or bool(self._chain_back(trip, formation))

    def _chain_back(self, trip: Trip, formation: Formation) -> list[list[Run]]:
        key = formation.name, trip.destination, trip.origin
        if key not in self._chains:
            self._chains[key] = self._chain(formation, trip.destination, trip.origin)
        return self._chains[key]

    def _ways_from(self, origin: str, formation: Formation) -> dict[str, list[Way]]:
        """By destination, the ways that the formation may take between two runs."""
        if (origin, formation.name) not in self._ways:
            ways: dict[str, list[Way]] = {origin: [()]}
            for first in self._empty_runs(origin, formation):
                stop = first.destination
                ways.setdefault(stop, []).append((first,))
                for second in self._empty_runs(stop, formation) if self._problem.station[stop].yard else ():
                    ways.setdefault(second.destination, []).append((first, second))
            self._ways[origin, formation.name] = ways
        return self._ways[origin, formation.name]

    def _empty_runs(self, origin: str, formation: Formation) -> Iterator[EmptyRun]:
        length = self._possible.total(formation, "length_m")
        for run in self._possible.empty_runs[origin]:
            limits = (self._problem.station[end].max_length_m for end in (origin, run.destination))
            if run.allows(formation.units) and all(each is None or length <= each + 1e-6 for each in limits):
                yield run

    def _chain(self, formation: Formation, start: str, goal: str) -> list[list[Run]]:
        """The fewest steps from one station to within reach of another. Each is any one of several runs."""
        level: dict[str, list[list[Run]]] = {start: []}
        arrived, left = {start}, set()
        while level:
            reached = {}
            for station, chain in level.items():
                for origin in (each for each in self._ways_from(station, formation) if each not in left):
                    left.add(origin)
                    for end, runs in self._runs[formation.name, origin].items():
                        if end not in arrived:
                            arrived.add(end)
                            reached[end] = [*chain, runs]
            for station in sorted(reached, key=lambda each: each != goal):
                if goal in self._ways_from(station, formation):
                    return reached[station]
            level = reached
        return []

    def _rotation(self, runs: list[Run], formation: Formation) -> OwnRotation:
        problem = self._problem
        turns = [
            min(
                self._turns(before, after, formation),
                key=lambda turn: (len(self._too_short(turn.stands, formation)), turn.minutes, turn.km),
            )
            for before, after in zip(runs, [*runs[1:], runs[0]], strict=True)
        ]
        minutes = sum(run.end - run.start for run in runs) + sum(turn.minutes for turn in turns)
        sets = minutes // problem.minutes
        cost = self._cost(runs, formation, sets, sum(turn.km for turn in turns))
        stands = [stand for turn in turns for stand in turn.stands]
        return OwnRotation(formation, tuple(runs), sets, cost, self._too_short(stands, formation))

    def _cost(self, runs: list[Run], formation: Formation, sets: int, empty_km: float) -> float:
        problem, total = self._problem, self._possible.total
        per_km = total(formation, "cost_per_km")
        cost = sets * problem.days * total(formation, "cost_per_day")
        cost += empty_km * (per_km + problem.costs.empty_train_km)
        for trip in (run.trip for run in runs):
            missing = sum(max(getattr(trip, s) - total(formation, s), 0) for s in ("seats", "seats_first"))
            cost += trip.km * (per_km + missing * (problem.costs.seat_shortage_km or 0))
        return cost

    def _turns(self, before: Run, after: Run, formation: Formation) -> Iterator[_Turn]:
        """Each way to the next run, with the time to spare spent at each of its stations."""
        period, turn = self._problem.minutes, self._possible.turn_minutes(before.trip)
        for way in self._ways_from(before.trip.destination, formation)[after.trip.origin]:
            needed = turn + sum(run.minutes for run in way)
            minutes = needed + (after.start - before.end - needed) % period
            minutes += period * ((before.key, after.key, minutes) in self._forbidden)
            stations = [before.trip.destination, *(run.destination for run in way)]
            for waits_at in range(len(stations) if self._metres else 1):
                stays = [
                    turn * (at == 0) + (minutes - needed) * (at == waits_at) for at in range(len(stations))
                ]
                steps = (stay + run.minutes for stay, run in zip(stays, way, strict=False))
                arrivals = accumulate(steps, initial=before.end)
                stands = [
                    (s, time, time + stay) for s, time, stay in zip(stations, arrivals, stays, strict=True)
                ]
                yield _Turn(minutes, sum(run.km for run in way), stands)

    def _too_short(self, stands: list[Stand], formation: Formation) -> dict[str, float]:
        sets: dict[str, np.ndarray] = {}
        for station, start, end in stands:
            if station in self._metres and start < end:
                sets[station] = self._stock.within(start, end) + sets.get(station, 0)
        length, room, found = self._possible.total(formation, "length_m"), self._stock.room, {}
        for station, standing in sets.items():
            metres = float((self._metres[station] + standing * length).max())
            if standing.any() and (room[station] == 0 or metres > room[station] + 1e-6):
                found[station] = metres or 1
        return found
