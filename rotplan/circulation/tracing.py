"""From an integral flow to rotations: follow each unit until it is back where it began, or has finished."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from rotplan.model.collector import collector_paused
from rotplan.model.plan import Leg, Rotation
from rotplan.network import Network, Role, Successions, Work, successions


@collector_paused()
def trace(network: Network, flow: ArrayLike) -> tuple[Rotation, ...]:
    """Turn any integral feasible flow into rotations that cost no more and use no more units."""
    units = successions(network, flow)
    work, move, unit_type = units.work, units.move, units.unit_type
    problem, period = network.problem, network.problem.minutes
    legs = _Legs(network, work)
    if problem.dated:
        return tuple(
            sorted(
                _open_chains(network, units, legs), key=lambda each: (each.legs[0].start, each.legs[0].train)
            )
        )
    on_trip = np.flatnonzero(work.run[move] >= 0)
    order = np.lexsort((work.run[move[on_trip]], work.start[move[on_trip]], unit_type[on_trip]))
    moves, following, steps = move.tolist(), units.successor.tolist(), units.step.tolist()
    seen, rotations = [False] * len(moves), []
    for first in on_trip[order].tolist():
        if seen[first]:
            continue
        unit, chain = first, []
        began = clock = int(work.start[moves[first]])
        while not seen[unit]:
            seen[unit] = True
            if leg := legs.at(moves[unit], clock):
                chain.append(leg)
            clock += steps[unit]
            unit = following[unit]
        name = problem.unit_types[unit_type[first]].name
        rotations.append(Rotation(name, (clock - began) // period, tuple(chain)))
    return tuple(rotations)


def _open_chains(network: Network, units: Successions, legs: "_Legs") -> Iterator[Rotation]:
    problem, work, following = network.problem, units.work, units.successor.tolist()
    moves, starts = units.move.tolist(), work.start.tolist()
    unnamed = [list(train) for train in problem.standing_trains]
    for first in np.setdiff1d(np.arange(len(moves)), units.successor).tolist():
        name, vehicle = problem.unit_types[units.unit_type[first]].name, None
        if work.role[moves[first]] == Role.VEHICLE:
            train = unnamed[work.subject[moves[first]]]
            vehicle = train.pop([each.unit_type for each in train].index(name)).name
        unit, chain = first, []
        while unit >= 0:
            if leg := legs.at(moves[unit], starts[moves[unit]]):
                chain.append(leg)
            unit = following[unit]
        if chain:
            yield Rotation(name, 1, tuple(chain), vehicle=vehicle)


class _Legs:
    """Makes the leg of a move. Empty trains are numbered in order of departure."""

    def __init__(self, network: Network, work: Work) -> None:
        self._problem, self._names = network.problem, network.tables.parts.names
        self._work = list(
            zip(*(a.tolist() for a in (work.run, work.formation, work.empty, work.part)), strict=True)
        )
        empty = np.flatnonzero(work.empty >= 0)
        empty = empty[np.lexsort((work.empty[empty], work.start[empty] % network.problem.minutes))]
        prefix, taken = "E", {trip.id for trip in self._problem.trips}
        while any(f"{prefix}{number + 1}" in taken for number in range(len(empty))):
            prefix += "E"
        self._trains = {move: f"{prefix}{number + 1}" for number, move in enumerate(empty.tolist())}

    def at(self, move: int, start: int) -> Leg | None:
        run_index, formation, empty_index, part = self._work[move]
        if run_index >= 0:
            run, name = self._problem.runs[run_index], self._problem.formations[formation].name
            trip, end = run.trip, start + run.end - run.start
            return Leg(
                "trip", run.train, trip.origin, trip.destination, start, end, trip.km, name, trip.id, run.day
            )
        if empty_index >= 0:
            empty, train = self._problem.empty_runs[empty_index], self._trains[move]
            end = start + empty.minutes
            return Leg(
                "empty", train, empty.origin, empty.destination, start, end, empty.km, self._names[part]
            )
        return None
