"""From an integral flow to rotations: follow each unit until it is back where it began, or has finished."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from rotplan.circulation.arranging import arrange
from rotplan.model.collector import collector_paused
from rotplan.model.dated import Vehicle
from rotplan.model.plan import Leg, Rotation
from rotplan.network import Network, Role, Successions, mirrors, standing_orders, successions


@collector_paused()
def trace(network: Network, flow: ArrayLike) -> tuple[Rotation, ...]:
    """Turn any integral feasible flow into rotations that cost no more and use no more units.

    Only if its units cannot stand as it needs are they arranged anew, which may cost more or break the order.
    """
    units = successions(network, flow)
    legs = _Legs(network, units)
    if network.problem.dated:
        chains = _open_chains(network, units, legs)
        rotations = tuple(sorted(chains, key=lambda each: (each.legs[0].start, each.legs[0].train)))
    else:
        rotations = tuple(_closed_chains(network, units, legs))
    return rotations if units.true else arrange(network.problem, rotations)


def _closed_chains(network: Network, units: Successions, legs: "_Legs") -> Iterator[Rotation]:
    problem, work, move, unit_type = network.problem, units.work, units.move, units.unit_type
    on_trip = np.flatnonzero(work.run[move] >= 0)
    order = np.lexsort((work.run[move[on_trip]], work.start[move[on_trip]], unit_type[on_trip]))
    following, steps, seen = units.successor.tolist(), units.step.tolist(), [False] * len(move)
    for first in on_trip[order].tolist():
        if seen[first]:
            continue
        unit, chain = first, {}
        began = clock = int(work.start[move[first]])
        while not seen[unit]:
            seen[unit], chain[unit] = True, clock
            clock += steps[unit]
            unit = following[unit]
        name = problem.unit_types[unit_type[first]].name
        yield Rotation(name, (clock - began) // problem.minutes, legs.of(chain, name))


def _open_chains(network: Network, units: Successions, legs: "_Legs") -> Iterator[Rotation]:
    following, starts = units.successor.tolist(), units.work.start[units.move].tolist()
    vehicles = _vehicles(network, units)
    for first in np.setdiff1d(np.arange(len(starts)), units.successor).tolist():
        name, vehicle = network.problem.unit_types[units.unit_type[first]].name, vehicles.get(first)
        unit, chain = first, {}
        while unit >= 0:
            chain[unit], unit = starts[unit], following[unit]
        if work := legs.of(chain, name, vehicle.leading_end if vehicle else None):
            yield Rotation(name, 1, work, vehicle=vehicle.name if vehicle else None)


def _vehicles(network: Network, units: Successions) -> dict[int, Vehicle]:
    """The vehicle that each first unit is."""
    problem, work, named = network.problem, units.work, {}
    for move in np.flatnonzero(work.role == Role.VEHICLE).tolist():
        own, train = np.flatnonzero(units.move == move), problem.standing_trains[work.subject[move]]
        types = [problem.unit_types[index].name for index in units.unit_type[own]]
        unnamed = list(train)
        for order in standing_orders(train) if len(units.facing) else ():
            if all(map(_may_be, order, types, units.facing[own])):
                unnamed = list(order)
                break
        for unit, name in zip(own.tolist(), types, strict=True):
            named[unit] = unnamed.pop([each.unit_type for each in unnamed].index(name))
    return named


def _may_be(vehicle: Vehicle, unit_type: str, facing: int) -> bool:
    return vehicle.unit_type == unit_type and (not facing or vehicle.leading_end in (None, facing))


class _Legs:
    """Makes the legs of a unit's moves. Empty trains are numbered in order of departure."""

    def __init__(self, network: Network, units: Successions) -> None:
        self._problem, self._names, work = network.problem, network.tables.parts.names, units.work
        self._move, self._place, self._facing = (
            units.move.tolist(),
            units.place.tolist(),
            units.facing.tolist(),
        )
        self._size = Counter(self._move if self._problem.order else ())
        self._work = list(
            zip(*(a.tolist() for a in (work.run, work.formation, work.empty, work.part)), strict=True)
        )
        empty = np.flatnonzero(work.empty >= 0)
        empty = empty[np.lexsort((work.empty[empty], work.start[empty] % network.problem.minutes))]
        prefix, taken = "E", {trip.id for trip in self._problem.trips}
        while any(f"{prefix}{number + 1}" in taken for number in range(len(empty))):
            prefix += "E"
        self._trains = {move: f"{prefix}{number + 1}" for number, move in enumerate(empty.tolist())}

    def of(self, starts: dict[int, int], unit_type: str, facing: int | None = None) -> tuple[Leg, ...]:
        """``starts`` is by row of the successions. At first the end ``facing`` points to side a."""
        problem = self._problem
        legs = {unit: leg for unit, start in starts.items() if (leg := self._at(self._move[unit], start))}
        if not self._place:
            return tuple(legs.values())
        tracked = (problem.unit_type[unit_type].stands_for or unit_type) in problem.tracked_types
        for unit, leg in legs.items():
            move, place, facing = self._move[unit], self._place[unit], self._facing[unit] or facing or 1
            run, _, empty, _ = self._work[move]
            course = problem.runs[run].trip.course if run >= 0 else problem.empty_runs[empty].course
            position, end = (
                (place + 1, facing) if course.from_side == "a" else (self._size[move] - place, 3 - facing)
            )
            legs[unit] = replace(
                leg,
                position=position,
                leading_end=end if tracked else None,
                course=None if run >= 0 else course,
            )
            facing = 3 - facing if mirrors(course) else facing
        return tuple(legs.values())

    def _at(self, move: int, start: int) -> Leg | None:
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
