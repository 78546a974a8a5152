"""At each stabling time, and all through each window, the units that stand at a station fit its sidings."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from rotplan.model.plan import Violation
from rotplan.model.problem import Run, RunKey
from rotplan.model.wording import clock, listing, number
from rotplan.verify.naming import violation
from rotplan.verify.possibilities import Possibilities
from rotplan.verify.rule import Rule
from rotplan.verify.stock import Stay, Stock
from rotplan.verify.traffic import Traffic


def overfull(traffic: Traffic) -> Iterator[Violation]:
    """One violation for each spell of minutes that a station is too full, at its fullest."""
    problem, stock = traffic.problem, Stock(traffic.problem, traffic.rotations)
    for station, room in sorted(stock.room.items()):
        metres = stock.metres(station)
        over = np.flatnonzero(stock.occupied(station) if room == 0 else metres > room + 1e-6)
        for spell in np.split(over, np.flatnonzero(np.diff(stock.times[over]) > 1) + 1) if len(over) else ():
            worst = spell[metres[spell].argmax()]
            units = sorted((unit, counts[worst]) for unit, counts in stock.units[station].items())
            types = listing(f"{count} of type {unit}" for unit, count in units if count)
            first, last = (clock(problem, time) for time in stock.times[spell[[0, -1]]])
            lasting = f" It is too full from {first} to {last}." if len(spell) > 1 else ""
            yield violation(
                "stabling",
                f"at {clock(problem, stock.times[worst])}, {number(metres[worst])} m of units stand at "
                f"{station} ({types}), but its stabling_m is {number(room)}.{lasting} "
                "Run some empty to another station.",
                _standing(traffic, stock.stays[station], int(stock.times[worst])),
            )


def _standing(traffic: Traffic, stays: list[Stay], time: int) -> Iterator[RunKey]:
    period = traffic.problem.minutes
    for stay in stays:
        if stay.leg and (time - stay.start) % period < stay.end - stay.start:
            yield from traffic.runs_beside(*stay.leg)[:1]


def no_way_out(possible: Possibilities) -> Iterator[str]:
    problem = possible.problem
    if problem.dated and not problem.vehicles:  # A unit may end after any run.
        return
    workshops = {workshop.station for workshop in problem.workshops}
    limited = {
        s.name: s.stabling_m for s in problem.stations if s.stabling_m is not None and s.name not in workshops
    }
    departures = defaultdict(list)
    for run in problem.runs if limited else ():
        departures[run.trip.origin].append(run.start)
    for starts in departures.values():
        starts.sort()
    through = {row.from_trip for row in problem.connections if row.rule == "through"}
    for run in problem.runs if problem.stabling_minutes else ():
        station = run.trip.destination
        if station not in limited or not (fitting := possible.formations(run.trip)):
            continue
        room, length = limited[station], min(possible.total(formation, "length_m") for formation in fitting)
        if room == 0 or length > room + 1e-6:
            wait = possible.until_stabling(run.end)
            if wait < _least_stay(possible, run, departures[station], run.trip.id in through):
                yield (
                    f"the units of trip {run.trip.id} cannot leave {station} before "
                    f"{clock(problem, run.end + int(wait))[-5:]}, "
                    f"and its stabling_m of {number(room)} is too short for them. Raise it, "
                    "or give them a way out."
                )


def crowded_at_first(possible: Possibilities) -> Iterator[str]:
    """Vehicles that no trip, empty run or workshop can take off the sidings before these are counted."""
    problem = possible.problem
    for station in problem.stations if problem.vehicles else ():
        name, room = station.name, station.stabling_m
        if room is None or any(shop.station == name for shop in problem.workshops):
            continue
        first = min((run.start for run in problem.runs if run.trip.origin == name), default=np.inf)
        stuck = [
            vehicle
            for vehicle in problem.vehicles
            if vehicle.station == name
            and vehicle.ready + possible.until_stabling(max(vehicle.ready, 0)) < first
            and not any(way.allows([vehicle.unit_type]) for way in possible.empty_runs[name])
        ]
        metres = sum(problem.unit_type[vehicle.unit_type].length_m for vehicle in stuck)
        if stuck and (room == 0 or metres > room + 1e-6):
            yield (
                f"{number(metres)} m of vehicles ({listing(vehicle.name for vehicle in stuck)}) cannot leave "
                f"{name} before its sidings are counted, but its stabling_m is {number(room)}. "
                "Raise it, or add an empty run from there."
            )


def _least_stay(possible: Possibilities, run: Run, departures: list[int], through: bool) -> float:
    turn = 0 if through else possible.turn_minutes(run.trip)
    units = {unit for formation in possible.formations(run.trip) for unit in formation.units}
    if any(way.allows([unit]) for way in possible.empty_runs[run.trip.destination] for unit in units):
        return turn
    period = possible.problem.minutes
    first = bisect_left(departures, (run.end + turn) % period)
    if not departures or (possible.problem.dated and first == len(departures)):
        return np.inf
    return turn + (departures[first % len(departures)] - run.end - turn) % period


RULE = Rule(violations=(overfull,), contradictions=(no_way_out, crowded_at_first))
