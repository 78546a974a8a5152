"""A Problem's tables as arrays. Stations, runs and empty runs keep their indices."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from rotplan.model.problem import Problem
from rotplan.network.grid import Flags, Floats, Grid, Ints
from rotplan.network.parts import LENGTH_TOLERANCE, Parts


@dataclass(frozen=True)
class Stations:
    """``coupling`` is off where it can gain nothing. ``limited`` is where a siding limit applies."""

    index: dict[str, int]
    coupling: Flags
    coupling_minutes: Ints
    yard: Flags
    limited: Flags
    max_length_m: Floats

    def __len__(self) -> int:
        return len(self.index)


@dataclass(frozen=True)
class Runs:
    """``ready`` is the end of the turn.

    ``formation`` and ``cost`` are runs by listed parts: the formation's index, or -1 where the part cannot
    work the run, and the cost of its km and missing seats.
    """

    origin: Ints
    destination: Ints
    start: Ints
    end: Ints
    ready: Ints
    formation: Ints
    cost: Floats

    def __len__(self) -> int:
        return len(self.start)


@dataclass(frozen=True)
class EmptyRuns:
    """``max_length_m`` is the lower of the limits at the two ends."""

    origin: Ints
    destination: Ints
    minutes: Ints
    km: Floats
    max_length_m: Floats


class Tables:
    """All that the builder reads."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.period = problem.minutes
        self.parts = Parts(problem)
        self.stations = _stations(problem, self.parts)
        self.runs = _runs(problem, self.parts, self.stations)
        self.empties = _empty_runs(problem, self.stations)
        times = _ints(problem.stabling_times)
        self.stabling = Grid(self.period, np.zeros_like(times), times)

    def empty_cost(self, empty: Ints | int, part: Ints | int) -> Floats:
        return self.empties.km[empty] * (self.parts.cost_per_km[part] + self.problem.costs.empty_train_km)

    def fits(self, empty: Ints | int, part: Ints | int) -> Flags:
        return self.parts.length_m[part] <= self.empties.max_length_m[empty] + LENGTH_TOLERANCE

    def stablings_before(self, time: Ints) -> Ints:
        """Count the stabling times from 0 up to, but without, each time."""
        lap, phase = np.divmod(time, self.period)
        return lap * len(self.stabling) + np.searchsorted(self.stabling.time, phase)


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


def _floats(values: Iterable[float | None]) -> Floats:
    return np.fromiter((np.inf if value is None else value for value in values), np.float64)


def _stations(problem: Problem, parts: Parts) -> Stations:
    stations = problem.stations
    limited = np.array([each.stabling_m is not None for each in stations], bool) & bool(
        problem.stabling_times
    )
    max_length_m = _floats(each.max_length_m for each in stations)
    restricted = (
        limited.any()
        or np.isfinite(max_length_m).any()
        or bool(problem.connections)
        or any(
            limit is not None
            for each in problem.unit_types
            for limit in (each.available, each.max_km, each.max_days)
        )
    )
    # With one formation of equal units, the whole can follow the cheapest unit's rotation.
    uniform = parts.listed == 1 and len(set(parts.keys[0])) == 1 and not restricted
    useful = (parts.size > 1).any() and not uniform
    return Stations(
        index={each.name: index for index, each in enumerate(stations)},
        coupling=np.array([each.coupling and useful for each in stations], bool),
        coupling_minutes=_ints(each.coupling_minutes for each in stations),
        yard=np.array([each.yard for each in stations], bool),
        limited=limited,
        max_length_m=max_length_m,
    )


def _runs(problem: Problem, parts: Parts, stations: Stations) -> Runs:
    trips = problem.trips
    origin = _ints(stations.index[trip.origin] for trip in trips)
    destination = _ints(stations.index[trip.destination] for trip in trips)
    turn = _ints(
        problem.station[trip.destination].turn_minutes if trip.turn_minutes is None else trip.turn_minutes
        for trip in trips
    )
    room = np.minimum(stations.max_length_m[origin], stations.max_length_m[destination])
    formation, cost = _formations(problem, parts, room)
    row = np.repeat(
        np.arange(len(trips)), [len(t.days) if problem.period == "week" else 1 for t in trips] or 0
    )
    start, end = _ints(run.start for run in problem.runs), _ints(run.end for run in problem.runs)
    return Runs(origin[row], destination[row], start, end, end + turn[row], formation[row], cost[row])


def _formations(problem: Problem, parts: Parts, room: Floats) -> tuple[Ints, Floats]:
    """Trips by listed parts: which formation may work the trip, and at what cost."""
    trips, listed = problem.trips, slice(parts.listed)
    lists: dict[tuple[str, ...], int] = {}
    allowed = _ints(lists.setdefault(trip.formations, len(lists)) for trip in trips)
    named = np.full((len(lists), parts.listed), -1)
    for row, names in enumerate(lists):
        for index, each in reversed(list(enumerate(problem.formations))):
            if not names or each.name in names:
                named[row, parts.of_formation[index]] = index

    room = np.minimum(room, _floats(trip.max_length_m for trip in trips))
    possible = parts.length_m[listed] <= room[:, None] + LENGTH_TOLERANCE
    missing = np.zeros(possible.shape)
    for kind in ("seats", "seats_first"):
        wanted = _floats(getattr(trip, kind) for trip in trips)
        missing += np.maximum(wanted[:, None] - parts.total(kind)[listed], 0)
    price = problem.costs.seat_shortage_km
    if price is None:
        possible &= missing <= 1e-9
    per_km = parts.cost_per_km[listed] + missing * (price or 0)
    return np.where(possible, named[allowed], -1), per_km * _floats(trip.km for trip in trips)[:, None]


def _empty_runs(problem: Problem, stations: Stations) -> EmptyRuns:
    empties = problem.empty_runs
    origin = _ints(stations.index[each.origin] for each in empties)
    destination = _ints(stations.index[each.destination] for each in empties)
    return EmptyRuns(
        origin,
        destination,
        _ints(each.minutes for each in empties),
        _floats(each.km for each in empties),
        np.minimum(stations.max_length_m[origin], stations.max_length_m[destination]),
    )
